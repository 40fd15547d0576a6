"""Measure nx_mec beside its peers, and rewrite the figures in docs/performance.md.

Fails if two sides give different answers, or if a part misses its target. The parts
that serve only maintainers print their tables and rewrite nothing.
"""

import platform
from pathlib import Path

from asv_benchmarks.support.parts import Job, Part, chosen_jobs, parser_for, run_all


def _printed_races(table: str, summary: str) -> Part:
    full = Job("peers.races:show_table", table)
    small = Job("peers.races:check_quickly", table)
    return Part(summary, full, small, is_default=False)


PARTS = {
    "cliquepicking": Part(
        "counting, sampling and listing, beside cliquepicking",
        Job("peers.races:fill_cliquepicking"),
        Job("peers.races:check_quickly", "cliquepicking"),
    ),
    "others": Part(
        "other jobs, beside NetworkX, pgmpy, gadjid, pyAgrum and ciflypy",
        Job("peers.races:fill_others"),
        Job("peers.races:check_quickly", "others"),
    ),
    "scale": Part("time and memory on large input", Job("peers.growth:fill_scale")),
    "learning": Part(
        "discover and bootstrap, beside flopsearch and gies",
        Job("peers.learning:run"),
        Job("peers.learning:check_quickly"),
    ),
    "threads": Part(
        "two threads beside one; needs free-threaded Python",
        Job("peers.threads:run"),
        is_default=False,
    ),
    "doors": _printed_races("doors", "calls from igraph and with backend="),
    "overheads": _printed_races("overheads", "each feature beside a simpler call"),
    "dowhy": _printed_races("dowhy", "DoWhy with the backend and without; needs DoWhy"),
    "growth": Part(
        "time and memory on more shapes of graph",
        Job("peers.growth:show_families"),
        is_default=False,
    ),
    "passes": Part(
        "growth beside plain passes over the graph",
        Job("peers.growth:show_passes"),
        is_default=False,
    ),
    "paper": Part(
        "the paper's table", Job("peers.growth:show_paper_table"), is_default=False
    ),
    "release-1.0": Part(
        "entropies, beside release 1.0",
        Job("peers.races:show_entropies"),
        is_default=False,
    ),
    "release-1.2": Part(
        "work that has no peer, beside release 1.2",
        Job("peers.release_speed:run"),
        Job("peers.release_speed:check_quickly"),
        is_default=False,
    ),
}


def main() -> None:
    parser = parser_for(__package__, __doc__, PARTS)
    parser.add_argument("--graphs", type=Path, help="a folder of chordal .gr files")
    parser.add_argument(
        "--networks", type=Path, help="a folder of .json files with nodes and arcs"
    )
    parser.add_argument(
        "--rows",
        metavar="PATTERN",
        help="only print the comparisons that match a regular "
        "expression, such as 'mec_size, igraph, dag-10$', and rewrite nothing",
    )
    args = parser.parse_args()
    if platform.system() != "Linux":
        parser.error("the memory measurements need Linux")
    if args.small and (args.graphs or args.networks or args.rows):
        parser.error("--small does not go with --graphs, --networks or --rows")
    if args.graphs and not any(args.graphs.glob("*.gr*")):
        parser.error(f"{args.graphs} has no .gr files")
    if args.networks and not any(args.networks.glob("*.json")):
        parser.error(f"{args.networks} has no .json files")
    if args.rows:
        return run_all({"rows": Job("peers.races:show_rows", args.rows)})
    jobs = chosen_jobs(PARTS, args)
    if args.graphs:
        jobs["graphs"] = Job("peers.races:fill_files", args.graphs)
    if args.networks:
        jobs["networks"] = Job("peers.races:fill_networks", args.networks)
    run_all(jobs)


if __name__ == "__main__":
    main()
