"""Filling a template, with every value escaped, and writing the page."""

from functools import cache
from typing import Any

import jinja2

import cellgraph
from cellgraph.files import StrPath, write_bytes
from cellgraph.model import wording
from cellgraph.results import palette
from cellgraph.viz import style, text


def write_page(template: str, path: StrPath, **values: Any) -> None:
    """Write one self-contained HTML file."""
    page = _environment().get_template(template).render(values)
    write_bytes(path, page.encode(errors="replace"))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("cellgraph.viz.pages"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        amount=wording.amount,
        rounded=wording.rounded,
        percent=wording.percent,
        length_in_words=wording.length,
        load_percent=text.load_percent,
        counted=wording.counted,
        cell_color=palette.cell_color,
    )
    environment.tests.update(overload=text.is_overload)
    environment.globals.update(style=style, version=cellgraph.__version__)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment
