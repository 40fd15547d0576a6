"""The legend below a picture. This needs matplotlib."""

from __future__ import annotations

from typing import Any

from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.text import Text

from ._picture import Pen

_FONT = 8.5
# A wider figure will be looked at in reduced size, so its legend grows with it.
_PAGE_INCHES = 10


class _Sample:
    """Tells matplotlib how a pen, or a label, looks in a legend."""

    def legend_artist(self, legend: Any, key: Any, font: float, box: Any) -> Any:
        ends, y = (0, box.width), box.height / 2
        if isinstance(key, str):
            parts = [Text(box.width / 2, y, key, size=font, ha="center", va="center")]
        elif key.has_head:
            parts = [
                FancyArrowPatch(
                    *((x, y) for x in ends),
                    arrowstyle="-|>",
                    mutation_scale=1.3 * font,
                    color=key.color,
                    linewidth=key.width,
                    joinstyle="miter",
                    shrinkA=0,
                    shrinkB=0,
                )
            ]
        else:
            strokes = [(key.halo, 7), (key.color, key.width)]
            parts = [Line2D(ends, (y, y), color=c, lw=w) for c, w in strokes if c]
        for part in parts:
            box.add_artist(part)
        return parts[-1]


def add_legend(
    ax: Any, entries: list[tuple[Pen | str, str]], notes: list[str], may_grow: bool
) -> None:
    """Make room for it in the figure if that `may_grow`, and else in the axes."""
    figure = ax.figure
    font = _FONT * max(1, ax.bbox.width / figure.dpi / _PAGE_INCHES)
    legend = ax.legend(
        [key for key, _ in entries],
        [caption for _, caption in entries],
        handler_map={Pen: _Sample(), str: _Sample()},
        title="\n".join(notes) or None,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        alignment="left",
        fontsize=font,
        title_fontsize=font,
        handlelength=3,
        edgecolor="0.85",
    )
    width, height = legend.get_window_extent().size / figure.dpi + font / 72
    if figure.get_layout_engine() is not None:
        # Else the engine counts on the space below axes of a fixed shape, and cuts it.
        ax.set_anchor("S")
    if may_grow:
        old_width, old_height = figure.get_size_inches()
        figure.set_size_inches(max(old_width, width + 0.2), old_height + height)
    elif figure.get_layout_engine() is None:
        left, bottom, across, up = ax.get_position(original=True).bounds
        taken = min(height * figure.dpi / figure.bbox.height, up / 2)
        ax.set_position((left, bottom + taken, across, up - taken))
        # Setting a position takes the axes out of a later `tight_layout`.
        ax.set_in_layout(True)
