"""Running many independent tasks: in this process, in local ones, or on a Dask cluster.

A task that fails, or that kills its process, does not stop the others.
"""

import multiprocessing
import os
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from queue import SimpleQueue
from typing import Any, NamedTuple, TypeVar

from meegfc._version import __version__
from meegfc.core.errors import InputError
from meegfc.core.threads import THREAD_LIMITS, available_cores

T = TypeVar("T")

_DIED = (
    "Its process was killed, for lack of memory or by a crash in a library. Use fewer --jobs or "
    "less data, or save the input in another format."
)
# Figures and warnings are global to a process, and a Dask worker may have several threads.
_ONE_AT_A_TIME = threading.Lock()


class Failure(NamedTuple):
    """What a task gives in place of its result."""

    reason: str


def check_jobs(jobs: int | None) -> None:
    if jobs is not None and jobs < 1:
        raise InputError(f"--jobs must be at least 1, but got {jobs}.")


def run_tasks(
    tasks: Mapping[str, Callable[[], T]],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    apart: bool = False,
) -> Iterator[tuple[str, T | Failure]]:
    """Yield each task's name and outcome as it finishes. The tasks must be picklable.

    With one job they run in this process, unless they are to be kept `apart` from it.
    """
    check_jobs(jobs)
    workers = min(jobs or available_cores(), len(tasks))
    if scheduler and tasks:
        yield from _on_cluster(tasks, scheduler)
    elif workers > 1 or (apart and tasks):
        yield from _in_processes(tasks, workers)
    else:
        yield from ((name, _attempt(task)) for name, task in tasks.items())


def _attempt(task: Callable[[], T], version: str = __version__) -> T | Failure:
    if version != __version__:
        return Failure(
            f"A worker has meegfc {__version__}, not {version}. Install the same on all."
        )
    try:
        with _ONE_AT_A_TIME:
            return task()
    except InputError as error:
        return Failure(str(error))
    except Exception as error:  # whatever it is, the other tasks' results are still wanted
        return Failure(f"Unexpected {type(error).__name__}: {error}")


def _in_processes(tasks: Mapping[str, Callable[[], T]], workers: int) -> Iterator[tuple[str, Any]]:
    def new_process() -> ProcessPoolExecutor:
        threads = max(1, available_cores() // workers)
        return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _prepare, (threads,))

    # A pool for each process, because one death breaks a whole pool.
    idle: SimpleQueue[ProcessPoolExecutor] = SimpleQueue()
    for _ in range(workers):
        idle.put(new_process())

    def hand_over(task: Callable[[], T]) -> T | Failure:
        process = idle.get()
        try:
            return process.submit(_attempt, task).result()
        except BrokenProcessPool:
            process = new_process()
            return Failure(_DIED)
        finally:
            idle.put(process)

    waiters = ThreadPoolExecutor(workers)
    try:
        names = {waiters.submit(hand_over, task): name for name, task in tasks.items()}
        for future in as_completed(names):
            yield names[future], future.result()
    finally:
        waiters.shutdown(cancel_futures=True)
        while not idle.empty():
            idle.get().shutdown()


def _prepare(threads: int) -> None:
    """Share the cores, before NumPy is imported, and end this process if its parent is killed."""
    os.environ.update(dict.fromkeys(THREAD_LIMITS, str(threads)))

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


def _on_cluster(tasks: Mapping[str, Callable[[], T]], address: str) -> Iterator[tuple[str, Any]]:
    import distributed  # slow to import

    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler must be the address of a running Dask scheduler, but there is none at "
            f"{address}. Start one with `dask scheduler`, and use the address that it prints."
        ) from error
    with client:
        if not client.nthreads():
            print("Waiting for a Dask worker to join.", flush=True)
        names = {
            client.submit(_attempt, task, __version__, pure=False): name
            for name, task in tasks.items()
        }
        # Dask itself hands the task of a worker that dies to another.
        for future in distributed.as_completed(names, loop=client.loop):
            try:
                outcome = future.result()
            except distributed.KilledWorker:
                outcome = Failure(_DIED)
            except Exception as error:  # the scheduler has gone, or a worker lacks the package
                outcome = Failure(
                    f"The cluster could not run it ({type(error).__name__}: {error})."
                )
            yield names[future], outcome
