"""The compiled annealing of the relocation search."""
