"""The methods, a folder each, and the arrays and the first feasible plan that they share."""
