"""What a meeting decides on, the same in the report, the terminal, a notebook and the workbook."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from cellgraph.model.floor.positions import parked_machines
from cellgraph.model.graph import ALLOCATED_BY_US, TODAYS_WORK, assumptions, doubts
from cellgraph.model.wording import counted
from cellgraph.queries.changes import bought_machines
from cellgraph.results.advice import Advice, fact_of
from cellgraph.results.decision.rows import Row, decision_rows
from cellgraph.results.decision.sentences import decision_sentences
from cellgraph.results.lead_time_wording import conditions_in_words, meaning_in_words

if TYPE_CHECKING:
    from cellgraph.results.result import Result


class Caution(NamedTuple):
    """A reason not to take the figures at their word."""

    heading: str
    facts: list[str]


class Decision(NamedTuple):
    """Plain words and rounded figures, with no flag or setting among them.

    Each of the `rows` has an entry for each of the plans' `titles`. `notes` say what the figures
    rest on, and `remarks` what else the meeting should know.
    """

    cautions: list[Caution]
    sentences: list[str]
    titles: list[str]
    rows: list[Row]
    notes: list[str]
    remarks: list[str]


def make_decision(result: "Result") -> Decision:
    """Return the decision on a result."""
    comparison = result._comparison
    is_given = not comparison.baselines and result.layout.graph.get("method") == "evaluate"
    return Decision(
        list(_cautions(result)),
        decision_sentences(result),
        ["This layout"] if is_given else [each.title for each in comparison.side_by_side],
        decision_rows(result),
        list(_notes(result)),
        [advice.fact for advice in result.advice if isinstance(advice, Advice)],
    )


def _cautions(result: "Result") -> Iterator[Caution]:
    comparison = result._comparison
    for whose, each in ("This plan", comparison), ("Today's plan", comparison.today):
        if each and comparison.plan and (parked := parked_machines(each.layout)):
            fact = f"It has {counted(len(parked), 'machine')} at made-up places."
            yield Caution(
                f"{whose} is not real, so its travel and floor area mean nothing.", [fact]
            )
    if found := doubts(result.layout):
        heading = "Check this first: the plant may not be read as it was meant."
        yield Caution(heading, list(map(fact_of, found)))
    if result.violations:
        heading = f"This layout has {counted(len(result.violations), 'fault')} to put right."
        yield Caution(heading, list(map(fact_of, result.violations)))
    if result.interrupted:
        yield Caution("The search was interrupted. This is the best layout that it had found.", [])


def _notes(result: "Result") -> Iterator[str]:
    layout, comparison = result.layout, result._comparison
    assumed = "\n".join(assumptions(layout))
    yield from (note for note in (*TODAYS_WORK, ALLOCATED_BY_US) if note in assumed)
    if comparison.plan and not comparison.todays_plan and comparison.today:
        yield "Today's places are not known, so neither are today's travel and floor area."
    if comparison.todays_plan and "rearranged" in comparison.baselines:
        yield (
            "“Today, rearranged” keeps today's departments, with the best places and sharing of "
            "work that we found: that much can be had without new cells."
        )
    if comparison.today and bought_machines(layout):
        yield "Only the proposal has the purchases, so part of its gain may be theirs."
    own = comparison.lead_time
    if not own.times:
        yield fact_of(own.fault)
    if comparison.today and comparison.today.lead_time.is_endless:
        yield f"Today: {fact_of(comparison.today.lead_time.fault)}"
    if own.times:
        yield f"{meaning_in_words(layout)} {conditions_in_words(layout)}"
        yield from own.times.warnings
