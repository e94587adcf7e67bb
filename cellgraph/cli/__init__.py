"""The command line: one module per command, each with `add_arguments` and `run`."""

import argparse
import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module

from cellgraph import __version__
from cellgraph.cli.terminal import warn
from cellgraph.errors import CellgraphError, OutputWarning

COMMANDS = {
    "demo": "Design cells for a sample plant, and draw them.",
    "template": "Write a workbook to start a plant from, or the files for a plant's floor plan.",
    "inspect": "Show how a plant's files are read, and each machine type's load.",
    "solve": "Group a plant's machines into cells.",
    "arrange": "Place a result's cells and machines in the hall, for least travel.",
    "evaluate": "Score a layout that already exists.",
    "sweep": "Compare numbers of cells, cell sizes and purchases.",
    "draw": "Draw a saved layout.",
    "export": "Write a saved layout for other graph tools, or its floor plan for CAD.",
}

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130

ALLOCATIONS_PER_COLLECTION = 200_000


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    _tolerate_any_name()
    atexit.register(gc.freeze)  # or the last collection spends half a second on Numba's objects
    try:
        with _plain_warnings(), _seldom_collecting():
            status = _run(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
    except CellgraphError as error:
        return _fail(f"Error: {error}", BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("Interrupted.", INTERRUPTED)
    except BrokenPipeError:
        # The reader has left, as `head` does. Python's last flush must find somewhere to write.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except OSError as error:
        return _fail(f"Error: {error}", FAILED)
    except Exception as error:
        if os.environ.get("CELLGRAPH_DEBUG"):
            raise
        return _fail(
            f"cellgraph failed with {type(error).__name__}: {error}\n"
            "Set CELLGRAPH_DEBUG=1 to see where, and report it with that output.",
            FAILED,
        )
    return status


def _run(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="cellgraph",
        description="Design manufacturing cells, so that little material travels between them.",
        epilog="Start with `cellgraph demo`. `cellgraph COMMAND --help` lists a command's options.",
    )
    parser.add_argument("--version", action="version", version=f"cellgraph {__version__}")
    commands = parser.add_subparsers(title="commands", dest="command", metavar="COMMAND")
    for name, purpose in COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose)
        # Only the chosen command is imported, which keeps --help quick.
        if name in argv[:1]:
            module = import_module(f"cellgraph.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    args = parser.parse_args(argv)
    if args.command is None:
        parser.print_help()
        return 0
    return args.run(args)


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Show each warning once, as a sentence with no line of source code."""

    def show(message: Warning | str, *_: object, **__: object) -> None:
        warn(f"Warning: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("default", OutputWarning)
        warnings.showwarning = show
        yield


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """A command mostly allocates modules and graphs that last, so scanning them is a waste."""
    usual = gc.get_threshold()
    gc.set_threshold(ALLOCATIONS_PER_COLLECTION)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _tolerate_any_name() -> None:
    """Let a console that lacks a name's letters show their codes, and not raise."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _fail(message: str, status: int) -> int:
    warn(message)
    return status
