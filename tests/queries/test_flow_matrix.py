import pytest
from hypothesis import given
from scipy import sparse

import cellgraph as cg
from tests.plants import layouts


@given(layouts())
def test_the_matrix_holds_all_flow_and_gives_the_cut(layout):
    matrix, labels = cg.machine_flow_matrix(layout)
    assert isinstance(matrix, sparse.sparray)
    cell = [layout.nodes[machine]["cell"] for machine in labels]
    cut = sum(flow for (i, j), flow in matrix.todok().items() if cell[i] != cell[j])
    assert matrix.sum() == pytest.approx(cg.total_flow(layout))
    assert cut == pytest.approx(cg.intercell_flow(layout))
