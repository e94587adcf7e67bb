"""The kinds of table, and the roles that their columns have."""

from collections.abc import Iterable
from dataclasses import dataclass

from cellgraph.io.reading.recognition.headings import VAGUE, Heading

AMOUNT_ROLES = (
    "run_time",
    "setup_time",
    "demand",
    "batch_size",
    "base_quantity",
    "capacity",
    "units",
    "usage",
    "flow",
)
OF_A_MACHINE = ("capacity", "units")
FOOTPRINT = ("width", "depth", "length", "footprint")
POSITION = ("x", "y", "rotation")
_ON_THE_FLOOR = (*FOOTPRINT, *POSITION)
_CHOICE = ("other_types", "alternative")
_OF_A_PART = ("batch_size", "demand")
_OF_A_STEP = ("run_time", "setup_time", "base_quantity", *_OF_A_PART, "usage")
_OF_AN_ERP = ("order", "version", "fixed_time", "standard_format", "standard_basis")


@dataclass(frozen=True)
class Kind:
    """A table `needs` all of some roles and, if any are given, `one_of` some others.

    Roles are handed out in the order given. Every row of data fills the last role needed.
    """

    name: str
    needs: tuple[str, ...]
    one_of: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()

    @property
    def roles(self) -> tuple[str, ...]:
        return self.needs + self.one_of + self.optional


# The first kind that fits a header and its cells is taken.
KINDS = (
    Kind("flows", ("from", "to"), ("flow",)),
    Kind("allocation", ("machine_type",), ("share",)),
    Kind("operations", ("operation", "machine_type"), ("usage",), ("part", *_CHOICE)),
    Kind("numbered steps", ("part",), (), _OF_A_PART),
    Kind("routes", ("part", "route"), (), ("run_time", "setup_time", *_OF_A_PART)),
    Kind(
        "steps",
        ("part", "machine_type"),
        (),
        ("step", *_CHOICE, *_OF_A_STEP, *OF_A_MACHINE, *_OF_AN_ERP),
    ),
    Kind("times", ("step", "part"), ("run_time", "setup_time")),
    Kind("demand", ("part",), _OF_A_PART),
    Kind("machines", ("machine_type",), OF_A_MACHINE, ("cell", *_ON_THE_FLOOR)),
    Kind("placement", ("cell", "machine_type"), (), _ON_THE_FLOOR),
    Kind("machines", ("machine_type",), FOOTPRINT),
    Kind("operations", ("operation", "machine_type"), (), _CHOICE),
)
_KEYS = {"machines": "machine_type", "demand": "part"}


def rank(heading: Heading, role: str, kind: Kind) -> int | None:
    """Return how well a heading suits a role in a kind of table, lower being better."""
    if heading.step is not None:
        return None
    if meaning := heading.meanings.get(role):
        is_guest = kind.name == "steps" and role in OF_A_MACHINE
        return None if is_guest and meaning.rank > 1 else meaning.rank
    if role == "route" and "machine_type" in heading.meanings:
        return heading.meanings["machine_type"].rank + 3  # Its cells decide.
    # A list of machines or parts may call its key just "Name" or "No.".
    is_key = _KEYS.get(kind.name) == role
    return VAGUE + 1 if is_key and "label" in heading.meanings else None


def possible_kinds(header: Iterable[Heading]) -> list[Kind]:
    """Return the kinds of table that have headings like these."""
    known = [heading for heading in header if heading.meanings]
    return [kind for kind in KINDS if _fits(kind, known)] if len(known) > 1 else []


def _fits(kind: Kind, header: list[Heading]) -> bool:
    if kind.name == "numbered steps" and all(heading.step is None for heading in header):
        return False
    if kind.name in _KEYS and _has_only_the_other_key(kind, header):
        return False
    free = list(header)
    for role in kind.needs:
        ranks = {h: found for h in free if (found := rank(h, role, kind)) is not None}
        if not ranks:
            return False
        free.remove(min(ranks, key=ranks.__getitem__))
    return not kind.one_of or any(
        rank(heading, role, kind) is not None for heading in free for role in kind.one_of
    )


def _has_only_the_other_key(kind: Kind, header: list[Heading]) -> bool:
    """In `Machine, Description, Qty` the description is no part, and the quantity no demand."""
    named = {role for h in header for role, own in h.meanings.items() if own.rank < VAGUE}
    return _KEYS[kind.name] not in named and not named.isdisjoint(_KEYS.values())
