"""Every plant that a test reads from files is read again through its written mapping."""

import itertools
import os
from functools import partial

import networkx as nx
import pytest

import cellgraph as cg
from cellgraph.io.reading import plants
from cellgraph.io.reading.mapping import is_mapping_file


@pytest.fixture(autouse=True)
def read_again_through_the_mapping(monkeypatch, tmp_path_factory):
    read_plant, numbers = cg.read_plant, itertools.count()
    folder = tmp_path_factory.mktemp("mappings")

    def read_twice(source, **options):
        paths = source if isinstance(source, list) else [source]
        if not all(isinstance(p, str | os.PathLike) and not is_mapping_file(p) for p in paths):
            return read_plant(source, **options)
        file = folder / f"{next(numbers)}.toml"
        with monkeypatch.context() as patch:
            patch.setattr(plants, "read", partial(plants.read, mapping_to=file))
            plant = read_plant(source, **options)
        again = read_plant(file)
        assert list(again.nodes(data=True)) == list(plant.nodes(data=True)), file.read_text()
        assert nx.to_dict_of_dicts(again) == nx.to_dict_of_dicts(plant), file.read_text()
        assert (again.name, again.graph["flow_unit"]) == (plant.name, plant.graph["flow_unit"])
        return plant

    monkeypatch.setattr(cg, "read_plant", read_twice)
