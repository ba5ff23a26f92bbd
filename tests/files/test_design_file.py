import pytest

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.files.design_file import read_design, read_design_settings, write_design

TEXT = 'name = "Étude 1"\r\ndoses = ["10 µg", "20 µg"]\r\nmax_toxicity = 0.3\r\npk_unit = "ng·h/mL"\r\n'
DESIGN = Design(name="Étude 1", doses=["10 µg", "20 µg"], max_toxicity=0.3, pk_unit="ng·h/mL")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac-roman"])
def test_any_usual_encoding_gives_the_same_design(text_file, encoding):
    assert read_design(text_file(TEXT.encode(encoding), "d.toml")) == DESIGN


def test_a_written_design_reads_back(tmp_path):
    write_design(tmp_path / "d.toml", DESIGN)
    assert read_design(tmp_path / "d.toml") == DESIGN


def test_the_settings_are_only_those_in_the_file(text_file):
    assert read_design_settings(text_file("doses = 4\n", "d.toml")) == {"doses": 4}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("method = “BOIN12”", ["“BOIN12”", "straight quotes"]),
        ("max_toxicity = 0,35", ["0,35", "decimal point"]),
        ("max_toxicity = 35%", ["35%", "proportion"]),
        ("method = BOIN12", ["BOIN12", "quotes"]),
        ("cohort_size = 4", ["twice"]),
        ("doses = [1,25, 50]", ["1,25", "decimal comma"]),
        ("max_toxicty = 0.3", ["max_toxicity"]),
        ("max_toxicity = 35", ["35", "proportion"]),
    ],
)
def test_an_error_names_the_file_the_line_and_the_value(text_file, line, words):
    with pytest.raises(InputError) as raised:
        read_design(text_file(f"cohort_size = 3\n{line}\n", "d.toml"))
    for word in ["d.toml", "line 2", *words]:
        assert word in str(raised.value)


@pytest.mark.parametrize("content", ['name = "Испытание"'.encode("cp1251"), 'name = "Étude"\n#'.encode() + b"\xe9"])
def test_text_that_would_be_garbled_is_refused(text_file, content):
    with pytest.raises(InputError, match="UTF-8"):
        read_design(text_file(content, "d.toml"))
