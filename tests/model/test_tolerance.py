"""`solve`, `evaluate` and the queries agree on what fits."""

import pytest

import cellgraph as cg


def lathes(usages, units):
    builder = cg.PlantBuilder().route("Pin", [("Lathe", usage) for usage in usages])
    return builder.machines("Lathe", units).build()


@pytest.mark.parametrize("method", ["fast", "paper", "exact"])
@pytest.mark.parametrize("size", [1, 2])
def test_a_rounding_slip_fits_everywhere(method, size):
    plant = lathes([0.6666667] * 3, units=2)
    assert cg.minimum_units(plant) == {"Lathe": 2}
    result = cg.solve(plant, cells=2, max_machines=size, method=method, flow_model="routed")
    assert cg.evaluate(plant, cg.partition(result.layout)).violations == ()


def test_more_than_a_slip_fits_nowhere():
    plant = lathes([0.66667] * 3, units=2)
    assert cg.minimum_units(plant) == {"Lathe": 3}
    with pytest.raises(cg.InfeasibleError, match=r"work for 2\.00001"):
        cg.solve(plant, cells=1)
    assert "work for 2.00001" in cg.evaluate(plant, [{"Lathe#1", "Lathe#2"}]).violations[0]


def test_whole_operations_get_the_same_tolerance():
    plant, whole = lathes([0.3333334] * 5, units=2), {"split_operations": False}
    result = cg.solve(plant, cells=2, max_machines=1, rules=whole)
    assert sorted(cg.machine_loads(result.layout).values()) == pytest.approx([2 / 3, 1])
