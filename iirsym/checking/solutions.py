"""The solutions that a page of work is held against."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Protocol

from iirsym.checking.comparing import NUMERIC_TROUBLE, Point
from iirsym.core import expr as e
from iirsym.core.errors import InputError
from iirsym.core.expr import Expr, Quantity
from iirsym.core.filter import Filter
from iirsym.core.worksheet import Worksheet
from iirsym.parsing.rational import to_filter


class Solvable(Protocol):
    @property
    def options(self) -> Any: ...
    def changed(self, **options: Any) -> Solvable: ...
    def solve(self, draft: bool = False) -> Worksheet: ...


@dataclass
class Solutions:
    """The problem solved at each order that the writer's values lead to."""

    problem: Solvable
    sheets: dict[int | None, Worksheet] = field(default_factory=dict)
    samples: dict[tuple[Expr, int], list[Point]] = field(default_factory=dict)

    def at(self, order: int | None = None) -> Worksheet:
        if order is not None and order == self.at().outputs.get("order"):
            order = None
        if order not in self.sheets:
            self.sheets[order] = (self.problem.changed(order=order) if order else self.problem).solve(
                draft=True
            )
        return self.sheets[order]


def as_filter(written: Expr, analog: bool) -> Filter | None:
    def known(node: Expr) -> Expr | None:
        return node.formula if isinstance(node, Quantity) and not node.needs and not node.symbolic else None

    try:
        return to_filter(e.rewrite(written, known), e.S if analog else e.DELAY)[0]
    except (InputError, *NUMERIC_TROUBLE):
        return None
