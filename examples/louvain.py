"""Louvain communities, scored beside cellgraph's cells.

Louvain needs the flow between machines, so operations must be allocated before it starts, and it
knows no limit on a cell's size. For a fair comparison its cells get the best allocation for them,
and cellgraph gets as many cells, none larger than Louvain's largest.
"""

from pathlib import Path

import networkx as nx

import cellgraph as cg

folder = Path(__file__).with_name("pump-works")
plant = cg.read_plant([folder / "routings.csv", folder / "machines.csv"])

allocated = plant.copy()
cg.allocate(allocated)
communities = nx.community.louvain_communities(cg.machine_graph(allocated), seed=0)
cells, size = len(communities), max(map(len, communities))

results = {
    "Louvain": cg.evaluate(plant, communities),
    "cellgraph": cg.solve(plant, cells=cells, max_machines=size),
}

print(f"{cells} cells of at most {size} machines")
for name, result in results.items():
    efficacy = cg.grouping_quality(result).grouping_efficacy
    print(
        f"{name}: {result.flow_inefficiency:.1%} of flow crosses, grouping efficacy {efficacy:.2f}"
    )
