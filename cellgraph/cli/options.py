"""The options that the searching commands share."""

import argparse
import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cellgraph.errors import InputError

if TYPE_CHECKING:
    from cellgraph.model.rules.rule_set import RulesSource

FLOW_MODELS = ["proportional", "routed"]
CONDITIONS = {
    "move_time": (
        "TIME",
        "what a batch takes to another cell, waiting included: such as 4h, or a number in the "
        "tables' unit (default: 0)",
    ),
    "transfer_batch": ("PIECES", "the lot that is handed on inside a cell (default: the batch)"),
    "release_cv": ("CV", "how releases vary: 0 is steady, and 1 is random (default: 1)"),
    "process_cv": ("CV", "how a batch's time at a step varies (default: 0.5)"),
    "setup_factor": ("FACTOR", "multiplies the proposal's setups, and not today's (default: 1)"),
}


def add_decision_arguments(parser: argparse.ArgumentParser) -> None:
    """Add what `solve` and `sweep` take beyond the limits on cells."""
    parser.add_argument("--rules", type=Path, metavar="FILE", help="a TOML file of rules")
    add_current_argument(parser, "its cells keep their names")
    parser.add_argument(
        "--method",
        choices=["fast", "paper", "exact"],
        default="fast",
        help="the compiled search (default), the paper's procedure, or a search and then a proof",
    )
    parser.add_argument(
        "--flow-model",
        choices=FLOW_MODELS,
        default="proportional",
        help="whether a batch goes to any machine of its next step (proportional, the default), "
        "or is kept in its cell where possible (routed)",
    )


def add_current_argument(parser: argparse.ArgumentParser, effect: str) -> None:
    """Add `--current`, with a few words on what it does for this command."""
    forms = "a table of machine_type, cell and perhaps x and y, or a result folder"
    parser.add_argument(
        "--current", type=Path, metavar="FILE", help=f"today's layout: {forms} ({effect})"
    )


def add_load_arguments(parser: argparse.ArgumentParser, *, as_axis: bool = False) -> None:
    """Add the load rules. They take the place of those in the rules."""
    if as_axis:
        purpose = "the most load on a machine, or several to compare, such as 0.8,0.9,1"
        parser.add_argument("--max-load", type=_load_limits, metavar="LOADS", help=purpose)
    else:
        purpose = "the most load on a machine, such as 0.85 or 85%% (default: 1)"
        parser.add_argument(
            "--max-load", type=partial(_load_rule, "max_load"), metavar="LOAD", help=purpose
        )
    parser.add_argument(
        "--balance",
        type=partial(_load_rule, "balance"),
        metavar="LOAD",
        help="how far a machine's load may be from the mean of its type, such as 0.1 or 10%%",
    )


def add_moves_argument(parser: argparse.ArgumentParser) -> None:
    """Add `--max-moves`. It takes the place of the rule of that name."""
    purpose = "the most machines that move from where they stand in --current"
    parser.add_argument("--max-moves", type=whole_number, metavar="N", help=purpose)


def add_condition_arguments(parser: argparse.ArgumentParser) -> None:
    """Add a flag for each of the `Conditions`."""
    group = parser.add_argument_group("conditions for lead time")
    for name, (metavar, purpose) in CONDITIONS.items():
        flag, kind = f"--{name.replace('_', '-')}", partial(_condition, name)
        group.add_argument(flag, type=kind, metavar=metavar, help=purpose)


def condition_flags(args: argparse.Namespace) -> dict[str, Any]:
    """Return the conditions that are given."""
    return {name: value for name in CONDITIONS if (value := getattr(args, name)) is not None}


def _condition(name: str, text: str) -> Any:
    from cellgraph.model.conditions import Conditions

    value: float | str = text
    with suppress(ValueError):
        value = float(text)
    try:
        return getattr(Conditions.from_dict({name: value}), name)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def with_rule_flags(
    rules: "RulesSource", max_load: float | None = None, **flags: Any
) -> "RulesSource":
    """Return the rules with what the flags say, each by the name of its rule."""
    stated = {key: value for key, value in flags.items() if value is not None}
    if max_load is None and not stated:
        return rules
    from cellgraph.model.rules.rule_set import as_rules, with_max_load

    chosen = replace(as_rules(rules), **stated)
    return chosen if max_load is None else with_max_load(chosen, max_load)


def rule_flags(args: argparse.Namespace) -> dict[str, Any]:
    """Return the flags that stand for a rule and are given."""
    flags = {key: getattr(args, key) for key in ("max_load", "balance", "max_moves")}
    return {key: value for key, value in flags.items() if value is not None}


def _load_rule(key: str, text: str) -> float:
    from cellgraph.model.rules import Rules

    try:
        return getattr(Rules.from_dict({key: text}), key)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error).replace('"', "")) from None


def _load_limits(text: str) -> list[float]:
    return [_load_rule("max_load", piece) for piece in text.split(",")]


def add_floor_argument(parser: argparse.ArgumentParser, effect: str) -> None:
    """Add `--floor`, with a few words on what it does for this command."""
    parser.add_argument(
        "--floor", type=Path, metavar="FILE", help=f"a TOML file of the hall ({effect})"
    )


def add_search_arguments(parser: argparse.ArgumentParser, *, limit_on: str = "the search") -> None:
    """Add the options that steer a search and say where its result goes."""
    parser.add_argument(
        "--seed",
        type=whole_number,
        default=0,
        metavar="N",
        help="without --time-limit, the same seed gives the same layout (default: 0)",
    )
    parser.add_argument(
        "--time-limit",
        type=_seconds,
        metavar="SECONDS",
        help=f"the time for {limit_on} (default: an effort that suits the plant)",
    )
    parser.add_argument("--jobs", type=count, metavar="N", help="the cores to use (default: all)")
    parser.add_argument("--out", type=Path, metavar="DIR", help="write the results to this folder")
    parser.add_argument("--json", action="store_true", help="print one JSON object, and no more")


def settings_from(args: argparse.Namespace, *more: str) -> dict[str, Any]:
    """Return the shared options, and `more`, as the library's keyword arguments."""
    names = ("rules", "flow_model", "seed", "time_limit", "jobs", *more)
    return {name: getattr(args, name) for name in names}


def whole_number(text: str, least: int = 0) -> int:
    """Parse an option's value as a whole number from `least`."""
    if not text.strip().isdecimal() or int(text) < least:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least}")
    return int(text)


def count(text: str) -> int:
    """Parse an option's value as a whole number from 1."""
    return whole_number(text, least=1)


def _seconds(text: str) -> float:
    try:
        seconds = float(text.removesuffix("s"))
    except ValueError:
        seconds = math.nan
    if not 0 <= seconds < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds, such as 30")
    return seconds
