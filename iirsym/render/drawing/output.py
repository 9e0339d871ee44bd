"""The house style, and a finished figure as reproducible bytes."""

from __future__ import annotations

import hashlib
import io
import logging
import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Any, Literal

import matplotlib.style
from matplotlib.figure import Figure

Format = Literal["pdf", "svg", "png"]

POINTS_PER_INCH = 72
MAX_WIDTH = 6.3  # inches
MAX_HEIGHT = 8.3
FONT_SIZE = 9
PNG_DPI = 200

_STYLE: dict[Any, Any] = {
    "font.family": "cmr10",
    "font.size": FONT_SIZE,
    "mathtext.fontset": "cm",
    "axes.formatter.use_mathtext": True,  # cmr10 has no minus sign outside mathematics
    "axes.labelsize": FONT_SIZE + 1,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "xtick.minor.size": 1.5,
    "grid.color": "0.88",
    "grid.linewidth": 0.4,
    "hatch.linewidth": 0.4,
    "pdf.fonttype": 42,  # the default, Type 3, is blurred by some viewers and refused by some printers
    "svg.fonttype": "path",
    "svg.hashsalt": "iirsym",  # without a salt the ids are random
}
_NO_METADATA: dict[str, dict[str, Any]] = {
    "pdf": dict.fromkeys(("Creator", "Producer", "CreationDate")),
    "svg": dict.fromkeys(("Creator", "Date", "Format", "Type")),
    "png": dict.fromkeys(("Software",)),
}


@dataclass(frozen=True)
class Drawing:
    """A file's contents, and the size in inches at which to show it."""

    data: bytes
    width: float
    height: float


def house_style() -> AbstractContextManager[None]:
    """Our settings over Matplotlib's defaults. The caller's come back afterwards."""
    return matplotlib.style.context(["default", _STYLE])


def export(figure: Figure, format: Format, dpi: int) -> Drawing:
    if format not in _NO_METADATA:
        raise ValueError(f"cannot draw in the format {format!r}")
    file = io.BytesIO()
    with _quiet_fonts():
        figure.savefig(file, format=format, dpi=dpi, metadata=_NO_METADATA[format])
    data = _for_inlining(file.getvalue().decode()).encode() if format == "svg" else file.getvalue()
    width, height = map(float, figure.get_size_inches())
    # Only a label wider than the page leaves a figure too large.
    shrink = max(1.0, width / MAX_WIDTH, height / MAX_HEIGHT)
    return Drawing(data, round(width / shrink, 4), round(height / shrink, 4))


@contextmanager
def _quiet_fonts() -> Iterator[None]:
    """Embedding Matplotlib's own Computer Modern logs a warning about the dates in the font files."""

    def keep(record: logging.LogRecord) -> bool:
        return "timestamp" not in record.getMessage()

    logger = logging.getLogger("fontTools.ttLib.tables._h_e_a_d")
    logger.addFilter(keep)
    try:
        yield
    finally:
        logger.removeFilter(keep)


def _for_inlining(svg: str) -> str:
    """One `<svg>` element that can share a page: ids of its own, and no style sheet to leak out."""
    svg = re.sub(r"\s*<!--.*?-->|\s*<style.*?</style>", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    svg = svg.replace("<svg ", '<svg stroke-linejoin="round" ', 1)
    prefix = "f" + hashlib.sha256(svg.encode()).hexdigest()[:8]
    return re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}-", svg)
