"""The user's drawing of the hall. It is read once, and from then on carried as a `data:` URL.

A layout holds the picture and never its path. So it needs no other file, and one that somebody
else has saved cannot make a report show a file of this computer.
"""

import base64
import os
import re
from functools import lru_cache
from pathlib import Path
from typing import Any

from cellgraph.errors import InputError
from cellgraph.model.wording import shown

# The graph attribute.
BACKDROP = "backdrop"
# Ample for a plan of 4,000 pixels. XML readers refuse an attribute of twice this size.
MOST_BYTES = 5_000_000

# What each type of image starts with, and what a whole one has after that.
_MARKS = {
    "png": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", b"IEND"),
    "jpeg": (b"\xff\xd8\xff", b"\xff\xd9"),
}
_EMBEDDED = re.compile(rf"data:image/(?:{'|'.join(_MARKS)});base64,[A-Za-z0-9+/]++={{0,2}}")


def is_embedded(value: Any) -> bool:
    """Tell whether a value is a PNG or JPEG image as a `data:` URL, and nothing besides."""
    return isinstance(value, str) and _matches(value)


@lru_cache(maxsize=2)  # every query on a plan makes its floor anew
def _matches(text: str) -> bool:
    return bool(_EMBEDDED.fullmatch(text))


def located(source: Any, folder: Path) -> Any:
    """Return what a floor file in `folder` means by its backdrop."""
    is_file = isinstance(source, str) and source and not _is_address(source)
    return folder / source.replace("\\", "/") if is_file else source


def embedded(source: Any) -> str:
    """Return the image at a path as a `data:` URL. One that is such a URL stays as it is."""
    if is_embedded(source):
        return source
    if not (source and isinstance(source, str | os.PathLike)) or _is_address(source):
        raise InputError(
            f'backdrop is {shown(source)}. Give a file on this computer, such as "hall.png".'
        )
    content = _read(Path(source))
    for kind, (start, end) in _MARKS.items():
        if content.startswith(start) and end in content:
            return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
    raise InputError(
        f"The backdrop {source} is no whole PNG or JPEG image. Export the drawing as one of those."
    )


def _is_address(source: Any) -> bool:
    """Tell whether this is a URL, or a path for which Windows would call another computer."""
    return isinstance(source, str) and bool(re.match(r"[/\\]{2}|\w+://|data:", source))


def _read(path: Path) -> bytes:
    try:
        if not path.is_file():  # a pipe or a device would keep the reader waiting
            raise InputError(f"The backdrop {path} is not a file that is there. Check its name.")
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read the backdrop {path} ({error.strerror}).") from None
    if len(content) > MOST_BYTES:
        raise InputError(
            f"The backdrop {path} is above {MOST_BYTES / 1e6:g} MB, and every report would hold "
            "it. Save it about 3,000 pixels wide, or as a JPEG."
        )
    return content
