"""Running jobs on a Dask cluster whose workers see the same files."""

from collections.abc import Generator, Sequence
from typing import Any

from .._base import Listener, RadarDaqError, warning
from ._job import ImageJob, Outcome, run_job
from ._local import CRASHED

CONNECT_TIMEOUT_S = 10


def run_on_cluster(
    jobs: Sequence[ImageJob], scheduler: str, listener: Listener
) -> Generator[Outcome | None, None, None]:
    """Yield outcomes as they finish. The scheduler gives a lost worker's jobs to the others."""
    distributed = _distributed()
    try:
        # A client that is given a malformed address stalls the program's exit.
        distributed.comm.get_address_host_port(scheduler)
        client = distributed.Client(scheduler, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RadarDaqError(
            f"No Dask scheduler answers at {scheduler} ({error}). Give the address that "
            "`dask scheduler` prints, as in tcp://127.0.0.1:8786."
        ) from error
    with client:
        if not client.nthreads():
            listener(warning(f"The scheduler at {scheduler} has no workers yet. Waiting for one."))
        futures = {client.submit(run_job, job, pure=False): job for job in jobs}
        for future in distributed.as_completed(futures, loop=client.loop):
            job = futures.pop(future)
            if future.cancelled():
                raise RadarDaqError(
                    f"Lost the scheduler at {scheduler}. What is finished is kept: run the same "
                    "command again."
                )
            try:
                outcome = future.result()
            except distributed.KilledWorker:
                outcome = job.failed(f"{job.recording}: {CRASHED}.")
            except Exception as error:
                outcome = job.failed(f"{job.recording}: the cluster reports {error!r}.")
            yield outcome


def _distributed() -> Any:
    try:
        import distributed
    except ImportError as error:
        raise RadarDaqError(
            "--scheduler needs Dask. Install it with: pip install 'radar-daq[cluster]'"
        ) from error
    return distributed
