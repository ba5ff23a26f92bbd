"""A report's plain values, drawn for a PDF or a printer. No widget is used, so a worker can do it."""
