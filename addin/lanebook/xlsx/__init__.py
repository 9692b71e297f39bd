"""The inside of an .xlsx file."""
