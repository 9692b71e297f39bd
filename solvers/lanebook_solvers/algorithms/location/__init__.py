"""Network design: which sites to open, and whom each serves. docs/methods/location.md explains the method."""
