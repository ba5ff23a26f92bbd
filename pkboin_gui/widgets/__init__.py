"""Small parts that the pages and dialogs share."""
