"""From bytes to cells: text files and workbooks. Nothing here knows of patients."""
