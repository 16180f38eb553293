"""Time jobs beside their peers, and print a Markdown table. Fail if any results disagree."""

import argparse
import os
import platform
import sys
import time
import traceback
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context

from threadpoolctl import threadpool_info

from benchmarks.harness import HEADER, run

#: The functions of each module. Each yields rows, and runs in a process of its own.
JOBS = {
    "envelope": ["correlation", "more_samples", "more_signals"],
    "hipp": ["subject"],
    "hubs": ["planted"],
    "betweenness": ["dense_graph"],
    "beamformer": ["filters"],
    "states": ["windows", "permutations", "search"],
    "contrast": ["hundred_people"],
    "rpdc": ["given_order", "order_search"],
    "attenuation": ["paper_size", "more_subjects"],
    "topographies": ["coherency"],
    "simulation": ["subject"],
    "fem": ["template_head", "spheres"],
    "analyze": ["short", "longer", "hour_of_meg", "more", "null", "start"],
    "book": ["whole", "slowest_chapters"],
    "papers": [
        "hipp",
        "siems",
        "siems_highest_carrier",
        "muthuraman",
        "coquelet",
        "huang",
        "finite_elements",
    ],
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"of {', '.join(JOBS)}; or one job: states.search")
    parser.add_argument(
        "--cpu", action="store_true", help="on a busy machine: count CPU time, on one thread"
    )
    options = parser.parse_args()
    jobs = [(module, function) for module in JOBS for function in JOBS[module]]
    if unknown := set(options.names) - {*JOBS, *map(".".join, jobs)}:
        parser.error(f"There is no benchmark {min(unknown)!r}. Choose from {', '.join(JOBS)}.")
    if options.names:
        jobs = [job for job in jobs if {job[0], ".".join(job)} & set(options.names)]

    threads = 1 if options.cpu else min(2, os.cpu_count() or 1)
    for library in "OMP", "OPENBLAS", "MKL", "NUMBA":
        os.environ[f"{library}_NUM_THREADS"] = str(threads)
    os.environ["BENCHMARK_CLOCK"] = clock = "cpu" if options.cpu else "wall"
    processor = import_module("llvmlite.binding").get_host_cpu_name()
    processor += "".join(f", BLAS for {each.get('architecture')}" for each in threadpool_info()[:1])
    print(f"{platform.system()}, {platform.machine()} ({processor}), {threads} thread(s), ", end="")
    print(f"{clock} time. Only the book uses real data.\n\n{HEADER}", flush=True)

    start, failed = time.perf_counter(), []
    for job in jobs:
        try:
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                process.submit(run, *job).result()
        except Exception:  # the other jobs are still worth their time
            traceback.print_exc()
            failed.append(".".join(job))
    print(f"\nThis took {(time.perf_counter() - start) / 60:.1f} minutes.")
    if failed:
        sys.exit(f"Failed: {', '.join(failed)}.")


if __name__ == "__main__":
    main()
