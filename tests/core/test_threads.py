import os
import subprocess
import sys

from meegfc.core.threads import THREAD_LIMITS

SCRIPT = """
import numba, numpy as np
from meegfc.connectivity import _sums, envelope

asked, pool = [], _sums.ThreadPoolExecutor
_sums.ThreadPoolExecutor = lambda n: asked.append(n) or pool(n)
z = np.random.default_rng(0).normal(size=(4, 60)).view(complex)
envelope.orthogonalized_correlation(z)
try:
    print(asked[-1], numba.threading_layer())
except ValueError:
    print(asked[-1], "unstarted")
numba.set_num_threads(2)
envelope.orthogonalized_correlation(z)
print(asked[-1])
"""


def test_a_dask_workers_limit_holds_and_numbas_threads_are_left_unstarted():
    environment = {name: value for name, value in os.environ.items() if name not in THREAD_LIMITS}
    # A Dask worker sets the first, and knows nothing of the second.
    environment |= {"OMP_NUM_THREADS": "3", "NUMBA_NUM_THREADS": "8"}
    said = subprocess.check_output([sys.executable, "-c", SCRIPT], env=environment, text=True)
    assert said.split() == ["3", "unstarted", "2"]
