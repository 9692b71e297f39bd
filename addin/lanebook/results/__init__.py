"""The result sheets, described once for every host."""
