"""Lays out points, lines, bars and rasters for SVG."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from submissions.core.ticks import short, ticks
from validators.quality.numbers import Array

LEFT, TOP = 60, 12
SHADES = 9


class Chart:
    """`x` and `y` are the values that must fit."""

    def __init__(
        self,
        title: str,
        x_label: str,
        y_label: str,
        x: Iterable[float],
        y: Iterable[float],
        *,
        wide: bool = False,
    ) -> None:
        self.title, self.x_label, self.y_label = title, x_label, y_label
        self.width, self.height = (900, 300) if wide else (450, 300)
        self.left, self.right, self.top, self.bottom = LEFT, self.width - 14, TOP, self.height - 44
        self.middle, self.half_height = (self.left + self.right) // 2, (self.top + self.bottom) // 2
        self._x, self._y = _span(x), _span(y)
        self.x_ticks = [(self.x_of(tick), short(tick)) for tick in ticks(*self._x, self.width // 75)]
        self.y_ticks = [(self.y_of(tick), short(tick)) for tick in ticks(*self._y, 6)]
        self.points: list[dict[str, Any]] = []
        self.lines: list[dict[str, Any]] = []
        self.bars: list[dict[str, Any]] = []
        self.links: list[dict[str, Any]] = []

    def x_of(self, value: float) -> float:
        return round(self.left + (self.right - self.left) * _share(value, self._x), 1)

    def y_of(self, value: float) -> float:
        return round(self.bottom - (self.bottom - self.top) * _share(value, self._y), 1)

    def run_leftward(self) -> None:
        """As chemical shifts do."""
        self._x = self._x[::-1]
        self.x_ticks = [(round(self.left + self.right - x, 1), label) for x, label in self.x_ticks]

    def name_columns(self, labels: Sequence[str]) -> None:
        """For groups that stand at 0, 1, 2 and so on."""
        longest = max((self.right - self.left) // (7 * len(labels)), 3)
        cut = (text if len(text) <= longest else text[: longest - 1] + "…" for text in labels)
        self.x_ticks = [(self.x_of(at), text) for at, text in enumerate(cut)]

    def add_point(
        self, x: float, y: float, series: int, label: str, url: str, *, is_marked: bool = False
    ) -> None:
        point = {"x": self.x_of(x), "y": self.y_of(y), "series": series, "label": label, "url": url}
        self.points.append(point | {"is_marked": is_marked})

    def add_line(self, pairs: Iterable[Sequence[float]], series: int, label: str) -> None:
        points = " ".join(f"{self.x_of(x)},{self.y_of(y)}" for x, y in pairs if math.isfinite(x + y))
        self.lines.append({"points": points, "series": series, "label": label})

    def add_bar(self, start: float, stop: float, height: float, series: int, label: str) -> None:
        x, y = self.x_of(start), self.y_of(height)
        size = {"width": round(self.x_of(stop) - x - 1, 1), "height": round(self.y_of(0) - y, 1)}
        self.bars.append({"x": x, "y": y, "series": series, "label": label, **size})

    def add_link(self, start: float, stop: float, label: str, url: str, *, is_marked: bool = False) -> None:
        """Over the whole height."""
        x = self.x_of(start)
        width = max(round(self.x_of(stop) - x, 1), 2)
        self.links.append({"x": x, "width": width, "label": label, "url": url, "is_marked": is_marked})


def _span(values: Iterable[float]) -> tuple[float, float]:
    finite = [float(value) for value in values if abs(value) < 1e100] or [0.0]
    low, high = min(finite), max(finite)
    room = (high - low) / 25 if high - low > 1e-9 * max(abs(high), 1e-20) else abs(high) / 10 or 1
    return low - room * bool(low), high + room


def _share(value: float, span: tuple[float, float]) -> float:
    return min(max((float(value) - span[0]) / (span[1] - span[0]), 0), 1)


def raster(shares: Array) -> dict[str, Any]:
    """One path for each shade. The cells are from 0 to 1, or NaN where there is nothing to draw."""
    paths = defaultdict(list)
    for y, row in enumerate(
        np.nan_to_num(np.rint(np.clip(shares, 0, 1) * (SHADES - 1)), nan=-1).astype(int).tolist()
    ):
        x = 0
        for shade, cells in groupby(row):
            length = len(list(cells))
            paths[shade].append(f"M{x} {y}h{length}v1h-{length}z")
            x += length
    drawn = {shade: "".join(parts) for shade, parts in paths.items() if shade >= 0}
    return {"height": shares.shape[0], "width": shares.shape[1], "paths": drawn, "shades": range(SHADES)}
