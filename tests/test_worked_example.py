import runpy
from dataclasses import replace

import cellgraph as cg
from tests.plants import ROOT


def test_the_sample_goes_from_departments_to_a_proposal(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = runpy.run_path(str(ROOT / "examples" / "from_departments_to_cells.py"))
    proposal, layout = example["proposal"], cg.read_layout("proposal")
    assert layout.nodes["Furnace#1"]["cell_name"] == "Finishing"
    assert layout.nodes["Inspection#1"]["shared"] == 1
    assert cg.violations(layout, rules=replace(example["rules"], max_load=0.85, balance=0.1)) == []
    (purchase,) = cg.bought_machines(layout)
    assert purchase.saves > 0
    assert proposal.intercell_flow < cg.intercell_flow(proposal.current) / 2
    assert len(cg.moved_machines(example["first_stage"].layout)) <= 6
