"""The report on one layout: a page that opens offline and prints."""

from collections.abc import Mapping
from typing import Any

from cellgraph.errors import CellgraphError
from cellgraph.files import StrPath
from cellgraph.model.floor.positions import parked_machines
from cellgraph.model.graph import assumptions, doubts
from cellgraph.queries.titles import titles_key
from cellgraph.results.comparison import Baseline
from cellgraph.results.lead_time_wording import lead_time_sentences
from cellgraph.results.measures import has_telling_bound, measures_in_words
from cellgraph.results.result import Result
from cellgraph.results.tables.table import Table
from cellgraph.viz.diagrams.dot import dot_source
from cellgraph.viz.drawing import make_diagram, render_svg
from cellgraph.viz.pages import matrices, overview, settings
from cellgraph.viz.pages.charts import Chart, progress_chart
from cellgraph.viz.pages.floor import floor_section
from cellgraph.viz.pages.listings import listings
from cellgraph.viz.pages.placing import write_placing_page
from cellgraph.viz.pages.rendering import write_page
from cellgraph.viz.pages.routes import main_parts, route_data
from cellgraph.viz.scene import Scene


def write_report(result: Result, tables: Mapping[str, Table], path: StrPath) -> None:
    """Write the report on a result, given its `result_tables`."""
    if result._comparison.plan and parked_machines(result.layout):
        write_placing_page(result.layout, tables["floor"], path)
        return
    layout, scene = result.layout, Scene(result.layout)
    comparison = result._comparison
    today = comparison.today
    parts = main_parts(scene)
    write_page(
        "report.html.j2",
        path,
        name=scene.name,
        result=result,
        scene=scene,
        parts=parts,
        decision=result._decision,
        sketches=overview.sketches(comparison),
        lead_time=lead_time_sentences(comparison) if comparison.lead_time.times else [],
        measures=measures_in_words(result),
        faults=_faults(result),
        places=overview.places(scene),
        floor=floor_section(comparison, tables["floor"], parts) if comparison.plan else None,
        diagram=_diagram(scene, parts),
        matrix=matrices.block_matrix(scene, parts),
        flow_matrix=matrices.flow_matrix(scene),
        tables=listings(tables, layout),
        titles_key=titles_key(layout),
        progress=_progress(result, scene, today),
        assumptions=assumptions(layout),
        settings=settings.settings(result),
        command=settings.command(result),
        rules=settings.rules_file(layout),
        floor_file=settings.floor_file(layout),
    )


def _faults(result: Result) -> list[str]:
    """Return in full, with their cures, the faults that the first page only names."""
    lead_time = result._comparison.lead_time
    return [*doubts(result.layout), *result.violations, *[lead_time.fault] * lead_time.is_endless]


def _diagram(scene: Scene, parts: list[str]) -> dict[str, Any]:
    """Return the diagram's section. The rest of the report is worth having if Graphviz fails."""
    try:
        diagram = make_diagram(scene)
        svg = render_svg(diagram, dot_source(diagram, titled=False))
    except CellgraphError as error:
        return {"svg": None, "notes": [f"The diagram could not be drawn. {error}"]}
    return {"svg": svg, "notes": diagram.notes, "routes": route_data(scene, diagram, parts)}


def _progress(result: Result, scene: Scene, today: Baseline | None) -> Chart | None:
    if len(result.trace) < 2:
        return None
    if result.objective == "efficacy":
        return progress_chart(result.trace, result.seconds, "Grouping efficacy", {})
    if result.objective == "lead-time":
        return progress_chart(result.trace, result.seconds, "Lead time, in trial runs", {})
    levels = {} if today is None else {"today": today.intercell_flow}
    if has_telling_bound(result) and not result.proven_optimal:
        levels["lower bound"] = result.lower_bound
    return progress_chart(result.trace, result.seconds, f"Intercell flow ({scene.unit})", levels)
