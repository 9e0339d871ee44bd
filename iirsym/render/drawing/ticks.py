"""Tick labels that are complete in themselves: no offset or factor in a corner for a reader to miss."""

from __future__ import annotations

import math
from collections.abc import Sequence

from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator

from iirsym.render.drawing.text import measure


def tick_labels(values: Sequence[float]) -> list[str]:
    """For evenly spaced values, all with the same power of ten."""
    largest = max(map(abs, values), default=0.0)
    power = 0 if largest == 0 or 1e-3 <= largest < 1e5 else math.floor(math.log10(largest) + 1e-9)
    scaled = [value / 10.0**power for value in values]
    step = abs(scaled[1] - scaled[0]) if len(scaled) > 1 else 1.0
    places = next((k for k in range(12) if all(abs(round(v, k) - v) < step * 1e-3 for v in scaled)), 12)
    factor = rf"{{\times}}10^{{{power}}}" if power else ""
    return [f"${v:.{places}f}{factor}$" if round(v, places) else "$0$" for v in scaled]


def set_ticks(axis: Axis, length: float, integer: bool = False) -> None:
    """As many round values as an axis of about this length, in points, has room for."""
    low, high = axis.get_view_interval()
    slack = (high - low) * 1e-9
    for bins in range(10, 0, -1):
        locator = MaxNLocator(bins, steps=[1, 2, 5, 10], integer=integer, min_n_ticks=1 if integer else 2)
        values = [float(v) for v in locator.tick_values(low, high) if low - slack <= v <= high + slack]
        labels = tick_labels(values)
        room = max(measure(label).width for label in labels) + 10 if axis is axis.axes.xaxis else 0
        if len(values) < 2 or (values[1] - values[0]) / (high - low) * length >= max(room, 19):
            break
    axis.set_ticks(values, labels)
