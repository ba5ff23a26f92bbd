"""Whatever is done to a file, reading it gives a result or an InputError."""

import random
import re
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.files.design_file import read_design
from pkboin.files.patients.patient_list import ReadOptions, read_cells, read_list
from pkboin.files.tables.load import sheet_from_text
from pkboin.patients import FIELDS, check_patients

SAMPLES = Path(__file__).parents[1] / "samples" / "files"
LISTS = sorted(path for path in SAMPLES.iterdir() if path.suffix in (".csv", ".txt", ".xlsx"))
DESIGN_TEXT = b'name = "A"\nmethod = "BOIN12"\ndoses = ["1 mg", "2 mg"]\nmax_toxicity = 0.3\npk_target = 6000\n'
JUNK = [
    *(bytes([byte]) for byte in b"\0\xff\xb5\"',;\t\r\n=[]{}().-"),
    *(word.encode() for word in ("", "nan", "inf", "1e999", "1e99", "-1", "0", "²", "٣", "#N/A", "DL", "dose", "true")),
    *(word.encode() for word in ("9" * 5000, "45968", "1,200", "01/02/03", "0000-00-00", "2026-01-05", "[[1]]", "{}")),
]


def mangled(rng, content):
    for _ in range(rng.randint(1, 4)):
        words = [match.span() for match in re.finditer(rb"[\w.-]+", content)] or [(0, 0)]
        at = rng.randint(0, len(content))
        start, end = rng.choice([rng.choice(words), rng.choice(words), (at, at), (at, at + rng.randrange(40))])
        content = content[:start] + rng.choice([*JUNK, content[slice(*rng.choice(words))]]) + content[end:]
    return content


def any_options(rng):
    return ReadOptions(
        day_first=rng.choice([None, None, True, False]),
        dose_as=rng.choice([None, None, "level", "amount"]),
        decimal=rng.choice([None, None, "point", "comma"]),
        day_zero=rng.choice([None, 739_000.0]),
        header_row=rng.choice([None, None, None, 2]),
    )


def read_or_refuse(rng, path):
    design = Design(method=rng.choice(["BOIN12", "TITE-PKBOIN-12"]), doses=["10 mg", "20 mg", "40 mg"])
    with suppress(InputError):
        reading = read_list(path, design, any_options(rng), partial=rng.random() < 0.3)
        assert not check_patients(design, reading.patients)


@pytest.mark.parametrize("seed", range(10))
def test_mangled_lists(text_file, seed):
    rng = random.Random(seed)
    for _ in range(40):
        read_or_refuse(rng, text_file(mangled(rng, rng.choice(LISTS).read_bytes())))


@pytest.mark.parametrize("seed", range(5))
def test_workbooks_with_a_mangled_part(tmp_path, seed):
    rng = random.Random(seed)
    with zipfile.ZipFile(SAMPLES / "site_tracker.xlsx") as sample:
        parts = {name: sample.read(name) for name in sample.namelist() if not re.search("theme|docProps", name)}
    for _ in range(30):
        victim = rng.choice(list(parts))
        with zipfile.ZipFile(tmp_path / "list.xlsx", "w") as workbook:
            for name, content in parts.items():
                workbook.writestr(name, mangled(rng, content) if name == victim else content)
        read_or_refuse(rng, tmp_path / "list.xlsx")


@pytest.mark.parametrize("seed", range(5))
def test_mangled_designs(text_file, seed):
    rng = random.Random(seed)
    for _ in range(80):
        with suppress(InputError):
            assert isinstance(read_design(text_file(mangled(rng, DESIGN_TEXT), "d.toml")), Design)


@pytest.mark.parametrize("seed", range(5))
def test_anything_can_be_pasted(seed):
    rng = random.Random(seed)
    for _ in range(20):
        text = mangled(rng, (SAMPLES / "clean.csv").read_bytes().replace(b",", b"\t")).decode(errors="replace")
        texts = [row.texts for row in sheet_from_text(text).rows]
        cells = read_cells(rng.sample(FIELDS, len(FIELDS)), texts, Design(), any_options(rng))
        assert len(cells.rows) == len(texts)
