"""Measure on simulated data how often the statistical answers are right.

Rewrites the tables in docs/performance.md, and fails if a study misses its target.
"""

from asv_benchmarks.support.parts import Job, Part, chosen_jobs, parser_for, run_all

# The three parts that it serves run it once.
_CHECK_LEVELS = Job("studies.levels:check_quickly")

PARTS = {
    "coverage": Part(
        "how often intervals hold the true effect",
        Job("studies.coverage:run"),
        Job("studies.coverage:check_quickly"),
    ),
    "calibration": Part(
        "how often a posterior is right where it is sure",
        Job("studies.calibration:run"),
        Job("studies.calibration:check_quickly"),
    ),
    "fit": Part(
        "what check_graph costs, and whether a wrong posterior warns",
        Job("studies.fit:run"),
        Job("studies.fit:check_quickly"),
    ),
    "levels": Part(
        "how often check_graph refutes a right graph",
        Job("studies.levels:run", "levels"),
        _CHECK_LEVELS,
    ),
    "powers": Part(
        "how often check_graph refutes a wrong graph",
        Job("studies.levels:run", "powers"),
        _CHECK_LEVELS,
    ),
    "costs": Part(
        "what the check adds to a posterior, beside release 1.3",
        Job("studies.levels:run", "costs"),
        _CHECK_LEVELS,
    ),
}

if __name__ == "__main__":
    run_all(chosen_jobs(PARTS, parser_for(__package__, __doc__, PARTS).parse_args()))
