"""Prints measurements, and writes those that users need into the manual."""

import os
import platform
import re
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

DOCS = Path(__file__).resolve().parents[2] / "docs"

Cells = list[str]


class Target(NamedTuple):
    """A share that was measured in studies, and the bound that it must keep."""

    figure: str
    nodes: str
    value: float
    error: float
    bound: float
    is_ceiling: bool = False

    @property
    def is_met(self) -> bool:
        return self.value <= self.bound if self.is_ceiling else self.value >= self.bound

    def cells(self) -> Cells:
        return [self.figure, self.nodes, f"{self.value:.1%} ± {self.error:.1%}"]


def _rounded(value: float) -> str:
    """Two significant digits: more would only show the noise."""
    return f"{float(f'{value:.2g}'):,g}"


def ratio(value: float) -> str:
    return f"{_rounded(value)}×"


def duration(seconds: float) -> str:
    for unit, scale in ("s", 1), ("ms", 1e3):
        if seconds * scale >= 0.995:
            return f"{_rounded(seconds * scale)} {unit}"
    return f"{_rounded(seconds * 1e6)} µs"


def megabytes(size: float) -> str:
    return f"{_rounded(size / 1e6)} MB"


def machine() -> Cells:
    models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return [
        f"{models[0] if models else platform.machine()}, {os.cpu_count()} cores",
        platform.python_version(),
        *map(version, ("networkx", "cliquepicking", "igraph", "pgmpy")),
    ]


def show(rows: Iterable[Cells]) -> str:
    """Print each row as it comes, and return them all as Markdown."""
    body = ""
    for cells in rows:
        line = f"| {' | '.join(cells)} |\n"
        print(line, end="", flush=True)
        body += line
    return body


def fill(name: str, rows: Iterable[Cells]) -> None:
    """Replace the body of the table that follows the comment ``<!-- name -->``."""
    body = show(rows)
    page = DOCS / "performance.md"
    table = re.compile(rf"(<!-- {name} -->\n\n(?:\|.*\n){{2}})(?:\|.*\n)*")
    text, found = table.subn(lambda match: match[1] + body, page.read_text("utf-8"))
    if found != 1:
        raise LookupError(f"{page} has no table marked <!-- {name} -->.")
    page.write_text(text, "utf-8")


def fill_machine() -> None:
    fill("machine", [machine()])


def plot(leads: dict[str, float]) -> None:
    # Every measuring process imports this module.
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 0.26 * len(leads) + 1), layout="constrained")
    ax = figure.subplots()
    colors = ["C0" if lead >= 1 else "C3" for lead in leads.values()]
    bars = ax.barh(list(leads), [x - 1 for x in leads.values()], left=1, color=colors)
    ax.bar_label(bars, [ratio(lead) for lead in leads.values()], padding=3)
    ax.axvline(1, color="black", linewidth=0.8)
    ax.set(xscale="log", xlabel="cliquepicking's time ÷ ours")
    ax.set_xlim(min(1, *leads.values()) / 3, max(leads.values()) * 3)
    ax.xaxis.set_major_formatter("{x:g}×")
    ax.invert_yaxis()
    ax.spines[["top", "right"]].set_visible(False)
    figure.savefig(DOCS / "images" / "performance.png", dpi=110)
