"""What it takes to make a layout again: its settings, its rules, and the command."""

import json
import os
import shlex
import subprocess
from collections.abc import Collection
from typing import Any

import networkx as nx

from cellgraph.model.conditions import stored_conditions
from cellgraph.model.floor.hall import stored_floor
from cellgraph.model.rules import stored_rules
from cellgraph.model.wording import option_words
from cellgraph.results.result import Result

METHODS = {
    "fast": "the compiled search",
    "paper": "the procedure of Xambre and Vilarinho (2003)",
    "exact": "the compiled search, then an exact solver",
    "evaluate": "a given layout, scored with no machine moved",
}
OBJECTIVES = {
    "lead-time": "lead-time: the least mean lead time, and not the least flow",
    "efficacy": "efficacy: the greatest grouping efficacy, and not the least flow",
}
FLOW_MODELS = {
    "proportional": "a batch goes to any machine of the next step, in proportion to the shares",
    "routed": "a batch stays in its cell whenever the shares allow",
}
GIVEN_LAYOUTS = ("current", "start")
DEFAULTS = {"method": "fast", "flow_model": "proportional"}


def settings(result: Result) -> dict[str, str]:
    """Return the limits and settings that a result records, in words."""
    graph = result.layout.graph
    return _known(
        {
            "Objective": OBJECTIVES.get(result.objective),
            "Most cells": graph.get("cells"),
            "Most machines in a cell": graph.get("max_machines"),
            **search_settings(result.layout),
            "Time taken": f"{result.seconds:.1f} s" if result.seconds else None,
        }
    )


def search_settings(layout: nx.DiGraph) -> dict[str, str]:
    """Return how a layout was searched for, in words."""
    graph = layout.graph
    method, flow_model = graph.get("method"), graph.get("flow_model", "proportional")
    return _known(
        {
            "Method": f"{method}: {METHODS[method]}" if method in METHODS else method,
            "Flow model": f"{flow_model}: {FLOW_MODELS[flow_model]}",
            "Seed": graph.get("seed"),
            "Time limit": f"{graph['time_limit']:g} s" if "time_limit" in graph else None,
        }
    )


def rules_file(layout: nx.DiGraph, but: Collection[str] = ()) -> str:
    """Return the text of a rules file with the layout's rules."""
    rules = stored_rules(layout).to_dict()
    return "\n".join(f"{key} = {_toml(value)}" for key, value in rules.items() if key not in but)


def floor_file(layout: nx.DiGraph) -> str:
    """Return the text of a floor file with the layout's floor, if it has one."""
    if "floor" not in layout.graph:
        return ""
    floor = stored_floor(layout)
    values = {"aisle": floor.aisle, "walkway": floor.walkway} | floor.to_dict()
    return "\n".join(f"{key} = {_toml(value)}" for key, value in values.items())


def command(result: Result) -> str:
    """Return the command that repeats a run, or "" if its input did not all come from files."""
    graph = result.layout.graph
    source = json.loads(graph.get("source", "{}"))
    if not source.get("files") or "method" not in graph:
        return ""
    verb = "evaluate" if graph["method"] == "evaluate" else "solve"
    given_layouts = ("current",) if verb == "evaluate" else GIVEN_LAYOUTS
    if "" in map(source.get, given_layouts):
        return ""
    options = {key: graph.get(key) for key in ("objective", "cells", "max_machines", "method")}
    if verb == "evaluate":
        options = {"layout": "layout.json"}
    options |= {key: source[key] for key in given_layouts if key in source}
    options |= {key: graph.get(key) for key in ("flow_model", "seed", "time_limit")}
    options |= stored_conditions(result.layout).to_dict()
    reading = sorted(source.keys() - {"files", "columns", *GIVEN_LAYOUTS})
    options |= {key: source.get(key) for key in (*reading, "columns")}
    options["rules"] = "rules.toml" if rules_file(result.layout) else None

    given = {key: value for key, value in options.items() if value != DEFAULTS.get(key)}
    words = ["cellgraph", verb, *source["files"], *option_words(given)]
    floor = ["--floor", "floor.toml"] if "floor" in graph else []
    if "arranged" not in graph:
        return _joined(words + floor)
    arranged = {key: value for key, value in json.loads(graph["arranged"]).items() if value}
    then = ["cellgraph", "arrange", "result", *floor, *option_words(arranged)]
    return f"{_joined([*words, '--out', 'result'])}\n{_joined(then)}"


def _joined(words: list[str]) -> str:
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _known(values: dict[str, Any]) -> dict[str, str]:
    return {name: str(value) for name, value in values.items() if value is not None}


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_toml(k)} = {_toml(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    # JSON's strings, numbers and booleans are TOML's too.
    return json.dumps(value, ensure_ascii=False)
