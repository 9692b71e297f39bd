"""Pictures of a plan whose places have no coordinates."""
