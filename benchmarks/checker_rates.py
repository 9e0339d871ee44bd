"""How often the checker is right about a simulated student's work (see tests/student).

    python benchmarks/checker_rates.py [--sheets N] [--seed S] [--show K]

Half of the sheets have no slip, and half have exactly one.
"""

from __future__ import annotations

import argparse
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain, zip_longest
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from student.marks import Outcome, described, trial

GROUPINGS: dict[str, Callable[[Any], str]] = {
    "overall": lambda sheet: "all",
    "task": lambda sheet: sheet.problem.kind,
    "slip": lambda sheet: sheet.slip,
    "digits": lambda sheet: str(sheet.habits.calculator.digits),
    "page": lambda sheet: sheet.kind,
    "convention": lambda sheet: sheet.habits.convention or "none",
}
OF_SLIPS = ("located", "charged_twice", "named_rightly", "named_wrongly")
HEADINGS = (
    "slip-free",
    "false alarm",
    "slips",
    "left out",
    "located",
    "over 1 wrong",
    "cause right",
    "cause wrong",
)


def share(outcomes: Sequence[Outcome], measure: str) -> str:
    return f"{sum(getattr(o, measure) for o in outcomes) / len(outcomes):.1%}" if outcomes else "-"


def row(label: str, cells: Sequence[object]) -> str:
    return f"{label:22}" + "".join(f"{cell:>13}" for cell in cells)


def print_tables(clean: list[Outcome], slipped: list[Outcome], excluded: list[Any]) -> None:
    for title, group in GROUPINGS.items():
        print("\n" + row(title.upper(), HEADINGS))
        left_out = Counter(map(group, excluded))
        for label in sorted({group(o.sheet) for o in clean + slipped} - {""}):
            good, bad = ([o for o in outcomes if group(o.sheet) == label] for outcomes in (clean, slipped))
            counts = [len(good), share(good, "false_alarm"), len(bad), left_out[label]]
            print(row(label, [*counts, *(share(bad, measure) for measure in OF_SLIPS)]))
    unchanged = sum(sheet.line is None for sheet in excluded)
    print(
        f"\nLeft out: {unchanged} slips that changed nothing on the page, and {len(excluded) - unchanged}"
        " whose first change was within the student's own rounding."
    )


def failures(clean: list[Outcome], slipped: list[Outcome]) -> list[tuple[str, Outcome]]:
    """One of each kind in turn, and last those that lack only a cause."""
    located = [o for o in slipped if o.located]
    kinds = [
        [("false alarm", o) for o in clean if o.false_alarm],
        [("not located", o) for o in slipped if not o.located],
        [("more than one wrong", o) for o in located if o.charged_twice],
        [("cause named wrongly", o) for o in located if o.named_wrongly and not o.charged_twice],
    ]
    unnamed = [("no cause named", o) for o in located if not o.cause and not o.charged_twice]
    return [*filter(None, chain.from_iterable(zip_longest(*kinds))), *unnamed]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--sheets", type=int, default=1000, help="how many sheets in all")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--show", type=int, default=0, metavar="K", help="print K failing sheets")
    arguments = parser.parse_args()
    clean, slipped, excluded = trial(arguments.seed, arguments.sheets // 2)
    for kind, outcome in failures(clean, slipped)[: arguments.show]:
        print(f"# ---- {kind}\n{described(outcome)}\n")
    print_tables(clean, slipped, excluded)


if __name__ == "__main__":
    main()
