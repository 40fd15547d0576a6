"""A command that is made of parts, each of which runs in a process of its own.

So no part sees the imports, the warning filters or the peak memory of another, and a
part needs only its own peers installed.
"""

import argparse
import multiprocessing
import pkgutil
from typing import NamedTuple


class Job:
    """A call of ``"module:function"``, whose module is imported only when it runs."""

    def __init__(self, function: str, *args: object) -> None:
        self._function = function
        self._args = args

    def __call__(self) -> None:
        pkgutil.resolve_name(f"asv_benchmarks.{self._function}")(*self._args)


class Part(NamedTuple):
    """`small` is the quick check that ``--small`` runs in place of `full`."""

    summary: str
    full: Job
    small: Job | None = None
    is_default: bool = True


def parser_for(
    package: str, description: str, parts: dict[str, Part]
) -> argparse.ArgumentParser:
    lines = ["parts (those with * run only if --only names them):"]
    for name, part in parts.items():
        lines.append(f"  {name + '*' * (not part.is_default):15}{part.summary}")
    parser = argparse.ArgumentParser(
        f"python -m {package}",
        description=description,
        epilog="\n".join(lines),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "--only",
        nargs="*",
        choices=parts,
        default=[name for name, part in parts.items() if part.is_default],
        metavar="PART",
        help="run these parts",
    )
    parser.add_argument(
        "--small", action="store_true", help="run quick checks, and rewrite nothing"
    )
    return parser


def chosen_jobs(parts: dict[str, Part], args: argparse.Namespace) -> dict[str, Job]:
    jobs: dict[str, Job] = {}
    for name in args.only:
        job = parts[name].small if args.small else parts[name].full
        if job is None:
            print(f"== {name} has no quick check, and is left out")
        elif job not in jobs.values():
            jobs[name] = job
    return jobs


def run_all(jobs: dict[str, Job]) -> None:
    """Run every job, and fail at the end if any of them failed."""
    failed = []
    for name, job in jobs.items():
        print(f"== {name}", flush=True)
        process = multiprocessing.get_context("spawn").Process(target=job)
        process.start()
        process.join()
        if process.exitcode:
            failed.append(name)
    if failed:
        raise SystemExit(f"These parts failed: {', '.join(failed)}.")
