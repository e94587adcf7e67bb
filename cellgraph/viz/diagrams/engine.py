"""Running the Graphviz that pygraphviz bundles, in a child process that may hang or crash."""

import base64
import json
import subprocess
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from cellgraph.errors import CellgraphError
from cellgraph.viz.diagrams.graphviz_worker import FENCE

# Graphviz needs a second or two for the largest picture. The rest is for a busy computer, and for
# the first look at its fonts.
TIME_LIMIT = 30.0
WORKER = Path(__file__).with_name("graphviz_worker.py")
CURE = "Try the 'cells' view, or write a .dot file."


def run_graphviz(sources: Sequence[str], engine: str, output_format: str) -> list[bytes]:
    """Return Graphviz's output for each DOT source."""
    if not sources:
        return []
    package = find_spec("pygraphviz")
    if package is None or package.origin is None:
        raise CellgraphError("Drawing needs pygraphviz. Run: pip install 'pygraphviz>=2'")
    job = {
        "sources": list(sources),
        "engine": engine,
        "format": output_format,
        # The child does not inherit additions to sys.path, which notebooks often make.
        "site": str(Path(package.origin).parent.parent),
    }
    try:
        child = subprocess.run(
            # -P keeps this folder's modules from shadowing the standard library's.
            [sys.executable, "-P", str(WORKER)],
            input=json.dumps(job).encode("ascii"),
            capture_output=True,
            timeout=TIME_LIMIT,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired:
        raise CellgraphError(f"Graphviz did not finish in {TIME_LIMIT:g} s. {CURE}") from None
    except OSError as error:
        raise CellgraphError(f"Cannot start Python to run Graphviz: {error}.") from error
    if child.returncode:
        lines = child.stderr.decode(errors="replace").strip().splitlines()
        reason = lines[-1] if lines else f"status {child.returncode}"
        raise CellgraphError(f"Graphviz failed ({reason}). {CURE}")
    # A site's start-up script may print before the answer, and after it.
    answer = child.stdout.partition(FENCE)[2].partition(FENCE)[0]
    return [base64.b64decode(output) for output in json.loads(answer)]
