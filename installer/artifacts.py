"""What every bundle's build shares: the project's wheel, file lists, archives and their hashes."""

import hashlib
import shutil
import zipfile
from pathlib import Path

from installer.commands import StepError, run, say
from installer.environment import CHECKOUT
from installer.project import BUILD, DIST, ROOT

MANIFEST = "pkboin-files.txt"


def work_folder(name: str) -> Path:
    """An empty folder under `build`."""
    folder = BUILD / name
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    return folder


def build_wheel(folder: Path) -> Path:
    run(CHECKOUT.python, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder, cwd=ROOT)
    return next(folder.glob("pkboin-*.whl"))


def write_manifest(folder: Path, separator: str = "/") -> None:
    """List the files, and then the folders, deepest first. An upgrade or uninstall removes only what is listed."""
    paths = sorted(folder.rglob("*"), reverse=True)
    if strays := [path for path in paths if ".pkboin" in path.suffixes or not str(path.relative_to(folder)).isascii()]:
        raise StepError(f"a bundle holds no trial file, and only ASCII names, but it has {strays[0]}")
    files = [path for path in paths if (path.is_symlink() or path.is_file()) and path != folder / MANIFEST]
    folders = [path for path in paths if path.is_dir() and not path.is_symlink()]
    lines = [separator.join(path.relative_to(folder).parts) for path in files]
    lines += [separator.join(path.relative_to(folder).parts) + separator for path in folders]
    (folder / MANIFEST).write_bytes("".join(f"{line}\n" for line in lines).encode())


def megabytes(folder: Path) -> float:
    return sum(path.lstat().st_size for path in folder.rglob("*") if not path.is_dir()) / 1e6


def zip_folder(folder: Path, archive: Path) -> Path:
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as zipped:
        for path in sorted(folder.rglob("*")):
            zipped.write(path, path.relative_to(folder.parent))
    return archive


def sha256(file: Path) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()


def publish(file: Path, destination: Path = DIST) -> Path:
    """Move a finished file into place, beside a hash in the form that `sha256sum --check` reads."""
    destination.mkdir(parents=True, exist_ok=True)
    published = Path(shutil.move(file, destination / file.name))
    (destination / f"{file.name}.sha256").write_bytes(f"{sha256(published)}  {file.name}\n".encode())
    say(f"Built {published} ({published.stat().st_size / 1e6:.0f} MB)")
    return published
