"""Run every public function on awkward graphs, and fail where a stated limit breaks.

The limits are those of docs/errors-and-limits.md. This needs Linux. In what it prints,
"Growth" is the cost of ten times the nodes, and "Wait" the longest time for which
Ctrl-C would go unheard. `benchmarks.graphs` defines the graphs.
"""

import argparse
import importlib
import sys
from itertools import chain

from asv_benchmarks.limits.survey import Survey
from asv_benchmarks.support import report


def main() -> None:
    parser = argparse.ArgumentParser(f"python -m {__package__}", description=__doc__)
    parser.add_argument(
        "--small", action="store_true", help="small graphs, and no limits on time"
    )
    parser.add_argument(
        "--only",
        default="",
        help="a pattern for 'function, shape', 'hard' or 'oversized'",
    )
    args = parser.parse_args()
    # Each run is a fork, and should not pay for imports.
    for module in "pandas", "pygraphviz", "scipy.optimize", "scipy.sparse.csgraph":
        importlib.import_module(module)
    survey = Survey(not args.small, args.only)
    report.show([["Work", "Graph", "Time", "Growth", "Memory", "Growth", "Wait"]])
    report.show(survey.shapes())
    if not args.small:
        report.show([["Work", "Input", "Outcome", "Time", "Memory", "Wait"]])
        report.show(chain(survey.hard_cases(), survey.oversized_input()))
    sys.exit("\n".join(survey.faults) or None)


if __name__ == "__main__":
    main()
