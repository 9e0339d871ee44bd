"""Hands the simulated sheets to the checker, and compares its marks with their labels."""

from dataclasses import dataclass

import iirsym
from student.sheets import Sheet, random_sheet

# The checker's codes for a slip of the student's, where they are not simply its name.
CODES = {
    "rounded_down": {"order_rounded_down"},
    "lost_2": {"lost_2", "lost_2_in_prewarp"},
    "wrong_T": {"wrong_T", "unit_T", "T_left_out"},
    "sign": {"sign", "alpha_sign"},
}


@dataclass(frozen=True)
class Outcome:
    sheet: Sheet
    report: object  # or the exception that came in its place

    @property
    def lines(self):
        return getattr(self.report, "lines", [])

    @property
    def wrong(self):
        return [k for k, line in enumerate(self.lines) if line.verdict == "wrong"]

    @property
    def false_alarm(self):
        return not self.lines or any(line.verdict not in ("correct", "rounding") for line in self.lines)

    @property
    def located(self):
        return self.wrong[:1] == [self.sheet.line]

    @property
    def charged_twice(self):
        return len(self.wrong) > 1

    @property
    def cause(self):
        return self.lines[self.sheet.line].cause if self.located else None

    @property
    def named_rightly(self):
        return any(self.cause in CODES.get(slip, {slip}) for slip in self.sheet.alike)

    @property
    def named_wrongly(self):
        return bool(self.cause) and not self.named_rightly


def marked(sheet):
    try:
        derivation = getattr(iirsym, sheet.problem.task)(**sheet.problem.keys)
        return Outcome(sheet, iirsym.check(derivation, sheet.work))
    except Exception as error:  # a crash counts against the checker, and the run goes on
        return Outcome(sheet, error)


def trial(seed, count):
    """The outcomes of `count` sheets without a slip and of `count` with one, less those left out; and these."""
    slipped = [random_sheet(seed, index, True) for index in range(count)]
    return (
        [marked(random_sheet(seed, index, False)) for index in range(count)],
        [marked(sheet) for sheet in slipped if sheet.detectable],
        [sheet for sheet in slipped if not sheet.detectable],
    )


def described(outcome):
    """A problem file for the sheet, with the label and the marks as comments."""
    sheet, calc = outcome.sheet, outcome.sheet.habits.calculator
    label = f"{sheet.slip} on line {sheet.line + 1}" if sheet.slip else "no slip"
    habits = f"{calc.digits} digits, {'cut off' if calc.cuts_off else 'rounded'}"
    notes = [f"{label}; {habits}; {sheet.kind} page; convention: {sheet.habits.convention or 'none'}"]
    for line in outcome.lines:
        if line.verdict != "correct":
            detail = f" [{line.cause}] {line.message}" if line.verdict in ("wrong", "unreadable") else ""
            notes.append(f"{line.line} {line.name}: {line.verdict}{detail}")
    notes += outcome.report.conventions if outcome.lines else [repr(outcome.report)]
    return "\n".join([sheet.toml(), *(f"# {note}" for note in notes)])
