"""How a report is written as a Word document."""
