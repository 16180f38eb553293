"""What the kernel compiles to, whichever processor runs the tests."""

import os
import re
import subprocess
import sys

import llvmlite.binding as llvm
import numba
import numpy as np
import pytest

from meegfc import orthogonalized_correlation
from meegfc.connectivity import _kernel, _lanes

WIDEST = "zmm" if _lanes.N_LANES == 16 else "ymm"


@pytest.fixture(scope="module")
def inner_loop():
    """The inner loop as LLVM text."""
    options = {k: v for k, v in _kernel._fast_sums.targetoptions.items() if k != "nopython"}
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}  # numba's, for this machine
    options["_nrt"] = False  # and so are its reference counts
    function = numba.njit(**options)(_kernel._fast_sums.py_func)
    parts, index = numba.float32[:, :, :, ::1], numba.int64
    function.compile((numba.float32[:, ::1], index, parts, index, parts, index, index))
    return function.inspect_llvm(function.signatures[0])


def assembly(text, triple, processor):
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    try:
        machine = llvm.Target.from_triple(triple).create_target_machine(processor, opt=3)
    except RuntimeError:
        pytest.skip(f"This build of llvmlite cannot compile for {triple}.")
    module = llvm.parse_assembly(re.sub(r'"target-(cpu|features)"="[^"]*"', "", text))
    module.triple, module.data_layout = triple, str(machine.target_data)
    return machine.emit_assembly(module)


@pytest.mark.parametrize(
    ("triple", "processor", "exponent", "multiply_add"),
    [
        ("x86_64-linux-gnu", "haswell", r"vcvtdq2ps\s+%ymm", r"vfmadd\d+ps.*%ymm"),
        ("x86_64-linux-gnu", "znver4", rf"vcvtdq2ps\s+%{WIDEST}", rf"vfmadd\d+ps.*%{WIDEST}"),
        ("aarch64-linux-gnu", "neoverse-n1", r"cvtf\s+v\d+\.4s", r"fmla\s+v\d+\.4s"),
    ],
    ids=["AVX2", "AVX-512", "ARM"],
)
def test_the_loop_is_vectorised(inner_loop, triple, processor, exponent, multiply_add):
    code = assembly(inner_loop, triple, processor)
    assert re.search(exponent, code)
    assert len(re.findall(multiply_add, code)) >= 8
    assert "gather" not in code


def test_nothing_in_it_belongs_to_one_processor(inner_loop):
    assert f"fmul contract <{_lanes.N_LANES} x float>" in inner_loop
    assert not re.search(r"llvm\.(x86|aarch64)|call .*\basm\b", inner_loop)


def test_the_plainest_processor_gives_the_same(tmp_path):
    z = np.random.default_rng(0).normal(size=(37, 600)).view(complex)
    np.save(tmp_path / "z.npy", z)
    script = """
import numpy as np
from meegfc.connectivity import _kernel, envelope
assert _kernel.N_LANES == 8
np.save("r.npy", envelope.orthogonalized_correlation(np.load("z.npy")))
"""
    plainest = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run(
        [sys.executable, "-c", script], env=os.environ | plainest, cwd=tmp_path, check=True
    )
    np.testing.assert_allclose(
        np.load(tmp_path / "r.npy"), orthogonalized_correlation(z), atol=1e-5
    )


def test_it_is_compiled_once_for_all_inputs_and_processes(tmp_path):
    script = """
import numpy as np
from meegfc.connectivity import _kernel, envelope
z = np.random.default_rng(0).normal(size=(4, 60)).view(complex)
envelope.orthogonalized_correlation(z)
envelope.orthogonalized_seed_maps(z[:1, ::2], z[:, ::2].astype("F"), average="fisher")
stats = _kernel.add_sums.stats
print(stats.cache_misses.total(), stats.cache_hits.total())
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-c", script]
    first, second = (subprocess.check_output(command, env=environment, text=True) for _ in "12")
    assert (first.split(), second.split()) == (["1", "0"], ["0", "1"])
