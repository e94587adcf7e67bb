"""Making sure, before any long work, that a command's output will cost no file."""

import argparse
import os
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

import cellgraph as cg
from cellgraph.errors import InputError
from cellgraph.results.files import StrPath, probe, real_place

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
    from cellgraph.studies.inputs import input_files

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
    `always` names options that the command implies, for `ResultFile.only_with`.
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


def check_to(args: argparse.Namespace) -> None:
    """Raise if the file `--to` is an input, is not cellgraph's, or holds a result's data."""
    from cellgraph.results.folders.manifest import written_files
    from cellgraph.results.folders.signatures import is_by_cellgraph
    from cellgraph.studies.inputs import is_among

    path = real_place(args.to)
    if not os.path.lexists(path):
        return
    if is_among(path, inputs_of(args)):
        fault = "is the layout itself"
    elif not is_by_cellgraph(path):
        fault = "was not written by cellgraph, or has been edited since"
    elif path.name == "sweep.json" or (
        path.suffix == ".json"
        and {path.name, "summary.json"} <= written_files(path.parent)  # and not a lone export
    ):
        fault = "is part of a result"
    else:
        return
    raise InputError(f"{path} {fault}. Give --to another name.")


def is_edited_result(path: StrPath) -> bool:
    """Tell whether a file of a result has been edited, so that a new result would keep it."""
    from cellgraph.results.folders.manifest import Manifest

    file = Path(os.path.realpath(path))
    return Manifest.of(file.parent).is_edited(file.name)
