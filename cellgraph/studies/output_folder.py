"""Writing files into a user's folder, so that nothing of theirs is lost and no two runs mix.

One run writes at a time. A notice says that the folder is incomplete until the run has finished,
and the manifest lists each file before it is there, so a kill at any moment leaves both true.
"""

import json
import os
import shutil
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

import networkx as nx

from cellgraph.errors import CellgraphError, InputError
from cellgraph.files import StrPath, real_place, write_bytes, write_failure
from cellgraph.io.graph_formats import LAYOUT_FILE
from cellgraph.io.reading.grids.sources import is_table_file
from cellgraph.results.folders.lock import locked
from cellgraph.results.folders.manifest import (
    KEPT,
    MANIFEST_FILE,
    Entry,
    Manifest,
    digest,
    notice_path,
    written_files,
)

_DRAFTS = ".cellgraph-drafts"


class FolderRefused(InputError):
    """The layout was not saved: the folder has a file in the way, or cannot be written."""


class OutputFolder:
    """A folder as one `owner` writes it: a result, or a sweep."""

    def __init__(self, path: StrPath, owner: str) -> None:
        self.path, self._owner = real_place(path), owner
        self.kept: list[str] = []  # a sentence for each file that was given another name
        self._manifest = Manifest(self.path, {})

    def check(self, names: Iterable[str], inputs: Collection[Path] = ()) -> None:
        """Raise if writing these files would cost an input, or a file that is not cellgraph's."""
        self._manifest, faults = Manifest.of(self.path), []
        if os.path.lexists(self.path) and not self.path.is_dir():
            faults.append(f"{self.path} is a file, so cellgraph cannot write it as a folder.")
        for name in dict.fromkeys([*names, *self.own_files()]):
            if is_among(self.path / name, inputs):
                faults.append(f"{self.path / name} is an input of this run, and would be replaced.")
            elif self._manifest.is_foreign(name):
                faults.append(
                    f"{self.path / name} was not written by cellgraph, and would be replaced."
                )
        if faults:
            raise FolderRefused(
                *(f"{fault} Choose another folder, or move it." for fault in faults)
            )

    @contextmanager
    def writing(self, names: Iterable[str], inputs: Collection[Path] = ()) -> Iterator[None]:
        """Make the folder, wait for other runs, and `check` it. The methods below need this."""
        with ExitStack() as stack:
            try:
                self.path.mkdir(parents=True, exist_ok=True)
                stack.enter_context(locked(self.path))
            except OSError as error:
                raise FolderRefused(write_failure(self.path, error)) from error
            stack.callback(shutil.rmtree, self.path / _DRAFTS, ignore_errors=True)
            self.check(names, inputs)
            if self._manifest.entries and not (self.path / MANIFEST_FILE).exists():
                self._manifest.save()  # a folder of the first release has no manifest yet
            yield

    def own_files(self) -> list[str]:
        """Return the files that this owner wrote earlier."""
        return [
            name
            for name, entry in self._manifest.entries.items()
            if entry.owner == self._owner and not self._manifest.is_foreign(name)
        ]

    def is_incomplete(self) -> bool:
        """Tell whether the folder has the notice."""
        return notice_path(self.path, self._owner).exists()

    def mark_incomplete(self, *reasons: str) -> None:
        """Leave a notice that says why the folder is incomplete."""
        lines = [
            f"This {self._owner} is incomplete.",
            *reasons,
            "Run the command again to mend it.",
        ]
        text = "".join(f"{line}{os.linesep}" for line in lines)
        write_bytes(notice_path(self.path, self._owner), text.encode(errors="backslashreplace"))

    def mark_complete(self) -> None:
        """Take the notice away."""
        with suppress(OSError):
            notice_path(self.path, self._owner).unlink()

    def remove(self, name: str) -> bool:
        """Remove an earlier file, or keep it under another name. Return whether it is gone."""
        with suppress(OSError):
            self._keep_if_needed(name)
            (self.path / name).unlink(missing_ok=True)
        return not os.path.lexists(self.path / name)

    def write(self, name: str, writer: Callable[[Path], object]) -> str | None:
        """Write one file whole. If that fails, return a sentence that says why."""
        target, draft = self.path / name, self.path / _DRAFTS / name
        try:
            draft.parent.mkdir(exist_ok=True)
            writer(draft)
            self._move_in(draft, target)
        except OSError as error:
            reason = write_failure(target, error)
        except Exception as error:  # Whatever fails here must not cost the user the other files.
            kind = "" if isinstance(error, CellgraphError) else f"{type(error).__name__}: "
            reason = f"{kind}{error}".replace(str(draft), str(target))
        else:
            return None
        stale = ", and the one there is from an earlier result" * target.exists()
        return f"{name} was not written{stale}: {reason}"

    def _move_in(self, draft: Path, target: Path) -> None:
        self._keep_if_needed(target.name)
        # Until the rename the old file is there, so the manifest lists both checksums.
        both = [digest(target), digest(draft)]
        self._manifest.entries[target.name] = Entry(self._owner, [*filter(None, both)])
        self._manifest.save()
        draft.replace(target)

    def _keep_if_needed(self, name: str) -> None:
        """Rename a file that the user has edited, or that cellgraph wrote for another purpose."""
        path = self.path / name
        if not os.path.lexists(path) or path.is_dir():
            return
        if name not in self._manifest.entries:
            label, why = "earlier", f"is no part of an earlier {self._owner} here"
        elif not self._manifest.is_unchanged(name):
            label, why = "edited", "has been edited"
        elif (owner := self._manifest.entries[name].owner) != self._owner:
            label, why = owner, f"belongs to the {owner} in this folder"
        else:
            return
        copy = unused_path(path.with_stem(f"{path.stem}-{label}"))
        self._manifest.entries[copy.name] = Entry(KEPT, [])
        self._manifest.save()
        path.rename(copy)
        self.kept.append(f"{path} {why}, and is kept as {copy.name}.")


def unused_path(path: Path) -> Path:
    """Return `path`, or if that is taken, the same with the first free number from 2."""
    numbered = (path.with_stem(f"{path.stem}-{n}") if n > 1 else path for n in count(1))
    return next(each for each in numbered if not os.path.lexists(each))


def input_files(plant: Iterable[object], others: Iterable[object]) -> list[Path]:
    """Return the files behind a plant's paths, and behind those of layouts, rules and the like.

    What is not a path is passed over, such as a layout that was given as a graph.
    """
    files = [file for path in _paths(plant) for file in _tables(path)]
    for path in _paths(others):
        files += [path / LAYOUT_FILE] if os.path.lexists(path / LAYOUT_FILE) else _tables(path)
    return files


def recorded_inputs(G: nx.DiGraph) -> list[Path]:
    """Return the files of the plant and of today's layout, as far as a graph has them on record."""
    try:
        record = json.loads(G.graph["source"])
        return input_files(record.get("files", ()), [record.get("current")])
    except (KeyError, ValueError, TypeError, AttributeError):
        return []  # the graph was made by hand


def is_among(path: Path, files: Iterable[Path]) -> bool:
    """Tell whether `path` is one of the files, through whatever link or spelling."""
    identity = _identity(path)
    return identity is not None and identity in map(_identity, files)


def _identity(path: Path) -> object:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    if status.st_ino:
        return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(path))  # some network drives do not number their files


def _paths(sources: Iterable[object]) -> list[Path]:
    return [Path(source) for source in sources if isinstance(source, str | os.PathLike) and source]


def _tables(path: Path) -> list[Path]:
    try:
        entries = list(path.iterdir())
    except (OSError, ValueError):
        return [path]
    results = written_files(path)
    tables = [entry for entry in entries if is_table_file(entry)]
    return [table for table in tables if table.name not in results]
