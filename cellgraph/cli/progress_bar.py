"""Drawing a search's progress on stderr."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING

from cellgraph.cli.terminal import console, warn
from cellgraph.model.wording import amount, length, percent

if TYPE_CHECKING:
    from cellgraph.progress import Progress, ProgressCallback

COMPILE_NOTICE = (
    "Compiling the search for this computer. This happens once; later runs start at once."
)

_STAGES = {
    "allocating": "Allocating the given layout",
    "pricing": "Measuring the purchases",
    "rearranging": "Rearranging today's departments",
}


@contextmanager
def progress_bar() -> Iterator["ProgressCallback"]:
    """Yield a `progress` callback. It announces a first compile, and draws only on a terminal."""
    from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
    from rich.progress import Progress as Bar

    bar = Bar(
        TextColumn("{task.description}"),
        BarColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.fields[best]}"),
        console=console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    task = bar.add_task("Reading and checking", total=None, best="")
    stages_seen = set()

    def show(event: "Progress") -> None:
        if event.stage == "compiling" and event.stage not in stages_seen:
            warn(COMPILE_NOTICE)
        stages_seen.add(event.stage)
        best = _best(event)
        bar.update(
            task,
            description=_STAGES.get(event.stage, event.stage.capitalize()),
            total=None if event.done is None else 1,
            # A full bar would stop its clock, and another stage may follow.
            completed=min(event.done or 0, 0.999),
            best=best and f"best so far {best} (Ctrl-C keeps it)",
        )

    with bar if sys.stderr.isatty() else nullcontext():
        yield show


def _best(event: "Progress") -> str:
    if event.travel is not None:
        return length(event.travel)
    if event.efficacy is not None:
        return f"{percent(event.efficacy, 2)} efficacy"
    return "" if event.intercell_flow is None else amount(event.intercell_flow)
