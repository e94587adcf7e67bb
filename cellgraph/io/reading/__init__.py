"""Reading plants and layouts: grids of cells, then recognised tables, then the graph."""
