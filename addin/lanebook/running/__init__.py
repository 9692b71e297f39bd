"""One run, from a book to its results, and the scenarios and pools around it."""
