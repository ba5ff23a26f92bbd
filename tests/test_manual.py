"""The manual's examples run as written, page by page and in order, and its links lead somewhere."""

import ast
import re
import shlex
import shutil
from contextlib import suppress
from pathlib import Path

import pytest

from pkboin.cli import main
from pkboin_resources import FOLDER

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def blocks(page):
    """Each fenced block's language, the file that it is, if it names one, and its text."""
    return re.findall(r"^```(\w*) *(\S*)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.M | re.S)


def run_commands(text):
    for line in filter(None, text.replace("\\\n", " ").splitlines()):
        program, *arguments = shlex.split(re.sub(r"--trials \d+", "--trials 20", line), comments=True)
        assert program == "pkboin"
        assert main(arguments) == 0, line


def run_python(text, names):
    """A comment that is a literal states the value of its line."""
    for statement in ast.parse(text).body:
        source = ast.unparse(statement)
        if not isinstance(statement, ast.Expr):
            exec(source, names)
            continue
        value = stated = eval(source, names)
        with suppress(SyntaxError, ValueError):
            stated = ast.literal_eval(text.splitlines()[statement.end_lineno - 1].partition("  # ")[2])
        assert stated is value or stated == value, source


@each_page
def test_every_example_runs(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(ROOT if page == PAGES[0] else shutil.copytree(FOLDER / "examples", tmp_path / "examples"))
    names = {}
    for language, file, text in blocks(page):
        if file:
            Path(file).write_text(text, encoding="utf-8")
        elif language == "sh":
            run_commands(text)
        elif language == "python":
            run_python(text, names)
        else:
            assert language in ("text", "json"), f"name the file of this block, so that it is used:\n{text}"
    printed = capsys.readouterr()
    assert "..." not in printed.out, "a table is cut off"
    if page == PAGES[0]:
        assert not printed.err


@each_page
def test_every_link_leads_to_a_file_and_a_heading(page):
    for target in re.findall(r"]\(([^)]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = target.partition("#")
        linked = page.parent / name if name else page
        assert linked.is_file(), target
        assert not anchor or anchor in anchors(linked), target


def test_f1_opens_a_heading_that_exists():
    sources = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "pkboin_gui").rglob("*.py"))
    topics = re.findall(r'"([\w-]+\.md)#?([\w-]*)"', sources)
    assert topics
    assert [(page, anchor) for page, anchor in topics if anchor not in ("", *anchors(ROOT / "docs" / page))] == []


def test_every_picture_is_used():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert [path.name for path in (ROOT / "docs" / "images").iterdir() if f"images/{path.name}" not in text] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
