"""Making sure, before any long work, that a command's output will cost no file."""

import argparse
import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import cellgraph as cg
from cellgraph.cli.terminal import warn
from cellgraph.errors import InputError
from cellgraph.files import StrPath, probe, real_place, write_bytes
from cellgraph.results.folders.manifest import Manifest, written_files
from cellgraph.results.folders.signatures import is_by_cellgraph, matches_checksum, with_checksum

if TYPE_CHECKING:
    import networkx as nx


def check_writable(folder: Path | None) -> None:
    """Raise `InputError` if `folder` cannot be written. Nothing is made."""
    if folder is None:
        return
    try:
        place = real_place(folder)
        nearest = next(each for each in (place, *place.absolute().parents) if each.exists())
        if not nearest.is_dir():
            raise InputError(f"--out {folder}: {nearest} is a file. Name a folder.")
        probe(nearest)
    except OSError as error:
        raise InputError(
            f"--out {folder}: cannot write there ({error.strerror}). Choose another folder."
        ) from None


def inputs_of(args: argparse.Namespace, replaceable: Collection[str] = ()) -> list[Path]:
    """Return the files that a command reads: its plant, and each argument of the type `Path`."""
    from cellgraph.studies.output_folder import input_files

    others = [
        value
        for name, value in vars(args).items()
        if isinstance(value, Path) and name not in ("out", "to", *replaceable)
    ]
    return input_files(getattr(args, "plant", None) or (), others)


def check_out(
    args: argparse.Namespace,
    plant: "nx.DiGraph",
    *,
    replaceable: Collection[str] = (),
    always: Collection[str] = (),
) -> None:
    """Raise if a result in `--out` would replace an input, or a file that is not cellgraph's.

    `replaceable` names the arguments that may be the very result which the new one improves on.
    `always` names options that the command implies, for `result_folder.ONLY_WITH`.
    """
    from cellgraph.studies.result_folder import check_result_folder

    if args.out is None:
        return
    check_writable(args.out)
    settings = vars(args)
    rules_file = settings.get("rules")
    if rules_file and rules_file.is_file():  # a pipe can be read only once
        settings = settings | cg.read_rules(rules_file).to_dict()
    given = {name for name, value in settings.items() if value}.union(always, *plant.nodes.values())
    check_result_folder(args.out, inputs_of(args, replaceable), given)


@contextmanager
def writing_to(args: argparse.Namespace) -> Iterator[None]:
    """Let the block write the file `--to`, unless that would cost a file of the user's.

    The new file gets a checksum. An old one without any is kept, since an edit would not show.
    """
    from cellgraph.studies.output_folder import unused_path

    path, copy = real_place(args.to), None
    if os.path.lexists(path):
        if fault := _reason_to_keep(path, args):
            raise InputError(f"{path} {fault}. Give --to another name.")
        if not matches_checksum(path) and not Manifest.of(path.parent).is_unchanged(path.name):
            copy = unused_path(path.with_stem(f"{path.stem}-earlier"))
            write_bytes(copy, path.read_bytes())
    try:
        yield
    except cg.CellgraphError:
        if copy:
            copy.unlink()  # nothing was replaced
        raise
    if copy:
        warn(f"Warning: {path} may have been edited, and is kept as {copy.name}.")
    if not matches_checksum(path):
        write_bytes(path, with_checksum(path.read_bytes(), path.suffix.lower()))


def _reason_to_keep(path: Path, args: argparse.Namespace) -> str | None:
    from cellgraph.studies.output_folder import is_among

    if is_among(path, inputs_of(args)):
        return "is the layout itself"
    if not is_by_cellgraph(path) or matches_checksum(path) is False:
        return "was not written by cellgraph, or has been edited since"
    # Without a summary beside it, a layout.json is only an export.
    in_result = path.suffix == ".json" and {path.name, "summary.json"} <= written_files(path.parent)
    return "is part of a result" if in_result or path.name == "sweep.json" else None


def is_edited_result(path: StrPath) -> bool:
    """Tell whether a file of a result has been edited, so that a new result would keep it."""
    file = Path(os.path.realpath(path))
    return Manifest.of(file.parent).is_edited(file.name)
