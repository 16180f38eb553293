"""How much of the machine this process may use."""

import os
import sys

THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)


def available_cores() -> int:
    """The cores that this process may use, which on a cluster is fewer than the machine has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def own_threads() -> int:
    """This process's share of the cores, which the user, a pool or a Dask worker has set."""
    # OpenMP allows a list, with a number for each level of nesting.
    texts = [os.environ.get(f"{name}_NUM_THREADS", "").split(",")[0] for name in ("OMP", "NUMBA")]
    limits = [int(text) for text in texts if text.isdecimal() and int(text)]
    # numba.set_num_threads starts numba's own threads. Asking it before that would start them,
    # which warns beside an old TBB and is unsafe before a fork.
    if getattr(sys.modules.get("numba.np.ufunc.parallel"), "_is_initialized", False):
        limits.append(sys.modules["numba"].get_num_threads())
    return min(limits, default=available_cores())
