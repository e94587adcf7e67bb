"""The first stage of reading: files and frames become grids of cells."""
