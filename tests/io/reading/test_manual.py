"""The examples in "Your data" are read as the page says."""

import re

import pytest

import cellgraph as cg
from tests.io.reading.files import moves, write_texts
from tests.plants import ROOT

TOTAL_FLOWS = {
    "One row per step": 24,
    "Alternative machines": 1500,
    "The machine in a lookup table": 1200,
    "A production log": 2,
    "Demand in its own table": 1200,
    "A bill of materials": 300,
    "One row per part": 2700,
    "A route in one cell": 2700,
    "Operations and flows": 24,
    "A from-to chart": 56,
    "An incidence matrix": 5,
}


@pytest.mark.parametrize("shape", TOTAL_FLOWS)
def test_each_shape_on_the_page_is_a_plant(shape, tmp_path):
    page = (ROOT / "docs" / "your-data.md").read_text(encoding="utf-8")
    section = page.partition(f"### {shape}\n")[2].partition("\n##")[0]
    tables = re.findall(r"```csv\n(.*?)```", section, re.DOTALL)
    write_texts(tmp_path, **{f"table{number}": text for number, text in enumerate(tables)})
    assert cg.total_flow(cg.read_plant(tmp_path, capacity=6000)) == TOTAL_FLOWS[shape]


RECIPES = (ROOT / "docs/mapping.md").read_text(encoding="utf-8").split("\n### ")[1:]


@pytest.mark.parametrize("recipe", RECIPES, ids=lambda recipe: recipe.partition("\n")[0])
def test_each_recipe_for_a_mapping_works(recipe, tmp_path):
    for name, text in re.findall(r"```(?:csv (\S+)|toml)\n(.*?)```", recipe, re.S):
        (tmp_path / (name or "mapping.toml")).write_text(text, encoding="utf-8")
    plant = cg.read_plant(tmp_path / "mapping.toml")
    assert moves(plant) == {"Saw>Lathe": 1}
    assert "doubts" not in plant.graph
