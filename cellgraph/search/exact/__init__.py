"""The exact method: mixed-integer models, the solvers that take them, and quick bounds."""
