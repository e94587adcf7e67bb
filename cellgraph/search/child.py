"""Running a solver, or the compiler, in a process of its own.

Solvers overrun their time limits while they presolve, make Ctrl-C wait, and print. A child process
can be ended at once, and its output thrown away. It is a fresh interpreter and not a
`multiprocessing` child, so a script needs no main guard.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from cellgraph.errors import CellgraphError
from cellgraph.search.exact.model import solver_failure

POLL_SECONDS = 0.1

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


@contextmanager
def in_child(task: Callable[..., None], *arguments: Any) -> Iterator[Iterator[Any]]:
    """Run `task(send, *arguments)` in a child, which is ended on leaving the block.

    Gives an iterator over what the task sends, with a `None` for each `POLL_SECONDS` of silence.
    """
    request = pickle.dumps((task, arguments))
    inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
    child = subprocess.Popen(
        [sys.executable, "-c", _START, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,  # Ctrl-C is for the parent
    )
    courier = threading.Thread(target=_carry, args=(child, request, inbox), daemon=True)
    try:
        courier.start()
        yield _messages(inbox)
    finally:
        child.kill()
        courier.join()
        with suppress(OSError), child:
            pass  # closes the pipes and collects the exit status


def _carry(child: Any, request: bytes, inbox: queue.SimpleQueue[tuple[str, Any]]) -> None:
    with suppress(OSError, EOFError, pickle.UnpicklingError):
        child.stdin.write(request)
        child.stdin.flush()
        while True:
            inbox.put(pickle.load(child.stdout))
    inbox.put(("failed", "its process ended, perhaps for lack of memory"))


def _messages(inbox: queue.SimpleQueue[tuple[str, Any]]) -> Iterator[Any]:
    while True:
        try:
            kind, content = inbox.get(timeout=POLL_SECONDS)
        except queue.Empty:
            kind, content = "sent", None
        if kind == "done":
            return
        if kind == "refused":
            raise content
        if kind == "failed":
            raise solver_failure(content)
        yield content


def serve() -> None:
    """Be the child: read a task from standard input, and write what it sends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    outbox = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def post(kind: str, content: Any = None) -> None:
        pickle.dump((kind, content), outbox)
        outbox.flush()

    try:
        task, arguments = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_end_with_parent, args=(sys.stdin.buffer,), daemon=True).start()
        task(lambda message: post("sent", message), *arguments)
    except CellgraphError as error:
        post("refused", error)
    except Exception as error:
        post("failed", traceback.format_exception_only(error)[-1].strip())
    else:
        post("done")
    os._exit(0)


def _end_with_parent(pipe: IO[bytes]) -> None:
    pipe.read()
    os._exit(1)
