"""What a planning problem and its plan are. Nothing here solves anything."""
