"""Filling the cache with the subjects of a simulated cohort, side by side."""

import os
import warnings
from collections.abc import Callable, Iterable

from meegfc.core.cache import Arrays, cached, is_cached
from meegfc.core.progress import progress
from meegfc.core.settings import cache_dir
from meegfc.core.threads import own_threads

#: The kind, the key and the computation that `cached` takes. It must be picklable.
Entry = tuple[str, object, Callable[[], Arrays]]

_MOST_PROCESSES = 4  # each holds a subject, of about a gigabyte at the book's scale


def prefill(entries: Iterable[Entry]) -> None:
    """Compute the missing entries in further processes, if this one has cores to spare."""
    missing = [entry for entry in entries if not is_cached(*entry[:2])]
    if (n_processes := min(own_threads(), len(missing), _MOST_PROCESSES)) < 2:
        return
    # Unlike Python's own pools, joblib's do not run the caller's script again.
    from joblib import Parallel, delayed, parallel_config

    with parallel_config("loky", inner_max_num_threads=1, idle_worker_timeout=5):
        work = (delayed(_fill)(str(cache_dir()), entry) for entry in missing)
        finished = Parallel(n_processes, return_as="generator")(work)
        for heard in progress(finished, "Subjects", len(missing)):
            for warning in heard:
                warnings.warn(warning, stacklevel=2)


def _fill(folder: str, entry: Entry) -> list[Warning | str]:
    """Returns the warnings, which are for the caller's filters to judge."""
    os.environ["MEEGFC_CACHE"] = folder  # a process may be left from a call with another
    with warnings.catch_warnings(record=True) as heard:
        cached(*entry)
    return [warning.message for warning in heard]
