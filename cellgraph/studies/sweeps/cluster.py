"""Running on a Dask cluster. Dask is touched only here."""

import logging
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import ExitStack, contextmanager

from cellgraph.errors import CellgraphError, InputError

SECONDS_TO_CONNECT = 10

_RESUME = "With --out, the same command goes on from the points that are done."


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """Yield an executor for the scheduler at `address`. A lost worker's tasks go to others."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. In cellgraph\'s folder, run: pip install ".[dask]"'
        ) from None

    with ExitStack() as cleanup:
        # Dask and Tornado log tracebacks for the failures that are put into one sentence here.
        cleanup.callback(logging.disable, logging.root.manager.disable)
        logging.disable()
        try:
            client = Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler answers at {address} ({error}). Start one with "
                "`dask scheduler`, and give the address that it prints."
            ) from None
        try:
            if not client.nthreads():
                raise InputError(f"The cluster has no workers. Start one: dask worker {address}")
            yield client.get_executor(pure=False)
        except KilledWorker:
            raise CellgraphError(
                f"One point ended several workers in turn. Give them more memory. {_RESUME}"
            ) from None
        except CancelledError:
            raise CellgraphError(f"The scheduler at {address} was lost. {_RESUME}") from None
        finally:
            client.close()
