"""From cells to patients: rows, columns and values."""
