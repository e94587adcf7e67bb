"""Writing a file so that a failure never costs the old one."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from cellgraph.errors import InputError

StrPath = str | os.PathLike[str]

# Of saved layouts and result folders. Raise it when an older release would misread them.
FORMAT_VERSION = 1


@contextmanager
def replacing(path: StrPath) -> Iterator[Path]:
    """Yield a temporary path beside `path`, and rename it to `path` if the block succeeds."""
    target = Path(path)
    draft = target.parent / f".{secrets.token_hex(6)}.tmp{target.suffix}"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"{target}: cannot write it ({error.strerror or error}). "
            "Close it if another program has it open, or choose another place."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()
