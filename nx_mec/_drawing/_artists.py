"""The parts of a picture that import matplotlib: routed edges, and the legend."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import ConnectionStyle, FancyArrowPatch
from matplotlib.path import Path
from matplotlib.text import Text

from ._picture import Legend, Pen


class Along(ConnectionStyle.Arc3):  # type: ignore[misc]
    """Leads an arrow through given points."""

    def __init__(self, points: Sequence[Any], transform: Any) -> None:
        super().__init__()
        self._points = points
        self._transform = transform

    def connect(self, start: Any, end: Any) -> Any:
        """The route as quadratic curves, the only kind that gets an arrowhead."""
        points = self._transform.transform(self._points)
        points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
        vertices = np.repeat(points, 2, axis=0)[:-1]
        vertices[1::2] = (points[:-1] + points[1:]) / 2
        return Path(vertices, [Path.MOVETO] + [Path.CURVE3] * (len(vertices) - 1))


class ToScale(Artist):  # type: ignore[misc]
    """Keeps text and lines at their size in the layout, however large the axes are."""

    zorder = -1

    def __init__(self, texts: list[Any], lines: list[Any]) -> None:
        super().__init__()
        self.set_in_layout(False)
        self._sizes = [(text.set_fontsize, text.get_fontsize()) for text in texts]
        self._sizes += [(line.set_linewidth, line.get_linewidth()) for line in lines]
        for text in texts:
            text.set_in_layout(False)
            if arrow := getattr(text, "arrow_patch", None):
                self._sizes.append(
                    (partial(_set_head, text), arrow.get_mutation_scale())
                )
            if frame := arrow or text.get_bbox_patch():
                self._sizes.append((frame.set_linewidth, frame.get_linewidth()))
        self._scale = 1.0

    def draw(self, renderer: Any) -> None:
        (left, _), (right, _) = self.axes.transData.transform([(0, 0), (1, 0)])
        scale = (right - left) / renderer.points_to_pixels(1)
        if not math.isclose(scale, self._scale, rel_tol=1e-3):
            self._scale = scale
            for set_size, size in self._sizes:
                set_size(size * scale)


def _set_head(annotation: Any, size: float) -> None:
    annotation.arrowprops["mutation_scale"] = size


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


def add_legend(ax: Any, entries: Legend, notes: list[str], may_grow: bool) -> None:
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
