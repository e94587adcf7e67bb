import ast
import inspect
import re
from pathlib import Path

import pytest

import cellgraph as cg
from tests.plants import ROOT


def test_type_checkers_see_the_names_that_python_does():
    tree = ast.parse(Path(cg.__file__).read_text(encoding="utf-8"))
    exported = [node.asname for node in ast.walk(tree) if isinstance(node, ast.alias)]
    assert sorted(filter(None, exported)) == cg.__all__


@pytest.mark.parametrize("name", cg.__all__)
def test_a_public_name_is_documented(name):
    value = getattr(cg, name)
    assert value.__name__ == name
    assert inspect.isclass(value) or ">>>" in value.__doc__
    assert f"`{name}`" in (ROOT / "docs" / "python.md").read_text(encoding="utf-8")


def public_functions():
    for name in cg.__all__:
        value = getattr(cg, name)
        if not inspect.isclass(value):
            yield pytest.param(value, id=name)
            continue
        for method, function in inspect.getmembers(value, callable):
            own = [base for base in value.__mro__ if base.__module__.startswith("cellgraph")]
            if any(method in vars(base) for base in own) and not method.startswith("_"):
                yield pytest.param(function, id=f"{name}.{method}")


@pytest.mark.parametrize("function", list(public_functions()))
def test_a_docstring_has_every_parameter_what_is_returned_and_an_example(function):
    heading = r"^(\w+)\n-+\n"
    _, *parts = re.split(heading, inspect.getdoc(function), flags=re.MULTILINE)
    sections, signature = (
        dict(zip(parts[::2], parts[1::2], strict=True)),
        inspect.signature(function),
    )
    described = re.findall(r"^\*?(\w[\w, ]*) :", sections.get("Parameters", ""), re.MULTILINE)
    named = {name for names in described for name in names.split(", ")}
    assert named == set(signature.parameters) - {"self"}
    assert ("Returns" in sections) == (signature.return_annotation is not None)
    assert ">>>" in sections["Examples"]
