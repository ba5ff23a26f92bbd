import zipfile

import pytest
from openpyxl import Workbook


@pytest.fixture
def text_file(tmp_path):
    def write(content, name="list.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def workbook_file(tmp_path):
    """`change` edits the openpyxl sheet; `xml` replaces bytes in the saved parts, for what only Excel writes."""

    def write(rows, change=lambda sheet: None, xml=None):
        workbook = Workbook()
        for row in rows:
            workbook.active.append(row)
        change(workbook.active)
        path = tmp_path / "list.xlsx"
        workbook.save(path)
        with zipfile.ZipFile(path) as saved:
            parts = {name: saved.read(name) for name in saved.namelist()}
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as changed:
            for name, content in (xml(parts) if xml else parts).items():
                changed.writestr(name, content)
        return path

    return write
