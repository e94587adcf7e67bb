import time

import pytest

from cellgraph.search.options import SearchOptions
from cellgraph.studies.run import Run


@pytest.mark.parametrize(
    ("limit", "getting_ready", "counted"), [(5, 0.5, 0.5), (1, 0.5, 0.15), (60, 25, 1), (0, 25, 0)]
)
def test_loading_kernels_counts_against_the_limit_and_compiling_does_not(
    monkeypatch, limit, getting_ready, counted
):
    now = [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    run = Run(SearchOptions(time_limit=limit))
    with run.off_the_clock():
        now[0] += getting_ready
    assert run.clock.seconds == pytest.approx(counted)
