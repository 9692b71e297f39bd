"""The models that Excel's Solver saves in a workbook."""
