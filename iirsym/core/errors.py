"""The one error type, and the limits that input is held to."""

from __future__ import annotations

import difflib
from collections.abc import Iterable

MAX_FORMULA_LENGTH = 10_000
MAX_NESTING = 100
MAX_ORDER = 100
MAX_DEGREE = 200
MAX_SYMBOLIC_DEGREE = 12
MAX_NUMBER_DIGITS = 1_000
MAX_MAGNITUDE = 1_000  # decimal exponent, either sign
MAX_DIGITS = 1_000
MAX_PROBLEMS = 5_000
MAX_FILE_BYTES = 10_000_000
MAX_WORK_LINES = 1_000


class InputError(ValueError):
    """Input that iirsym cannot work with. The text names the place and the cause."""

    def __init__(
        self, cause: str, key: str | None = None, column: int | None = None, problem: str | None = None
    ) -> None:
        super().__init__(cause, key, column, problem)
        self.cause = cause
        self.key = key
        self.column = column
        self.problem = problem

    def __str__(self) -> str:
        parts = (("problem", self.problem), ("key", self.key), ("column", self.column))
        place = ", ".join(f"{kind} {value}" for kind, value in parts if value is not None)
        return f"{place}: {self.cause}" if place else self.cause

    def located(self, key: str | None = None, problem: str | None = None) -> InputError:
        """The same error, with the parts of its place that were unknown filled in."""
        return InputError(self.cause, self.key or key, self.column, self.problem or problem)


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_lower = {choice.lower(): choice for choice in choices}
    found = difflib.get_close_matches(word[:80].lower(), by_lower, n=1, cutoff=cutoff)
    return by_lower[found[0]] if found else None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest valid word, or nothing."""
    found = nearest(word, choices)
    return f" Did you mean '{found}'?" if found else ""


def quoted(value: object) -> str:
    """User input for a message: in quotes, on one line, and short."""
    text = "".join(c if c.isprintable() else " " for c in str(value)[:200])
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"
