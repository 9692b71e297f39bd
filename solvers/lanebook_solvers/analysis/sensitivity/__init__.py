"""What small changes would do to a plan."""
