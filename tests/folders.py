"""Help with testing what is written into folders."""

import errno
import shutil
from pathlib import Path

import openpyxl

from tests.plants import ROOT

RELEASED_RESULT = ROOT / "tests" / "released" / "saved" / "v1"
RELEASED_SWEEP = ROOT / "tests" / "studies" / "sweeps" / "saved_v1"


def snapshot(folder):
    """Return the content of every file below a folder, by its path from there."""
    files = [path for path in Path(folder).rglob("*") if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def copy(saved, folder):
    """Copy a folder of the first release, with every file as new as the others."""
    shutil.copytree(saved, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)


def edit(path):
    """Put the first machine of a result's workbook or table into another cell."""
    if path.suffix == ".csv":
        header, first, *rest = path.read_bytes().splitlines(keepends=True)
        values = first.split(b",")
        path.write_bytes(b"".join([header, b",".join([*values[:2], b"9", *values[3:]]), *rest]))
    else:
        book = openpyxl.load_workbook(path)
        book["Machines"]["C2"] = 9
        book.save(path)
    return path.read_bytes()


def open_in_excel(monkeypatch, path):
    """Stand in for Windows, where a file that is open cannot be renamed, replaced or removed."""

    def guarded(action):
        def attempt(*paths, **options):
            if path in paths and path.exists():
                raise PermissionError(errno.EACCES, "Access is denied")
            return action(*paths, **options)

        return attempt

    for name in ("rename", "replace", "unlink"):
        monkeypatch.setattr(Path, name, guarded(getattr(Path, name)))
