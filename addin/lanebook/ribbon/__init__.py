"""The Lanebook tab: its text sources, and the building and installing of the .xlam."""
