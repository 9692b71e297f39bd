"""The version stands apart, so that any module can read it without importing the public API above it."""

__version__ = "0.3.0"
