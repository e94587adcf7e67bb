"""Makes `tests` mean ours in a child process. Ciw installs a package of that name too."""

from pathlib import Path

__path__ = [str(Path(__file__).parents[1])]
