"""Why a network has no plan, or no cheapest one."""
