"""The options of a study, which travel from the front doors as one object."""

from dataclasses import dataclass, fields
from typing import Any

from cellgraph.model.validation import check_count
from cellgraph.queries.flow import check_flow_model
from cellgraph.search.options import SearchOptions


@dataclass(frozen=True, kw_only=True)
class Options(SearchOptions):
    """What to search for, and how. Limits that are `None` are chosen to suit the plant."""

    cells: int | None = None
    max_machines: int | None = None
    method: str = "fast"
    flow_model: str = "proportional"

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("cells", "max_machines"):
            if getattr(self, name) is not None:
                check_count(name, getattr(self, name))
                object.__setattr__(self, name, int(getattr(self, name)))
        object.__setattr__(self, "flow_model", self.flow_model or "proportional")
        check_flow_model(self.flow_model)

    @property
    def routed(self) -> bool:
        """Whether flow is counted in the routed model."""
        return self.flow_model == "routed"

    def settings(self) -> dict[str, Any]:
        """Return the options in use that affect the layout: it records them, and a sweep too."""
        values = {each.name: getattr(self, each.name) for each in fields(self) if each.compare}
        return {name: value for name, value in values.items() if value is not None}
