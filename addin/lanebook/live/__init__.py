"""The live host: a workbook that is open in Excel, through xlwings."""
