"""What can be said of a network besides its plan: why it has none, and what its plan means."""
