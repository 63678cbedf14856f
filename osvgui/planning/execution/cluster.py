"""Send the planner's tasks to a Dask scheduler that the user names."""

import sys
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager
from importlib import metadata

from osvgui.model.errors import InputError

_PATIENCE_S = 4


@contextmanager
def connect(address: str) -> Iterator[Executor]:
    """An executor on the cluster. Dask runs a lost worker's tasks again, so losing one costs only time."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        how = "this bundle has none" if getattr(sys, "frozen", False) else "install osvgui with its `cluster` extra"
        raise InputError(f"a scheduler needs Dask distributed: {how}") from None
    try:
        client = Client(address, timeout=_PATIENCE_S, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error}); expected is tcp://HOST:8786") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE_S)
        except TimeoutError:
            raise InputError(f"the Dask scheduler at {address} has no workers") from None
        ours = metadata.version("osvgui")
        for worker, version in client.run(metadata.version, "osvgui", on_error="return").items():
            if version != ours:
                raise InputError(f"the Dask worker at {worker} needs osvgui {ours} installed")
        try:
            yield client.get_executor(pure=False)
        except (CancelledError, KilledWorker) as error:
            raise InputError(f"the Dask cluster at {address} was lost during the run ({error!r})") from None
