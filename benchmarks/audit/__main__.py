"""Print each test's error rate and power, and each of the ledger's criteria on its control.

Fail if a test of `analyze` fires too often, or if a control does not reject its criterion.
"""

import argparse
import sys
import time

from benchmarks.audit import chapters, command, contrast, criteria, template
from benchmarks.audit.pool import Pool
from benchmarks.audit.rates import HEADER

PARTS = "template", "contrast", "simulation", "criteria"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.audit", description=__doc__)
    parser.add_argument(
        "--seed", type=int, default=4, help="take a new one after changing a method"
    )
    parser.add_argument("--people", type=int, default=100, help="for each null, 100 or more")
    parser.add_argument("--jobs", type=int, help="default: one per core")
    parser.add_argument("--only", choices=PARTS, help="one part of the audit")
    options = parser.parse_args()
    if options.people < 100 or options.seed < 0:
        parser.error("An audit takes at least 100 people, and a seed of zero or more.")

    start, reported, criteria_rows = time.perf_counter(), [], []
    if options.only in (None, "template"):
        print("\nThe template's error in MNE's sample subject\n", *template.rows(), sep="\n")
    if options.only in (None, "contrast"):
        reported += contrast.rates(options.seed, options.jobs)
        print("\nTests of a contrast, on real recordings\n", HEADER, *reported, sep="\n")
    if options.only in (None, "simulation"):
        pool = Pool(options.seed, options.people, options.jobs)
        reported += (simulated := list(command.rates(pool)))
        print("\nOther tests that analyze reports\n", HEADER, *simulated, sep="\n")
        print("\nThe level of the leakage null\n", *command.null_levels(pool), sep="\n")
        print("\nTests of the chapters\n", HEADER, sep="\n")
        for rate in chapters.rates(pool):
            print(rate, flush=True)
    if options.only in (None, "criteria"):
        criteria_rows = list(criteria.rows(options.seed, options.jobs))
        lines = map(criteria.line, criteria_rows)
        print("\nThe ledger's criteria on their controls\n", criteria.HEADER, *lines, sep="\n")
    print(f"\nThis took {(time.perf_counter() - start) / 60:.0f} minutes.")
    if failed := [rate.test for rate in reported if rate.too_high]:
        sys.exit(f"Too many false positives: {'; '.join(failed)}.")
    if failed := [r.claim.result for r in criteria_rows if r.verdict in ("agrees", "not run")]:
        sys.exit(f"No control rejects: {', '.join(failed)}.")


if __name__ == "__main__":
    main()
