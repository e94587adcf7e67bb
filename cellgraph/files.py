"""Writing a file so that a failure never costs the old one."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from cellgraph.errors import InputError

StrPath = str | os.PathLike[str]


@contextmanager
def replacing(path: StrPath) -> Iterator[Path]:
    """Yield a temporary path beside `path`, and rename it to `path` if the block succeeds."""
    target = Path(path)
    draft = target.parent / _draft_name(target.suffix)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        draft.replace(target)
    except OSError as error:
        raise InputError(write_failure(target, error)) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_failure(path: Path, error: OSError) -> str:
    """Return the message for a file that cannot be written."""
    return (
        f"{path}: cannot write it ({error.strerror or error}). "
        "Close it if another program has it open, or choose another place."
    )


def real_place(path: StrPath) -> Path:
    """Return where writing to `path` leads. `new/..` is not there until `new` has been made."""
    return Path(os.path.realpath(path) if ".." in Path(path).parts else path)


def write_bytes(path: StrPath, content: bytes) -> None:
    """Write a whole file, or leave the old one."""
    with replacing(path) as draft:
        draft.write_bytes(content)


def probe(folder: Path) -> None:
    """Raise `OSError` unless a file can be made in `folder`.

    It tries once. On Windows `tempfile` takes a refusal for a name that is taken, and tries two
    thousand million more (https://github.com/python/cpython/issues/66305).
    """
    draft = folder / _draft_name(".test")
    draft.touch(exist_ok=False)
    draft.unlink()


def _draft_name(suffix: str) -> str:
    return f".{secrets.token_hex(6)}.tmp{suffix}"
