"""Telling machines from the other things that a column of resources holds."""

import re
from functools import lru_cache

from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.recognition.measures import words

_WORKER = re.compile(
    r"\b(?:operators?|(?<!iron )workers?|labou?r(?:er)?|employee|emp|technician|machinist|staff"
    r"|crew|team|person(?:nel)?|people|human|manpower|user|inspector|supervisor|foreman|\w*bediener"
    r"|werker|mitarbeiter|personal|operari[oa]s?|operador[a]?|operat(?:eur|rice|ore)s?|operaio"
    r"|ouvrier|mano de obra|mao de obra)\b|工人|人工|员工|人员|操作员|操作工"
)
_PLACE = re.compile(r"\b(?:\w*station|\w*bench|desk|table|panel|booth|cell|area|room)\b")
_TOOL = re.compile(
    r"\b(?:tools?|tooling|fixtures?|jigs?|dies?|mou?lds?|werkzeug)(?: \w| \d+)?$|模具|夹具"
)
_MACHINE = re.compile(r"machines?|equipment|maschine|maquina|macchina|设备|机器")
_ADDRESS = re.compile(r"[\w.-]+@[\w.-]+|(?:mrs?|ms|herr|frau|sra?)\.? \w+|[a-z]\. ?[a-z]{4,}", re.I)
_PLACEHOLDER = re.compile(
    r"[-–—/\\?*._ ]+|n/a|n\.a\.|nan|null|none|nil|tb[acd]|unknown|unassigned|false|\(blank\)|无",
    re.IGNORECASE,
)
_GIVEN_NAMES = frozenset(
    """
    adam ahmed alan alberto alex ali alice amanda amy ana andrea andreas andrew angela ann anna anne
    antonio barbara ben bill bob brian bruno carl carla carlos carmen carol charles charlie chris
    christian claire claudia dan daniel dave david diana diego ed elena elizabeth ellen emily emma
    eric erik eva eve fatima fernando francesco francisco frank fred gary george giovanni giuseppe
    grace greg hans harry heike helen henry ian isabel ivan jack james jan jane jason javier jean
    jeff jennifer jens jessica jim joao joe john jorge jose joseph juan julia julie juergen karen
    karl kate kevin klaus laura linda lisa luca lucas lucy luis lukas manuel marco maria marie mario
    mark marta martin mary matt matthew michael michel miguel mike mohammed monika nancy nick
    nicolas nina olga oliver olivia pablo paolo patricia patrick paul paula pedro pete peter petra
    pierre priya rahul raj ravi richard rob robert roberto ryan sabine sam sandra sara sarah scott
    sean simon sofia sophie stefan stephen steve steven sue susan thomas tim tom tony uwe victor wei
    william wolfgang
    """.split()  # noqa: SIM905
)


@lru_cache(maxsize=4096)
def is_person(cell: Cell) -> bool:
    """Tell `Lathe operator`, `User 7` or `Anna Berg` from a machine."""
    text = as_text(cell)
    name = words(text)
    if _PLACE.search(name):
        return False
    is_named = len(name.split()) <= 3 and not any(map(str.isdigit, name))
    has_given_name = is_named and not _GIVEN_NAMES.isdisjoint(name.split()[:2])
    return has_given_name or bool(_WORKER.search(name) or _ADDRESS.fullmatch(text))


def is_aid(cell: Cell) -> bool:
    """Tell a person or a tool, which a step may need beside its machine."""
    name = words(as_text(cell))
    return is_person(cell) or bool(_TOOL.search(name) and "machine" not in name)


def is_placeholder(cell: Cell) -> bool:
    return isinstance(cell, str) and _PLACEHOLDER.fullmatch(cell) is not None


def are_resource_kinds(cells: list[Cell]) -> bool:
    """Tell a column that only says `Machine` or `Labour` from one of machine types."""
    kinds = set(cells)
    machines = {cell for cell in kinds if _MACHINE.fullmatch(words(as_text(cell)))}
    return bool(machines and kinds - machines) and all(map(is_aid, kinds - machines))


def are_people(cells: list[Cell]) -> bool:
    """Tell a column of people. Not every name is known, so most of them will do."""
    names = {cell for cell in cells if cell != "" and not is_placeholder(cell)}
    return 2 * sum(map(is_person, names)) > len(names)
