"""From cells to patients.

`patient_list` takes each step in turn: `table` finds the table, `chosen_rows` chooses its rows, `column_map` maps its
columns, `patient_rows` brings each patient's rows together, and `patient_columns` reads the values.
"""
