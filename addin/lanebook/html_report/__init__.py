"""The report: one HTML file that shows a plan to someone who will not open the workbook."""
