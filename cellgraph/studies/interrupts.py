"""Ctrl-C as "stop searching and keep what you have"."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class CtrlC:
    """Notes Ctrl-C in `pressed`, so that a layout already found is finished and not lost."""

    def __init__(self) -> None:
        self.pressed = False
        self._put_off = False

    @contextmanager
    def held(self) -> Iterator[None]:
        """Let the block run to its end through one Ctrl-C. A second one raises as usual."""
        with _handler_swapped(signal.default_int_handler, self._note):
            yield

    @contextmanager
    def released(self) -> Iterator[None]:
        """Let Ctrl-C end the block at once, and go on after it."""
        try:
            with _handler_swapped(self._note, signal.default_int_handler):
                yield
        except KeyboardInterrupt:
            self.pressed = True

    def _note(self, *_: object) -> None:
        if self._put_off:
            raise KeyboardInterrupt
        self.pressed = self._put_off = True


@contextmanager
def _handler_swapped(old: Any, new: Any) -> Iterator[None]:
    # Only the main thread gets signals, and a handler that the caller installed is left alone.
    if threading.current_thread() is not threading.main_thread() or (
        signal.getsignal(signal.SIGINT) != old
    ):
        yield
        return
    signal.signal(signal.SIGINT, new)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, old)
