"""The pieces of matplotlib that a routed picture needs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.patches import ConnectionStyle
from matplotlib.path import Path


class Along(ConnectionStyle.Arc3):  # type: ignore[misc]
    """Leads an arrow through given points."""

    def __init__(self, points: Sequence[Any], transform: Any) -> None:
        super().__init__()
        self._points = points
        self._transform = transform

    def connect(self, start: Any, end: Any) -> Any:
        """As quadratic curves, which are all that matplotlib puts a head on."""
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
