"""What is asked of the `pkboin` command, however it was installed."""

import json
import shutil
import subprocess
import tempfile
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from installer.artifacts import sha256
from installer.commands import StepError, say
from installer.project import RESOURCES, ROOT

TRIAL = "étude 1.pkboin"
PATIENCE = 300
"""Seconds after which a step is taken to have hung."""


@dataclass(frozen=True)
class Command:
    """A program, with the folder and the variables that it runs in."""

    words: Sequence[str | Path]
    folder: Path
    env: Mapping[str, str] | None = None

    def __call__(self, *arguments: str | Path, status: int = 0) -> str:
        process = self.start(*arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        try:
            printed, complaints = (text.decode(errors="replace") for text in process.communicate(timeout=PATIENCE))
        except subprocess.TimeoutExpired as error:
            process.kill()
            raise StepError(f"{process.args!r} hung") from error
        if process.returncode != status:
            raise StepError(f"{process.args!r} exited {process.returncode}, not {status}:\n{printed}{complaints}")
        return printed

    def start(self, *arguments: str | Path, stdout: int | None, stderr: int | None) -> "subprocess.Popen[bytes]":
        command = [str(word) for word in (*self.words, *arguments)]
        return subprocess.Popen(
            command, cwd=self.folder, env=self.env, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr
        )


def expect(holds: object, claim: str) -> None:
    if not holds:
        raise StepError(f"it is not so that {claim}")
    say(f"ok: {claim}")


@contextmanager
def awkward_folder() -> Iterator[Path]:
    """Outside the checkout, with a space and an accent in its name."""
    with tempfile.TemporaryDirectory(prefix="Hôpital Nord ") as folder:
        yield Path(folder).resolve()


def verified(archive: Path) -> Path:
    if not archive.is_file():
        raise StepError(f"there is no {archive}. Build it first, with `python -m installer.build`")
    recorded = Path(f"{archive}.sha256").read_text().split()
    expect(recorded == [sha256(archive), archive.name], f"{archive.name} matches its SHA-256 file")
    return archive


def check_resources(installed: Path) -> None:
    """`installed` is the folder of `pkboin_resources`."""
    for what, source, copy in (
        ("examples are", RESOURCES / "examples", installed / "examples"),
        ("manual is", ROOT / "docs", installed / "manual"),
    ):
        wanted = [file.relative_to(source) for file in source.rglob("*.*")]
        missing = "".join(f", but for {file}" for file in wanted if not (copy / file).is_file())
        expect(wanted and not missing, f"the {what} installed{missing}")


def check_commands(pkboin: Command) -> None:
    """Leaves the trial file TRIAL in the command's folder."""
    folder = pkboin.folder
    verdict = pkboin("self-check", "--report", "check.xlsx").splitlines()[-2]
    expect(_holds(folder / "check.xlsx", "Signature"), f"the self-check writes its workbook: {verdict}")

    for name in ("pk.toml", "pk.csv"):
        shutil.copy(RESOURCES / "examples" / name, folder)
    pkboin("new", TRIAL, "--design", "pk.toml", "--as-of", "2026-06-30")
    pkboin("import", TRIAL, "pk.csv")
    decision = json.loads(pkboin("decide", TRIAL, "--json", "--report", "décision.xlsx"))
    expect(decision["dose"] and _holds(folder / "décision.xlsx", decision["headline"]), "a decision gets its report")
    for name in ("pk.xls", "pk.xpt"):
        shutil.copy(ROOT / "tests" / "samples" / "files" / name, folder)
        read = json.loads(pkboin("decide", name, "--design", "pk.toml", "--json"))
        expect(read["doses"] == decision["doses"], f"{name} is read")
    pkboin("simulate", "--scenario", "1", "--trials", "100", "--report", "simulation.xlsx")
    expect(_holds(folder / "simulation.xlsx", "PKBOIN-12"), "a simulation gets its report")
    pkboin("study", TRIAL, "--protocol", "protocol.docx")
    expect(_holds(folder / "protocol.docx", "The hardest scenarios"), "the protocol is written, with its study")
    pkboin("decide", "missing.csv", status=2)


def _holds(document: Path, text: str) -> bool:
    with zipfile.ZipFile(document) as parts:
        return any(text.encode() in parts.read(name) for name in parts.namelist())
