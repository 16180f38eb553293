"""What the kernel compiles to, whichever processor runs the tests."""

import os
import re
import subprocess
import sys

import llvmlite.binding as llvm
import numba
import pytest
from packaging.version import Version

from meegfc.connectivity import _kernel


@pytest.fixture(scope="module")
def inner_loop():
    """The inner loop as LLVM text, before it is optimised for any processor."""
    options = {k: v for k, v in _kernel._fast_sums.targetoptions.items() if k != "nopython"}
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}  # numba's, for this machine
    function = numba.njit(**options)(_kernel._fast_sums.py_func)
    parts, index = numba.float32[:, :, ::1], numba.int64
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(numba.config, "LOOP_VECTORIZE", 0)
        function.compile((parts, index, parts, index, index, index))
    return function.inspect_llvm(function.signatures[0])


def assembly(text, triple, processor):
    if Version(numba.__version__) < Version("0.63"):
        pytest.skip("With this numba, a loop that is optimised a second time stays unvectorised.")
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    try:
        machine = llvm.Target.from_triple(triple).create_target_machine(processor, opt=3)
    except RuntimeError:
        pytest.skip(f"This build of llvmlite cannot compile for {triple}.")
    # Forget that this loop was left unvectorised.
    module = llvm.parse_assembly(re.sub(r", !llvm\.loop !\d+", "", text))
    module.triple, module.data_layout = triple, str(machine.target_data)
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_vectorization = True
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(module, builder)
    return machine.emit_assembly(module)


@pytest.mark.parametrize(
    ("triple", "processor", "exponent", "multiply_add"),
    [
        ("x86_64-linux-gnu", "haswell", r"vcvtdq2ps\s+%ymm", r"vfmadd\d+ps.*%ymm"),
        ("x86_64-linux-gnu", "znver4", r"vcvtdq2ps\s+%zmm", r"vfmadd\d+ps.*%zmm"),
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
    assert "fmul fast float" in inner_loop
    assert not re.search(r"llvm\.(x86|aarch64)|call .*\basm\b", inner_loop)


def test_it_is_compiled_once_for_all_inputs_and_processes(tmp_path):
    script = """
import numpy as np
from meegfc.connectivity import _kernel, envelope
z = np.random.default_rng(0).normal(size=(4, 60)).view(complex)
envelope.orthogonalized_correlation(z)
envelope.orthogonalized_seed_maps(z[:1, ::2], z[:, ::2].astype("F"), average="fisher")
stats = _kernel.fill_tile.stats
print(stats.cache_misses.total(), stats.cache_hits.total())
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-c", script]
    first, second = (subprocess.check_output(command, env=environment, text=True) for _ in "12")
    assert (first.split(), second.split()) == (["1", "0"], ["0", "1"])
