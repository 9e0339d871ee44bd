"""A sketch inked with Schemdraw."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from iirsym.render.drawing import geometry
from iirsym.render.drawing.geometry import MARGIN, Block, Sketch
from iirsym.render.drawing.output import FONT_SIZE, POINTS_PER_INCH
from iirsym.render.drawing.text import measure

_LINE_WIDTH = 0.7
_DOT_RADIUS = 1.6
_ARROW_LENGTH = 5.5
_ARROW_WIDTH = 3.8
_DELAY = "$z^{-1}$"


def _load_schemdraw() -> Any:
    """Importing it makes Matplotlib settle on a backend, a choice that belongs to the caller."""
    settings: Any = matplotlib.rcParams
    backend = settings._get("backend")  # documented as stable; plain indexing would make the choice
    if not isinstance(backend, str):
        settings._set("backend", "agg")
    try:
        import schemdraw.dsp
        import schemdraw.elements
    finally:
        settings._set("backend", backend)
    return schemdraw


def diagram_figure(sketch: Sketch) -> Figure:
    schemdraw, box, scale = _load_schemdraw(), sketch.box, sketch.scale
    inches = scale / POINTS_PER_INCH
    figure = Figure(((box.width + 2 * MARGIN) * inches, (box.height + 2 * MARGIN) * inches))
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set_axis_off()
    axes.set_xlim(box.left - MARGIN, box.right + MARGIN)
    axes.set_ylim(box.bottom - MARGIN, box.top + MARGIN)

    drawing = schemdraw.Drawing(canvas=axes, color="black", lw=_LINE_WIDTH * scale, ls="-", fill=None)
    drawing.dwgparams.pop("bgcolor", None)  # the caller may have set a dark theme
    drawing.add_elements(_wiring(schemdraw, sketch), *(_symbol(schemdraw, b) for b in sketch.blocks))
    drawing.draw(show=False)

    # Schemdraw would place text by its own estimate of the size, not the one that the layout used.
    size = measure(_DELAY)
    offset = complex(size.width / 2, size.ascent / 2)
    texts = [(_DELAY, block.centre - offset) for block in sketch.blocks if block.kind == "delay"]
    for text, origin in texts + [(label.text, label.origin) for label in sketch.labels]:
        axes.text(origin.real, origin.imag, text, fontsize=FONT_SIZE * scale)
    return figure


def _xy(point: complex) -> tuple[float, float]:
    return point.real, point.imag


def _symbol(schemdraw: Any, block: Block) -> Any:
    """Schemdraw's symbols are one unit tall and anchored at their input."""
    if block.kind == "adder":
        element, length, height = schemdraw.dsp.Sum(), 2 * geometry.RADIUS, 2 * geometry.RADIUS
    elif block.kind == "delay":
        element, length, height = schemdraw.dsp.Square(), geometry.DELAY_WIDTH, geometry.DELAY_HEIGHT
    else:
        element, length, height = schemdraw.dsp.Amp(), geometry.TRIANGLE, geometry.TRIANGLE
    element.scalex(length / element.elmparams["drop"][0]).scaley(height)
    start = block.centre - block.heading * length / 2
    return element.at(_xy(start)).theta(math.degrees(cmath.phase(block.heading)))


def _arrowheads(sketch: Sketch) -> Iterator[tuple[complex, complex]]:
    """The tip and direction of each. A multiplier is its own arrowhead."""
    dots = set(sketch.dots)
    for wire in sketch.runs:
        start, (before, end) = wire.points[0], wire.points[-2:]
        way = (end - before) / abs(end - before)
        if wire.ends_on in ("adder", "delay") or (wire.ends_on is None and end not in dots):
            yield end, way
        elif end in dots and start not in dots and wire.starts_on is None:
            yield end - 7 * way, way


def _wiring(schemdraw: Any, sketch: Sketch) -> Any:
    element, segments = schemdraw.elements.Element(), schemdraw.segments
    heads = dict(_arrowheads(sketch))
    for wire in sketch.runs:
        *points, end = wire.points
        # The line stops inside its arrowhead, or it would blunt the tip.
        points.append(end - heads.get(end, 0) * _ARROW_LENGTH / 2)
        element.segments.append(segments.Segment([_xy(point) for point in points]))
    for tip, way in heads.items():
        fins = (tip - way * complex(_ARROW_LENGTH, side * _ARROW_WIDTH / 2) for side in (1, -1))
        element.segments.append(segments.SegmentPoly([_xy(tip), *map(_xy, fins)], fill="black", lw=0))
    for dot in sketch.dots:
        element.segments.append(segments.SegmentCircle(_xy(dot), _DOT_RADIUS, fill="black", lw=0))
    return element.at((0, 0)).theta(0)
