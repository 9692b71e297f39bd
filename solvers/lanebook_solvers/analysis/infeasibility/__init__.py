"""Why a network has no plan, and the partial plan that serves the most."""
