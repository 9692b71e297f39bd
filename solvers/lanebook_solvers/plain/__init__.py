"""A plain linear or whole-number model, with no network behind it."""
