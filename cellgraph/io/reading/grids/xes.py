"""Reading an XES event log, plain or zipped, as a stream: one row for each event."""

import gzip
import re
import zipfile
import zlib
from contextlib import ExitStack
from pathlib import Path
from xml.parsers import expat

from cellgraph.errors import InputError
from cellgraph.io.reading.grids.grid import MOST_CELLS, MOST_ROWS, Cell, Grid, check_size

CHUNK_BYTES = 1 << 20
# XML takes many times the bytes of CSV, and none of it is kept.
MOST_XES_BYTES = 5_000_000_000
MOST_ATTRIBUTES = 500

_NAME = re.compile(r".*\.xes(?:\.gz|\.zip)?|.*\.(?:gz|zip|xml)", re.IGNORECASE | re.DOTALL)
_ROOT = re.compile(rb"<(?:\w+:)?log[\s>]")
_CASE = "case:concept:name"


def xes_grid(path: Path) -> Grid | None:
    """Return the events under process mining's usual headings, or None if the file is no XES."""
    if not _NAME.fullmatch(path.name):
        return None
    reader, parser = _Reader(str(path)), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.EntityDeclHandler = reader.refuse_entity
    try:
        with ExitStack() as files:
            stream = files.enter_context(path.open("rb"))
            start = stream.peek(2)[:2]
            if start == b"\x1f\x8b":
                stream = files.enter_context(gzip.open(stream))  # type: ignore[arg-type]
            elif start == b"PK":
                archive = files.enter_context(zipfile.ZipFile(stream))
                logs = [
                    n for n in archive.namelist() if re.search(r"(?i)(?:^|/)[^./][^/]*\.xes$", n)
                ]
                if len(logs) != 1:
                    raise InputError(f"{path}: it does not hold one .xes log. Unpack it first.")
                stream = files.enter_context(archive.open(logs[0]))  # type: ignore[arg-type]
            chunk, size = stream.read(CHUNK_BYTES), 0
            if ".xes" not in path.name.lower() and not _ROOT.search(chunk):
                return None
            while chunk:
                check_size(str(path), size := size + len(chunk), MOST_XES_BYTES, "bytes or more")
                parser.Parse(chunk)
                chunk = stream.read(CHUNK_BYTES)
            parser.Parse(b"", True)
    except (expat.ExpatError, EOFError, zlib.error, zipfile.BadZipFile, gzip.BadGzipFile) as error:
        raise InputError(f"{path}: this XES log is damaged ({error}). Export it again.") from error
    except InputError:
        raise
    except (
        RuntimeError,
        LookupError,
        ValueError,
    ) as error:  # A password, or an unknown encoding or packing.
        raise InputError(f"{path}: cannot open it ({error}). Save it as plain XES.") from error
    return Grid(str(path), [list(reader.places), *reader.rows])


class _Reader:
    """Takes the attributes that stand right below a trace or an event."""

    def __init__(self, file: str) -> None:
        self.file, self.places = file, {_CASE: 0}
        self.rows: list[list[Cell]] = []
        self.open: list[str] = []
        self.trace: dict[int, str] = {}
        self.events: list[dict[int, str]] = []
        self.texts: dict[str, str] = {}  # Sharing the texts that repeat saves memory.

    def refuse_entity(self, name: str, *_: object) -> None:
        raise InputError(f"{self.file}: it declares the entity '{name}'. Delete its <!DOCTYPE>.")

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, parent = tag.rpartition(":")[2], self.open[-1] if self.open else ""
        self.open.append(tag)
        if tag == "event" and parent == "trace":
            self.events.append({})
        elif "key" in attributes and "trace" in self.open[-3:-1] and parent in ("trace", "event"):
            name = attributes["key"] if parent == "event" else f"case:{attributes['key']}"
            text = attributes.get("value", "").strip()
            place = self.places.setdefault(name, len(self.places))
            check_size(self.file, len(self.places), MOST_ATTRIBUTES, "kinds of attribute or more")
            own = self.events[-1] if parent == "event" else self.trace
            own[place] = text if tag == "date" else self.texts.setdefault(text, text)

    def end(self, _: str) -> None:
        if self.open.pop() == "trace":
            trace = {0: f"Trace at event {len(self.rows) + 1}"} | self.trace
            places = range(len(self.places))
            self.rows += ([own.get(n) or trace.get(n, "") for n in places] for own in self.events)
            check_size(self.file, len(self.rows), MOST_ROWS, "events or more")
            check_size(self.file, len(self.rows) * len(places), MOST_CELLS, "cells or more")
            self.trace, self.events = {}, []
