"""How a report is written as a workbook."""
