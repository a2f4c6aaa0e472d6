"""Jobs on a Dask cluster. Workers only turn jobs into records, so they need no file of the client's."""

import time
from collections.abc import Iterator

from distributed import Client, KilledWorker, as_completed

from . import _native
from ._errors import InternalError

TASK_SECONDS = 0.5
"""Quick jobs are grouped into tasks of about this length, since a task costs the scheduler a millisecond."""
LARGEST_TASK = 256
TASKS_PER_THREAD = 4
LEAST_TASKS = 32
"""In flight even on a cluster with no worker yet, so that an adaptive one grows."""


def work(jobs: list[str], options: str, version: str) -> tuple[list[str], float]:
    """The records, and the seconds that each took."""
    if version != _native.VERSION:
        raise InternalError(f"a worker has hyperzeta {_native.VERSION}, and the client has {version}")
    start = time.perf_counter()
    return _native.run_jobs(jobs, options), (time.perf_counter() - start) / len(jobs)


def lines(client: Client, run: _native.Run, options: str) -> Iterator[str]:
    """The records of the run's jobs, as they finish. Dask itself redoes the tasks of a worker that is lost."""
    finished = as_completed(loop=client.loop)
    running = {}
    size, threads, counted, fatal = 1, 0, -float("inf"), 0

    def submit(jobs: list[str]) -> None:
        future = client.submit(work, jobs, options, _native.VERSION, pure=False)
        running[future] = jobs
        finished.add(future)

    try:
        while True:
            if time.monotonic() > counted + 5:
                threads, counted = sum(client.nthreads().values()), time.monotonic()
            window = max(LEAST_TASKS, TASKS_PER_THREAD * threads)
            while len(running) < window and (jobs := run.take_jobs(size, threads)):
                submit(jobs)
            if not running:
                break
            future = next(finished)
            jobs = running.pop(future)
            try:
                records, seconds = future.result()
            except KilledWorker:
                # One job may be what kills its workers, so each of the task's is tried alone.
                fatal += len(jobs) == 1
                for job in jobs if len(jobs) > 1 else []:
                    submit([job])
                continue
            size = max(1, min(2 * size, LARGEST_TASK, int(TASK_SECONDS / max(seconds, 1e-6))))
            yield from records
    finally:
        for future in running:
            future.release()
    if fatal:
        raise InternalError(f"{fatal} of the jobs lost every worker that tried them, so they have no record yet")
