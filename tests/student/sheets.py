"""What a simulated student hands in, with a label that says where the slip is."""

import json
import random
from dataclasses import dataclass, replace

from student.calculator import Calculator
from student.page import PEN_SLIPS, Habits, Page
from student.problems import EXACT, Problem, random_problem


@dataclass(frozen=True)
class Sheet:
    problem: Problem
    habits: Habits
    kind: str  # "full", "gaps" or "answer"
    work: str
    slip: str = ""
    line: int | None = None  # the first that the slip changes, counted from 0
    detectable: bool = True
    alike: frozenset = frozenset()  # the slips that would have given this same line

    def toml(self):
        keys = {"task": self.problem.task, **self.problem.keys}
        entries = [f"{key} = {json.dumps(value)}" for key, value in keys.items()]
        return "\n".join(["[[problem]]", *entries, "work = '''", self.work, "'''"])


def stands_out(slipped, clean, exact, calc):
    """Whether a slip changes a line by more than this student's rounding could.

    Some number must move, against the same student's slip-free page, by more than 1%, by more than five
    units of its last digit, and by more than twice the error that rounding has left in it on that page.
    """
    if len(slipped) != len(clean) or (isinstance(clean[0], int) and len(clean) == 1):
        return slipped != clean
    exact = exact if len(exact) == len(clean) else clean
    return any(
        abs(x - y) > max(0.01 * abs(y), 5 * calc.last_digit(y), 2 * abs(y - true))
        for x, y, true in zip(slipped, clean, exact, strict=True)
    )


def _student(rng, problem):
    calculator = Calculator(rng.choice([3, 4]), cuts_off=rng.random() < 0.4, keeps_zeros=rng.random() < 0.5)
    finish, variable = rng.choice(["raw", "factored", "expanded"]), rng.choice(["z^-1"] * 4 + ["z"])
    habits = Habits(calculator, finish, variable, "", rng.randrange(10**9))
    offered = sorted(problem.worked(Page(habits)).offered)
    return replace(habits, convention=rng.choice(offered)) if offered and rng.random() < 0.3 else habits


def _kept(rng, kind, lines):
    """The lines that reach the paper. The others were worked all the same."""
    keys = [line.key for line in lines]
    return {
        key for key in keys if kind == "full" or key == keys[-1] or (kind == "gaps" and rng.random() < 0.5)
    }


def random_sheet(seed, index, with_slip):
    rng = random.Random(f"{seed}/{index}/{with_slip}")
    while True:
        problem = random_problem(rng)
        habits, kind = _student(rng, problem), rng.choice(["full", "full", "gaps", "gaps", "answer"])
        clean = problem.worked(Page(habits))
        if clean.gave_up:
            continue
        kept = _kept(rng, kind, clean.lines)
        lines = [line for line in clean.lines if line.key in kept]
        sheet = Sheet(problem, habits, kind, "\n".join(line.text for line in lines))
        if not with_slip:
            return sheet
        if slipped := _with_slip(rng, sheet, lines, sorted(clean.tempted)):
            return slipped


def _with_slip(rng, sheet, clean, tempted):
    """None if the slip leaves nothing to hand in."""
    problem, habits, before = sheet.problem, sheet.habits, {line.key: line for line in clean}
    of_pen = [slip for slip in PEN_SLIPS if any(slip in line.open_to for line in clean)]
    if not tempted + of_pen:
        return None
    slip = rng.choice(tempted + of_pen)
    at = rng.choice([line.key for line in clean if slip in line.open_to]) if slip in of_pen else None

    def written(*how):
        return {line.key: line for line in problem.worked(Page(*how)).lines if line.key in before}

    page = written(habits, slip, at)
    changed = [key for key, line in page.items() if line.text != before[key].text]
    sheet = replace(sheet, work="\n".join(line.text for line in page.values()), slip=slip, detectable=False)
    if not changed:
        return sheet if len(page) == len(before) else None
    key = changed[0]
    exact = written(replace(habits, calculator=EXACT)).get(key, before[key])
    return replace(
        sheet,
        line=list(page).index(key),
        detectable=stands_out(page[key].numbers, before[key].numbers, exact.numbers, habits.calculator),
        alike=frozenset({slip, *(s for s in tempted if written(habits, s).get(key) == page[key])}),
    )
