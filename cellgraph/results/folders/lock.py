"""Letting one run at a time write into a folder.

The operating system holds the lock and frees it when a process dies, so none is ever stale.
"""

import errno
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

LOCK_FILE = ".cellgraph-lock"
PATIENCE_SECONDS = 120  # the largest results take about a minute to write
_POLL_SECONDS = 0.05


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder's lock. Raises `TimeoutError` if a live process keeps it too long."""
    path, deadline = folder / LOCK_FILE, time.monotonic() + PATIENCE_SECONDS
    while True:
        with path.open("ab") as file:
            if _acquire(file.fileno()) and _is_at(file.fileno(), path):
                try:
                    yield
                finally:
                    _release(file.fileno(), path)
                break
        if time.monotonic() > deadline:
            raise TimeoutError(errno.ETIMEDOUT, "another run is writing there")
        time.sleep(_POLL_SECONDS)
    if sys.platform == "win32":
        with suppress(OSError):
            path.unlink()  # fails, as it should, if another run has it open


def _acquire(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Some network drives have no locks at all, and writing there must still work.
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True


def _is_at(descriptor: int, path: Path) -> bool:
    """Tell whether an open file still has its name, which the last holder may have removed."""
    try:
        return sys.platform == "win32" or os.path.samestat(os.fstat(descriptor), path.stat())
    except FileNotFoundError:
        return False


def _release(descriptor: int, path: Path) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_UNLCK, 1)
        else:
            path.unlink()  # before closing the file frees the lock
