"""What a caller asks to have solved, read and checked, and the `Result` that is made of it."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import networkx as nx

from cellgraph.errors import InfeasibleError
from cellgraph.model.conditions import record_conditions
from cellgraph.model.floor.hall import Floor, FloorSource, as_floor
from cellgraph.model.graph import current_cell_names, is_for_lead_time, machines
from cellgraph.model.rules import Rules, each_rule
from cellgraph.model.rules.base import Room
from cellgraph.model.rules.inventory import take_inventory
from cellgraph.model.rules.rule_set import RulesSource, as_rules, check_type_names
from cellgraph.model.tolerance import exceeds, units_for
from cellgraph.model.wording import amount_beside
from cellgraph.queries.feasibility import check_layout
from cellgraph.results.advice import Advice
from cellgraph.results.result import Result
from cellgraph.search.conflicts import least_work
from cellgraph.search.floor.room import check_machines_fit
from cellgraph.search.from_graph import read_shared_problem
from cellgraph.search.problem import Problem
from cellgraph.search.shares import capacity
from cellgraph.studies.run import Options, Run
from cellgraph.studies.steps.advice import layout_advice
from cellgraph.studies.steps.arranging import give_footprints, place_on_floor
from cellgraph.studies.steps.doors import take_out_doors, without_doors
from cellgraph.studies.steps.layout_sources import LayoutSource, path_of, read_given_layout
from cellgraph.studies.steps.limits import room_for_moves
from cellgraph.studies.steps.placing import place, with_shared_of
from cellgraph.studies.steps.preparation import (
    as_plant,
    assume,
    mark_shared,
    note_unusable_alternatives,
    plant_of,
)
from cellgraph.studies.steps.rearranging import proposals_share, rearrange_today
from cellgraph.studies.steps.relocating import keeps_todays_places, relocated
from cellgraph.studies.steps.today import read_today, store_today

USUAL_TYPES_ONLY = (
    "The paper's method keeps every operation on its usual type; --method fast uses the "
    "alternatives too."
)

_STOPPED = Advice("It was stopped before it had a floor plan.", "Arrange this result.")
_NO_HALL = Advice(
    "With no floor, the cells are not chosen for travel, and the new places take no heed of walls "
    "or doors.",
    "Add --floor to fit the moves to your hall.",
)


class Study(NamedTuple):
    """The graphs here are copies, which the search is free to change."""

    plant: nx.DiGraph  # with `shared` and `previous_cell` marked
    rules: Rules
    today: nx.DiGraph | None
    start: nx.DiGraph | None
    floor: Floor | None
    unused_alternatives: dict[str, str]  # by operation, if the method cannot use them

    @property
    def has_floor_plan(self) -> bool:
        """Whether machines get places. Those of a limit on moves do even without a floor."""
        return self.floor is not None or keeps_todays_places(self.rules, self.today)

    @property
    def moves_in_hall(self) -> bool:
        """Whether a few machines are to be found places among the others, on a given floor."""
        return self.floor is not None and keeps_todays_places(self.rules, self.today)

    @property
    def chooses_moves(self) -> bool:
        """Whether the cells too are chosen by the search for the moves that save most travel."""
        return self.moves_in_hall and not is_for_lead_time(self.plant)

    @property
    def room(self) -> Room:
        """The least limits to choose, beside what the rules need."""
        if self.today is None or not keeps_todays_places(self.rules, self.today):
            return Room()
        return room_for_moves(self.today, self.rules.max_moves or 0)

    @property
    def cells_share(self) -> float:
        """The most of a time limit that goes to the cells, where a floor plan may follow."""
        if self.floor is not None:
            return 0.5
        return 0.8 if self.has_floor_plan else 1.0

    def restore_alternatives(self) -> None:
        """Put back the unused alternatives, so that the result has the whole plant."""
        for G in filter(None, (self.plant, self.today)):
            nx.set_node_attributes(G, self.unused_alternatives, "alternatives")


def prepare_study(
    plant: nx.DiGraph,
    options: Options,
    rules: RulesSource,
    current: LayoutSource | None,
    start: LayoutSource | None,
    floor: FloorSource = None,
) -> Study:
    """Fit the given layouts to the plant, and raise if they or the rules contradict it."""
    plant = as_plant(plant)
    G, chosen, today, first = plant_of(plant), as_rules(rules), None, None
    G.graph["flow_model"] = options.flow_model
    G.graph |= {"objective": options.objective} if options.objective else {}
    record_conditions(G, options.conditions)
    unused_alternatives = _remove_alternatives(G) if options.method == "paper" else {}
    placements = {
        role: read_given_layout(source, plant, f"The {role} layout")
        for role, source in (("current", current), ("start", start))
        if source is not None
    }
    hall = None if floor is None else as_floor(floor)
    doors = take_out_doors(G, chosen, hall)
    placements = {role: without_doors(given, doors, G) for role, given in placements.items()}
    for role, (placement, _) in placements.items():
        # Flow is counted differently around a shared type, so it must be shared on both sides.
        stated, chosen = len(chosen.shared), with_shared_of(placement, chosen)
        assume(
            G, (f"'{name}' is shared, as in the {role} layout." for name in chosen.shared[stated:])
        )
    record_files(G, current=current, start=start)
    if start is not None:
        first = place(G, placements["start"], chosen.shared)
        assume(G, [f"{placements['start'].label} is where the search began."])
    if current is not None:
        G, today = read_today(G, placements["current"], chosen)
    mark_shared(G, (m for m in machines(G) if G.nodes[m]["machine_type"] in chosen.shared))
    _check_rules(G, chosen)
    note_unusable_alternatives(G)
    if hall is not None:
        give_footprints(G)
        check_machines_fit(G, hall)
    return Study(G, chosen, today, first, hall, unused_alternatives)


def _remove_alternatives(G: nx.DiGraph) -> dict[str, str]:
    flexible = [node for node, data in G.nodes(data=True) if "alternatives" in data]
    if flexible:
        assume(G, [USUAL_TYPES_ONLY])
    return {node: G.nodes[node].pop("alternatives") for node in flexible}


def record_files(G: nx.DiGraph, **layouts: LayoutSource | None) -> None:
    """Add the given layouts to what the plant was read from. One that is no file has path ""."""
    if "source" not in G.graph:
        return
    record = {k: v for k, v in json.loads(G.graph["source"]).items() if k not in layouts}
    for role, layout in layouts.items():
        if layout is not None:
            record[role] = path_of(layout)
    G.graph["source"] = json.dumps(record, ensure_ascii=False)


def _check_rules(plant: nx.DiGraph, rules: Rules) -> None:
    """Raise with every contradiction that holds whatever the number and size of the cells.

    The plant has its shared machines and today's cells marked.
    """
    inventory, stated = take_inventory(plant, current_cell_names(plant)), each_rule(rules)
    check_type_names(rules, inventory.types)
    faults = [fault for rule in stated for fault in rule.contradictions(inventory, stated)]
    if rules.shared:
        faults += _shared_shortages(plant, rules)
    if faults:
        raise InfeasibleError(*faults)


def _shared_shortages(plant: nx.DiGraph, rules: Rules) -> Iterator[str]:
    shared = read_shared_problem(plant, each_rule(rules))
    work, room = least_work(shared, shared.units), capacity(shared, shared.units)
    for kind, (name, units) in enumerate(zip(shared.types, shared.units.tolist(), strict=True)):
        if exceeds(work[kind] / units, room[kind] / units):
            yield (
                f"Too few units for the load: the shared type '{name}' has {units}, and work for "
                f"{amount_beside(work[kind], units)}. Raise its units to "
                f"{max(units_for(work[kind]), units + 1)}, or its capacity; shared machines are "
                "never bought."
            )


def make_result(
    layout: nx.DiGraph,
    today: nx.DiGraph | None,
    run: Run,
    run_advice: Sequence[str] = (),
    **fields: Any,
) -> Result:
    """Return the result of any study. `run_advice` is about this run, not its layout."""
    if today is not None:
        store_today(layout, today)
    fields.setdefault("trace", tuple(run.trace))
    result = Result(
        layout, seconds=run.seconds, current=today, interrupted=run.ctrl_c.pressed, **fields
    )
    # Set afterwards, so that the advice and the result share the figures that they compute.
    object.__setattr__(result, "advice", (*run_advice, *layout_advice(result._comparison)))
    return result


def finish_solving(
    study: Study, run: Run, lower_bound: float = 0.0, limits: Problem | None = None
) -> Result:
    """Place the solved cells on the study's floor, if it has one, and return the checked result.

    If they do not fit, the `InfeasibleError` has the result without a floor plan. With `limits`,
    the cells are only the start of the search for moves.
    """
    layout, failure, run_advice = study.plant, None, list[str]()
    if study.has_floor_plan:
        floor = study.floor or Floor()
        if study.floor is not None:
            give_footprints(layout)  # to the machines that were bought
        try:
            share = proposals_share(layout, study.today)
            if study.today is not None and keeps_todays_places(study.rules, study.today):
                layout = _with_moves(study, study.today, floor, run, limits)
                run_advice = [] if study.floor else [_NO_HALL]
            elif place_on_floor(layout, floor, study.today, run, cells_are_new=True, share=share):
                run_advice = rearrange_today(layout, study.today, run)
            else:
                run_advice = [_STOPPED]
        except InfeasibleError as error:
            failure, run_advice = (
                error,
                [Advice("These cells have no floor plan.", fault) for fault in error.faults],
            )
    check_layout(layout)
    result = make_result(layout, study.today, run, run_advice, lower_bound=lower_bound)
    if failure and study.floor is not None:
        failure.result = result
        raise failure
    return result


def _with_moves(
    study: Study, today: nx.DiGraph, floor: Floor, run: Run, limits: Problem | None
) -> nx.DiGraph:
    """Place the moves. Cells that are already chosen yield to the start only if they do not fit."""
    if limits is None and study.start is not None:
        with suppress(InfeasibleError):
            return relocated(study.plant, today, floor, run)
    return relocated(study.plant, today, floor, run, limits, study.start)
