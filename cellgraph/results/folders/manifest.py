"""A folder's record of the files that cellgraph wrote there, and its notice of being incomplete."""

import hashlib
import json
import os
import warnings
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from cellgraph.errors import OutputWarning
from cellgraph.files import write_bytes
from cellgraph.results.folders import first_release
from cellgraph.results.folders.signatures import is_by_cellgraph

MANIFEST_VERSION = 1

MANIFEST_FILE = "cellgraph-files.json"

# The owners of files. A result and a sweep may share a folder. What is kept is the user's.
RESULT, SWEEP, KEPT = "result", "sweep", "kept"

# These are always taken for edited, since nobody has a file of their own under such a name in a
# result. Any other must still look like cellgraph's.
_ALWAYS_EDITED = (".json", ".xlsx")


class Entry(NamedTuple):
    """A file's owner, and the SHA-256 digests of what cellgraph has written under its name."""

    owner: str
    digests: list[str]


@dataclass
class Manifest:
    """The files in `folder` that cellgraph wrote, by name."""

    folder: Path
    entries: dict[str, Entry]

    @classmethod
    def of(cls, folder: Path) -> "Manifest":
        """Read a folder's manifest, or make one from the look of its files."""
        entries = _read(folder)
        if entries is None:
            entries = {}
            for name, owner in first_release.files_in(folder).items():
                is_untouched = first_release.is_untouched(folder / name)
                entries[name] = Entry(owner, [digest(folder / name)] if is_untouched else [])
        return cls(folder, entries)

    def save(self) -> None:
        """Write the manifest into its folder."""
        files = {name: entry._asdict() for name, entry in sorted(self.entries.items())}
        record = {"format_version": MANIFEST_VERSION, "files": files}
        write_bytes(self.folder / MANIFEST_FILE, f"{json.dumps(record, indent=1)}\n".encode())

    def is_unchanged(self, name: str) -> bool:
        """Tell whether a file is byte for byte what cellgraph wrote."""
        return name in self.entries and digest(self.folder / name) in self.entries[name].digests

    def is_edited(self, name: str) -> bool:
        """Tell whether a file that cellgraph wrote has been changed since."""
        return name in self.entries and not self.is_unchanged(name)

    def is_foreign(self, name: str) -> bool:
        """Tell whether there is a file of that name that cellgraph did not write."""
        path = self.folder / name
        if not os.path.lexists(path) or (path.is_dir() and not path.is_symlink()):
            return False
        if name not in self.entries:
            return not is_by_cellgraph(path)  # `draw` and `export` list nothing
        return not (
            path.suffix in _ALWAYS_EDITED
            or first_release.resembles(path)
            or self.is_unchanged(name)
            or not digest(path)  # another program has it open
        )


def digest(path: Path) -> str:
    """Return a file's SHA-256 digest, or "" if it cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def written_files(folder: Path) -> set[str]:
    """Return the names in a folder that belong to cellgraph's results, and so to no plant."""
    entries = _read(folder)
    if entries is None:
        names = set(first_release.files_in(folder))
    else:
        names = {name for name in entries if not Manifest(folder, entries).is_foreign(name)}
        names |= {name for name, entry in entries.items() if entry.owner == KEPT}
    return names | {MANIFEST_FILE, *(notice_path(folder, owner).name for owner in (RESULT, SWEEP))}


def notice_path(folder: Path, owner: str) -> Path:
    """Return the file that is there for as long as the folder's result or sweep is incomplete."""
    return folder / f"INCOMPLETE-{owner}.txt"


def warn_if_incomplete(path: Path) -> None:
    """Warn if `path` is an incomplete result, or one of its files."""
    folder = path if path.is_dir() else path.parent
    notice = notice_path(folder, RESULT)
    if notice.exists() and (path == folder or path.name in written_files(folder)):
        warnings.warn(
            f"The result in {folder} is incomplete: some of its files are missing, or are from "
            f"an earlier result. See {notice}.",
            OutputWarning,
            stacklevel=3,
        )


def _read(folder: Path) -> dict[str, Entry] | None:
    """Return the entries of the files that are still there, or `None` without a sound manifest."""
    with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
        files = json.loads((folder / MANIFEST_FILE).read_bytes())["files"]
        names = [path.name for path in folder.iterdir() if path.name in files]
        return {name: Entry(files[name]["owner"], list(files[name]["digests"])) for name in names}
    return None
