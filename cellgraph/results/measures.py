"""What an analyst wants beside the decision: exact figures, and how near the best they are."""

from collections.abc import Iterator

from cellgraph.model.graph import flow_unit
from cellgraph.model.wording import amount, counted, length, percent
from cellgraph.results.result import Result

# A bound further below the cut than this says more about the bound than about the layout.
WIDEST_TELLING_GAP = 0.25

_OTHER_MODEL = {
    "proportional": ("routed", "where a dispatcher keeps batches in their cell if possible"),
    "routed": ("proportional", "where batches go to any machine of their next step"),
}


def measures_in_words(result: Result) -> list[str]:
    """Return the sentences, those on the objective first."""
    sentences = [*(_efficacy(result) if result.objective == "efficacy" else ()), *_flow(result)]
    if plan := result._comparison.plan:
        doors = f", {length(plan.door_travel)} at the doors" if plan.door_flows else ""
        sentences.append(f"Rectilinear travel: {length(plan.travel)} between machines{doors}.")
    return sentences


def has_telling_bound(result: Result) -> bool:
    """Tell whether the lower bound is near enough to the cut to be worth showing."""
    near = (1 - WIDEST_TELLING_GAP) * result.intercell_flow
    return not result.violations and 0 < near <= result.lower_bound


def _efficacy(result: Result) -> Iterator[str]:
    ones, exceptions, voids, efficacy = result.grouping
    yield (
        f"Grouping efficacy: {percent(efficacy, 2)}, with {counted(ones, 'one')}, "
        f"{counted(exceptions, 'exceptional element')} and {counted(voids, 'void')}."
    )
    if result.proven_optimal:
        yield "Proven optimal: no layout has more than 100%."
    elif result.layout.graph.get("method") != "evaluate":
        yield "This is the best that the search found, and is not proven to be the greatest."


def _flow(result: Result) -> Iterator[str]:
    graph, cut, unit = result.layout.graph, result.intercell_flow, flow_unit(result.layout)
    flows = f"{amount(cut)} of {amount(result.total_flow)} {unit}"
    aim = "" if result.objective == "flow" else ", which was not the aim"
    yield f"Intercell flow{aim}: {flows} ({percent(result.flow_inefficiency, 1)})."
    if result.objective == "efficacy":
        return
    other, meaning = _OTHER_MODEL[graph.get("flow_model", "proportional")]
    if (figure := amount(result._other_flows[f"intercell_flow_{other}"])) != amount(cut):
        yield f"In the {other} flow model, {meaning}: {figure}."
    if shared := result._other_flows["shared_flow"]:
        yield f"To and from shared machines, counted apart: {amount(shared)} {unit}."
    if graph.get("method") == "evaluate":
        return
    if result.proven_optimal:
        yield "Proven optimal: no layout within these limits has less."
    elif has_telling_bound(result):
        bound, gap = amount(result.lower_bound), percent(1 - result.lower_bound / cut, 1)
        yield f"No layout has less than {bound}, so at most {gap} is left to gain."
    elif graph.get("method") == "exact":
        yield "This layout is not proven optimal."
