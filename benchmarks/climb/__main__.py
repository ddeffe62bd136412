"""Search each rung, table, patch and expansion for the input at which it most underestimates its error.

    python -m benchmarks.climb [NAME ...] [--functions ...] [--fields 0 1 2] [--seed N] [--rounds N]

A name selects the subjects that start with it. The exit status is 1 if an estimate is too low or a result is wrong.
"""

import argparse
import sys
from collections import defaultdict

from .search import Finding, climb
from .subjects import FUNCTIONS, every_subject

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
parser.add_argument("names", nargs="*", default=[""])
parser.add_argument("--functions", nargs="+", default=[*FUNCTIONS, "by_name"], choices=[*FUNCTIONS, "by_name"])
parser.add_argument("--fields", nargs="+", type=int, default=range(3), help="real, complex z, complex parameters")
parser.add_argument("--seed", type=int, default=0)
parser.add_argument("--rounds", type=int, default=20, help="of up to 512 points, for each subject")
options = parser.parse_args()

findings: dict[str, dict[bool, list[Finding]]] = defaultdict(lambda: defaultdict(list))
faults = 0
for subject in every_subject():
    is_chosen = subject.function in options.functions and subject.field in options.fields
    if is_chosen and subject.name.startswith(tuple(options.names)):
        found = climb(subject, options.seed, options.rounds)
        findings[subject.name][subject.function.endswith("gradient")].append(found)
        label = f"{subject.name}, {subject.function}" + f", {subject.length} together" * (subject.length > 1)
        for size, what, point in (found.ratio, "estimate", found.point), (found.miss, "tolerance", found.missed):
            if size > 1:
                faults += 1
                print(f"{label}: {size:.3g} times its {what} at {point}", file=sys.stderr, flush=True)

print("| method | points judged | true over estimated error, at worst: values | partials |\n|---|--:|--:|--:|")
for name, groups in findings.items():
    judged = sum(found.judged for group in groups.values() for found in group)
    worst = [max((x.ratio for x in groups[kind] if x.judged), default=None) for kind in (False, True)]
    print(f"| {name} | {judged:,} |", *("|" if x is None else f"{x:.2g} |" for x in worst))
sys.exit(int(faults > 0))
