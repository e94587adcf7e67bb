"""The interface that programs see, as plain data.

To pin a release, run this file in its checkout and keep the output beside it:

    python -m tests.released.interface > tests/released/COMMIT.json
"""

import argparse
import dataclasses
import inspect
import json
from importlib import import_module

import cellgraph as cg
from cellgraph import cli, sample


def parameters(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def members(cls):
    """Return the fields, properties and methods that cellgraph itself gives a class."""
    own = [base for base in cls.__mro__ if base.__module__.startswith("cellgraph")]
    names = {name for base in own for name in vars(base) if not name.startswith("_")}
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls)}
    values = {name: getattr(cls, name, None) for name in sorted(names)}
    return {name: parameters(value) if callable(value) else [] for name, value in values.items()}


def public_name(value):
    if not inspect.isclass(value):
        return {"parameters": parameters(value), "members": {}, "bases": []}
    return {
        "parameters": parameters(value),
        "members": members(value),
        "bases": [base.__name__ for base in value.__mro__[1:]],
    }


def arguments(command):
    parser = argparse.ArgumentParser()
    import_module(f"cellgraph.cli.{command}").add_arguments(parser)
    return {
        name: {
            "values": action.nargs,
            "required": action.required,
            "default": repr(action.default),
            "choices": list(action.choices or ()),
        }
        for action in parser._actions
        for name in action.option_strings or [action.dest]
    }


def interface():
    return {
        "names": {name: public_name(getattr(cg, name)) for name in cg.__all__},
        "commands": {command: arguments(command) for command in cli.COMMANDS},
        "sample": [name for name in vars(sample) if name.isupper() and name[0] != "_"],
    }


if __name__ == "__main__":
    print(json.dumps(interface(), indent=1))
