"""The child process that runs Graphviz: DOT sources in, pictures out, both as JSON.

It is run as a script and imports nothing from cellgraph, so it starts quickly and never runs the
user's own main module again, as `multiprocessing` would.
"""

import base64
import json
import sys

FENCE = b"<cellgraph>"  # stands before and after the answer


def main() -> None:
    job = json.load(sys.stdin)
    sys.path.append(job["site"])
    import pygraphviz

    outputs = [
        pygraphviz.AGraph(string=source).draw(format=job["format"], prog=job["engine"])
        for source in job["sources"]
    ]
    answer = json.dumps([base64.b64encode(output).decode() for output in outputs])
    with open(1, "wb", closefd=False) as pipe:
        pipe.write(FENCE + answer.encode() + FENCE)


if __name__ == "__main__":
    main()
