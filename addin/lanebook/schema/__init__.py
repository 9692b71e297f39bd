"""Every sheet, column and setting, declared once. Reader, templates and the reference page all draw on it."""
