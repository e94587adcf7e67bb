"""The shapes that a table may have, and the roles of their columns."""

from typing import NamedTuple

TIMES = ("run_time", "setup_time")
OF_A_PART = ("batch_size", "demand")
# What routings may state only in a part's first row.
OF_A_ROUTE = ("demand", "batch_size", "order", "version", "base_quantity")
OF_A_STEP = (*TIMES, "base_quantity", *OF_A_PART, "usage")
OF_A_MACHINE = ("capacity", "units")
AMOUNTS = (*OF_A_STEP, *OF_A_MACHINE, "flow", "quantity")
CHOICE = ("other_types", "alternative")
OF_AN_ERP = (
    *("fixed_time", "standard_format", "standard_basis", "time_mode", "tracked_time"),
    *("centre_type", "owner"),
)
FOOTPRINT = ("width", "depth", "length", "footprint")
POSITION = ("x", "y", "rotation", "position")
ON_THE_FLOOR = (*FOOTPRINT, *POSITION, "length_unit")
CALENDAR = ("shifts", "days", "weeks")
LOSSES = ("availability", "efficiency", "oee")
ABOUT_A_MACHINE = (*CALENDAR, *LOSSES, "parent_centre", "resource_kind")
STAMPS = ("start", "end", "start_clock", "end_clock")
OF_A_BOOKING = (*STAMPS, "event", "part", "duration", *TIMES, "demand", "completed", "step")
# These may have their unit in a column of its own: `run_time_unit`, or `time_unit` for all.
WITH_UNIT = (*TIMES, "capacity", "duration")
# These may list several columns.
LISTED = ("machine_type", "route", "alternatives", *TIMES, "demand")


class Shape(NamedTuple):
    """A list with a header. Every row of data fills the last role that it `needs`."""

    kind: str
    needs: tuple[str, ...]
    optional: tuple[str, ...]

    @property
    def roles(self) -> tuple[str, ...]:
        own = self.needs + self.optional
        units = tuple(f"{role}_unit" for role in WITH_UNIT if role in own)
        return own + units + ("time_unit",) * bool(units)


_FLOWS = Shape("flows", ("from", "to"), ("flow",))
_OF_A_ROUTING = ("step", "operation", "order", "version", "resource_kind", *OF_A_MACHINE)
LISTS = {
    "routings": Shape(
        "steps",
        ("part",),
        ("machine_type", "route", "alternatives", *CHOICE, *OF_A_STEP, *_OF_A_ROUTING, *OF_AN_ERP),
    ),
    "log": Shape(
        "log", ("order", "machine_type"), (*OF_A_BOOKING, "machine", "operation", "resource_kind")
    ),
    "operations": Shape("operations", ("operation", "machine_type"), ("usage", "part", *CHOICE)),
    "flows": _FLOWS,
    "from-to": _FLOWS,
    "incidence": Shape("incidence", ("part", "machine_type"), ()),
    "machines": Shape(
        "machines",
        ("machine_type",),
        ("machine", "serial", "cell", *OF_A_MACHINE, *ON_THE_FLOOR, *ABOUT_A_MACHINE),
    ),
    "demand": Shape("demand", ("part",), (*OF_A_PART, "item")),
    "bom": Shape("bom", ("parent", "component"), ("quantity", "step")),
    "times": Shape("times", ("part",), ("step", *TIMES)),
    "lookup": Shape("lookup", ("machine_type", "operation"), (*TIMES, *CHOICE)),
    "suboperations": Shape("suboperations", ("part", "suboperation", "step"), ()),
}
MATRICES = (
    "from-to",
    "incidence",
    "machine-part",
    "part-machine",
    "machine-numbers",
    "step-numbers",
)
RESEARCH_FORMATS = ("adjacency", "job-shop", "flexible-job-shop")
PLANT_SHAPES = ("routings", "log", "operations", *MATRICES, *RESEARCH_FORMATS)
SHAPES = tuple(dict.fromkeys((*PLANT_SHAPES, *LISTS)))
# The ERP systems whose habits a table may follow.
SYSTEMS = ("SAP", "Odoo", "ERPNext", "frePPLe", "Epicor", "Business Central")

_SHORT_FORMS = {
    "machine": "machine_type",
    "time": "run_time",
    "setup": "setup_time",
    "quantity": "demand",
}


def role_named(text: object, roles: tuple[str, ...]) -> str:
    """Return the role as it is spelt here.

    >>> role_named("Run time", TIMES), role_named("setup", TIMES)
    ('run_time', 'setup_time')
    """
    role = "_".join(str(text).lower().replace("-", " ").split())
    return role if role in roles else _SHORT_FORMS.get(role, role)
