"""The table that sums up a class's work."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass

from iirsym.core.steps import Page, Step, Table
from iirsym.render.text import printable

_VERDICTS = ("correct", "rounding", "carried", "wrong", "unreadable")


@dataclass(frozen=True)
class Row:
    """`fault` is the first mistake, or the error that stopped the check. It is empty for a pass."""

    file: str
    problem: str
    verdicts: tuple[str, ...]
    fault: str

    @property
    def counts(self) -> list[str]:
        return [str(self.verdicts.count(verdict)) for verdict in _VERDICTS]


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    cell = printable(cell)
    return "'" + cell if cell.lstrip().startswith(tuple("=+-@＝＋－＠")) else cell


def as_csv(rows: Sequence[Row]) -> bytes:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(["file", "problem", "passed", *_VERDICTS, "first fault"])
    for row in rows:
        writer.writerow(
            map(_as_text, [row.file, row.problem, "no" if row.fault else "yes", *row.counts, row.fault])
        )
    return buffer.getvalue().encode()


def as_page(rows: Sequence[Row]) -> Page:
    start = 0 if any(row.file for row in rows) else 1
    head = ("file", "problem", "sound", "carried", "wrong", "unread", "first fault")[start:]
    cells = (
        (
            row.file,
            row.problem,
            str(sum(map(int, row.counts[:2]))),
            *row.counts[2:],
            re.sub(r" \(\w+\)$", "", row.fault)[:60],
        )[start:]
        for row in rows
    )
    table = Table(tuple((name,) for name in head), tuple(tuple((cell,) for cell in row) for row in cells))
    title = f"{sum(not row.fault for row in rows)} of {len(rows)} passed"
    return Page("Summary of the marks", (), (Step("summary", title, (table,)),))


def unread_file(name: str, error: str) -> str:
    """The JSON entry for a file that could not be read."""
    return json.dumps({"id": None, "file": name, "error": {"message": error}})
