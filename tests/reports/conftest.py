import openpyxl
import pytest


class ReadBack:
    """A workbook as a reader sees it."""

    def __init__(self, path):
        self.path, self.workbook = path, openpyxl.load_workbook(path)

    def rows(self, sheet):
        """Each row's filled cells."""
        rows = ([value for value in row if value is not None] for row in self.workbook[sheet].values)
        return [row for row in rows if row]

    def text(self, sheet):
        return "\n".join(str(value) for row in self.rows(sheet) for value in row)

    def cell(self, sheet, start):
        cells = (cell for row in self.workbook[sheet].iter_rows() for cell in row)
        return next(cell for cell in cells if str(cell.value).startswith(start))

    def table(self, sheet, start):
        """The rows under the heading that begins with `start`, by heading, down to the first gap."""
        headings, *rows = self.workbook[sheet].iter_rows(min_row=self.cell(sheet, start).row, values_only=True)
        filled = next((index for index, row in enumerate(rows) if all(value is None for value in row)), len(rows))
        return [dict(zip(headings, row, strict=True)) for row in rows[:filled]]


@pytest.fixture
def written(tmp_path):
    def write_and_read(write, *arguments, name="report.xlsx"):
        write(tmp_path / name, *arguments)
        return ReadBack(tmp_path / name)

    return write_and_read
