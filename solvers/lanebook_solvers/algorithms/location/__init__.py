"""Network design: which sites to open, and whom each serves. docs/location.md explains the method."""
