"""The kinds of table, and the roles that their columns have."""

from collections.abc import Iterable
from dataclasses import dataclass

from cellgraph.io.reading.notation.headings import VAGUE, Heading, Meaning
from cellgraph.io.reading.roles import (
    ABOUT_A_MACHINE,
    CHOICE,
    FOOTPRINT,
    OF_A_BOOKING,
    OF_A_MACHINE,
    OF_A_PART,
    OF_A_STEP,
    OF_AN_ERP,
    ON_THE_FLOOR,
    TIMES,
)

# Roles that only their cells tell from another, whose headings they share.
_SAME_HEADINGS = {"start_clock": "start", "end_clock": "end", "resource_kind": "group"}


@dataclass(frozen=True)
class Kind:
    """A table `needs` all of some roles and, if any are given, `one_of` some others.

    Roles are handed out in the order given. Every row of data fills the last role needed. A weak
    kind needs so little that a row of data may pass for its header.
    """

    name: str
    needs: tuple[str, ...]
    one_of: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    is_weak: bool = False

    @property
    def roles(self) -> tuple[str, ...]:
        return self.needs + self.one_of + self.optional


# Of two kinds that the cells support equally, the earlier is taken.
KINDS = (
    Kind("flows", ("from", "to"), ("flow",)),
    Kind("allocation", ("machine_type",), ("share",)),
    Kind("operations", ("operation", "machine_type"), ("usage",), ("part", *CHOICE)),
    Kind(
        "log",
        ("order", "machine_type"),
        (),
        (*OF_A_BOOKING, "operation", "resource_kind"),
    ),
    # With a row for each step, the numbered columns are its choice of machines.
    Kind("numbered steps", ("part", "step"), (), OF_A_PART),
    Kind("numbered steps", ("part", "operation"), (), OF_A_PART),
    Kind("numbered steps", ("part",), (), OF_A_PART),
    Kind("routes", ("part", "route"), (), (*TIMES, *OF_A_PART)),
    Kind("suboperations", ("part", "suboperation", "step")),
    Kind(
        "steps",
        ("part", "machine_type"),
        (),
        (
            *("step", *CHOICE, *OF_A_STEP, *OF_A_MACHINE, "order", "version", *OF_AN_ERP),
            *("bill_quantity", "operation", "resource_kind"),
        ),
    ),
    Kind("bom", ("parent", "component"), (), ("quantity", "step")),
    Kind("times", ("step", "part"), TIMES),
    Kind("demand", ("part",), OF_A_PART),
    Kind("machines", ("machine_type",), OF_A_MACHINE, ("cell", *ON_THE_FLOOR, *ABOUT_A_MACHINE)),
    Kind("placement", ("cell", "machine_type"), (), ON_THE_FLOOR),
    Kind(
        "machines",
        ("machine_type",),
        (*FOOTPRINT, *ABOUT_A_MACHINE),
        ("length_unit",),
        is_weak=True,
    ),
    Kind("groups", ("group", "machine_type"), is_weak=True),
    Kind("operations", ("operation", "machine_type"), (), CHOICE),
    Kind("names", ("label", "machine_type"), is_weak=True),
)
LOOKUP = Kind("lookup", ("machine_type", "operation"), (), (*TIMES, *CHOICE))
_KEYS = {"machines": "machine_type", "demand": "part"}
# The rank of a part's column where it has to stand for the order.
PART_AS_ORDER = VAGUE + 2


def rank(heading: Heading, role: str, kind: Kind) -> int | None:
    """Return how well a heading suits a role in a kind of table, lower being better."""
    if heading.step is not None:
        return None
    if meaning := heading.meanings.get(_SAME_HEADINGS.get(role, role)):
        is_guest = kind.name in ("steps", "log") and role in (*OF_A_MACHINE, "operation")
        return (
            None if is_guest and meaning.rank > (3 if role == "operation" else 1) else meaning.rank
        )
    if role == "route" and "machine_type" in heading.meanings:
        return heading.meanings["machine_type"].rank + 3  # If its cells hold whole routes.
    if role == "order" and kind.name == "log" and "part" in heading.meanings:
        return PART_AS_ORDER
    # A list of machines or parts may call its key just "Name" or "No.".
    is_key = _KEYS.get(kind.name) == role or (kind.name, role) == ("groups", "machine_type")
    return VAGUE + 1 if is_key and "label" in heading.meanings else None


def meaning_of(heading: Heading, role: str, kind: Kind) -> Meaning:
    """Return what a heading says of its column in a role."""
    own = heading.meanings.get(_SAME_HEADINGS.get(role, role))
    return own or Meaning(rank(heading, role, kind) or VAGUE)


def possible_kinds(header: Iterable[Heading]) -> list[Kind]:
    """Return the kinds of table that have headings like these, in the order to try them.

    Those that have a place for the columns that the user named come first.
    """
    known = [heading for heading in header if heading.meanings]
    kinds = [kind for kind in KINDS if _fits(kind, known)] if len(known) > 1 else []
    chosen = {role for h in known for role, meaning in h.meanings.items() if meaning.is_chosen}
    return sorted(kinds, key=lambda kind: len(chosen - {*kind.roles}))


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
    """Keep `Machine, Description, Qty` from passing for a list of parts, and the reverse."""
    named = {role for h in header for role, own in h.meanings.items() if own.rank < VAGUE}
    return _KEYS[kind.name] not in named and not named.isdisjoint(_KEYS.values())
