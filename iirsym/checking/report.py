"""What a check found, as data."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from iirsym.core.expr import Expr
from iirsym.core.steps import Block, Text

Verdict = Literal["correct", "rounding", "carried", "wrong", "unreadable"]
SOUND = ("correct", "rounding")


@dataclass(frozen=True)
class Line:
    """`read` is the claim as it was understood. `cause` is a code; `step` is the id of the step to read."""

    number: int
    name: str
    text: str
    verdict: Verdict
    message: Text = ()
    remarks: Text = ()  # how the line was read, where there was a choice
    read: tuple[Expr, ...] = ()
    expected: tuple[Expr, ...] = ()
    cause: str = ""
    step: str = ""


@dataclass(frozen=True)
class Marked:
    question: tuple[Block, ...]
    lines: list[Line]
    conventions: list[Text] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        """Every line was read and is sound, and there is at least one."""
        return bool(self.lines) and all(line.verdict in SOUND for line in self.lines)
