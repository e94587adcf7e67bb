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
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from cellgraph.errors import CellgraphError, solver_failure

POLL_SECONDS = 0.1
HEARTBEAT_SECONDS = 0.5  # how long a child may outlive a parent that was killed
EXIT_SECONDS = 1.0  # how long it may take to end once its pipe has closed

# The signals of a program's own faults, and where Windows' status codes for those begin.
CRASHES, WINDOWS_CRASHES = ("SIGABRT", "SIGSEGV", "SIGBUS", "SIGFPE", "SIGILL"), 0xC0000000

# The child's messages follow this line. A site's start-up script may print before it.
_HANDSHAKE = b"cellgraph child\n"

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
        # Ctrl-C is for the parent: the first is for Unix, the second for Windows.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    reader = threading.Thread(target=_exchange, args=(child, request, inbox), daemon=True)
    try:
        reader.start()
        yield _messages(inbox)
    finally:
        child.kill()
        reader.join()
        with suppress(OSError), child:
            pass  # closes the pipes and collects the exit status


def _exchange(child: Any, request: bytes, inbox: queue.SimpleQueue[tuple[str, Any]]) -> None:
    with suppress(OSError, EOFError, pickle.UnpicklingError):
        for line in child.stdout:
            if line.endswith(_HANDSHAKE):
                break
        child.stdin.write(request)
        child.stdin.close()
        while True:
            kind, content = pickle.load(child.stdout)
            if kind != "heartbeat":
                inbox.put((kind, content))
    try:
        inbox.put(("failed", f"its process {how_it_ended(child.wait(EXIT_SECONDS))}"))
    except subprocess.TimeoutExpired:
        inbox.put(("failed", "its process stopped answering"))


def how_it_ended(status: int) -> str:
    """Say how a process ended, given its return code.

    >>> how_it_ended(3), how_it_ended(0xC0000005)
    ('ended with status 3', 'crashed with status 0xC0000005')
    """
    if status >= WINDOWS_CRASHES:
        return f"crashed with status 0x{status:X}"
    if status >= 0:
        return f"ended with status {status}"
    name = signal.Signals(-status).name if -status in set(signal.Signals) else f"signal {-status}"
    if name == "SIGKILL":
        return "was killed (SIGKILL), as the system does when memory runs out"
    return f"{'crashed' if name in CRASHES else 'was stopped'} ({name})"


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
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    pipe.write(_HANDSHAKE)
    pipe.flush()
    lock = threading.Lock()

    def post(kind: str, content: Any = None) -> None:
        message = pickle.dumps((kind, content))
        with lock:
            pipe.write(message)
            pipe.flush()

    try:
        request = sys.stdin.buffer.read()
        threading.Thread(target=_end_with_parent, args=(post,), daemon=True).start()
        task, arguments = pickle.loads(request)
        task(lambda message: post("sent", message), *arguments)
    except CellgraphError as error:
        post("refused", error)
    except Exception as error:
        post("failed", traceback.format_exception_only(error)[-1].strip())
    else:
        post("done")
    os._exit(0)


def _end_with_parent(post: Callable[[str], None]) -> None:
    """Exit once nobody reads the child's messages.

    Waiting for standard input to close would be simpler, but on Windows a pending read of it blocks
    the loading of OpenBLAS (https://github.com/numpy/numpy/issues/24290).
    """
    with suppress(OSError):
        while True:
            time.sleep(HEARTBEAT_SECONDS)
            post("heartbeat")
    os._exit(1)
