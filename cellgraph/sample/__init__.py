"""The sample plant: a made-up pump works, with today's departments, a rules file and a hall.

`examples/pump-works` is a copy.
"""

from pathlib import Path

FOLDER = Path(__file__).parent
PLANT = [FOLDER / "routings.csv", FOLDER / "machines.csv"]
TODAY = FOLDER / "today.csv"
RULES = FOLDER / "rules.toml"
FLOOR = FOLDER / "floor.toml"
