"""A verdict for each line, under one set of conventions."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from iirsym.checking.digits import carried_digits, numbers
from iirsym.checking.matching import Match, Statement, whole_number
from iirsym.checking.reading import Reading
from iirsym.checking.report import SOUND, Verdict
from iirsym.checking.slips import ROUNDED_DOWN, Slip, find_slip
from iirsym.checking.solutions import Solutions
from iirsym.checking.uncertain import World

_COARSEST = 2.2  # figures


@dataclass(frozen=True)
class Finding:
    """`match` is the comparison that decided; `truth` is the one with the exact solution."""

    statement: Statement
    verdict: Verdict
    match: Match | None = None
    truth: Match | None = None
    world: World | None = None
    cause: tuple[str, str] | None = None
    sources: tuple[int, ...] = ()  # the lines that a carried mistake comes from
    orders: range = range(0)


class Marker:
    """Keeps three readings: the exact solution, the writer's sound lines, and all the writer's lines."""

    def __init__(self, solutions: Solutions, variants: frozenset[str], statements: list[Statement]) -> None:
        self.statements = statements
        self.digits = carried_digits(value for statement in statements for value in statement.values) or 4.0
        self.exact = Reading(solutions, World(None, variants))
        self.sound = Reading(solutions, World(self.digits, variants))
        self.own: Reading | None = None
        self.mistakes: list[int] = []
        self.slips: list[tuple[int, Slip]] = []
        self.findings: list[Finding] = []

    def mark(self, until_wrong: int = -1) -> bool:
        """Go through the page. Give up, returning False, at a wrong statement in the first `until_wrong` + 1."""
        for k, statement in enumerate(self.statements[len(self.findings) :], len(self.findings)):
            finding = (
                self._order(statement) if statement.name == "N" else self._judge(statement, k > until_wrong)
            )
            if finding.verdict == "wrong" and k <= until_wrong:
                return False
            self.findings.append(finding)
            if k + 1 < len(self.statements):
                self._adopt(finding)
        return True

    def explains(self, place: int) -> bool:
        """A quick look at whether the statement at `place` could be sound here at all."""
        statement = self.statements[place]
        if statement.name in ("N", "residues") or statement.name not in self.exact.sheet.targets:
            return True
        return self.exact.is_near(statement, self.exact.world, 0.15)

    def _adopt(self, finding: Finding) -> None:
        statement, sound = finding.statement, finding.verdict in SOUND
        if not sound and self.own is None:
            self.own = self.sound.fork(self.sound.start)
        if finding.verdict == "wrong" and statement.line not in self.mistakes:
            self.mistakes.append(statement.line)
        if statement.name == "poles":
            self.exact.poles[statement.index] = self.sound.poles[statement.index] = statement.values
        for reading in (self.sound if sound else None, self.own, *(slip.reading for _, slip in self.slips)):
            if reading:
                reading.adopt(statement, sound)

    def _carriers(self) -> Iterator[tuple[Reading, tuple[int, ...], Slip | None]]:
        """Each way in which earlier mistakes could have been carried on."""
        if self.own:
            yield self.own, tuple(self.mistakes), None
            for line, slip in self.slips:
                yield slip.reading, (line,), slip
            for line in (
                self.mistakes[-4:] if len(self.mistakes) > 1 else ()
            ):  # that one may be a misprint only
                yield (
                    self.own.fork(self.own.start, leaving=line),
                    tuple(k for k in self.mistakes if k != line),
                    None,
                )

    def _judge(self, statement: Statement, diagnose: bool) -> Finding:
        truth = self.exact.judge(statement)
        if truth and truth.agrees:
            return Finding(statement, "correct", truth, truth)
        reading, match = self.sound, self.sound.judge(statement)
        if match and match.agrees:
            return Finding(statement, "rounding", match, truth)
        for carrier, lines, repeated in self._carriers():
            other = carrier.judge(statement)
            if other and other.agrees:
                cause = (repeated.code, repeated.sentence) if repeated else None
                return Finding(statement, "carried", other, truth, cause=cause, sources=lines)
            if other and (not match or other.distance < match.distance):
                reading, match = carrier, other
        if not match:
            return Finding(statement, "unreadable")
        after = () if reading is self.sound else tuple(self.mistakes)
        slip = find_slip(reading, statement, match) if diagnose else None
        if slip:
            self.slips.append((statement.line, slip))
            return Finding(statement, "wrong", match, truth, reading.world, (slip.code, slip.sentence), after)
        other_route = reading.world.copy(variants=reading.world.variants | {"gain_from_factors"})
        again = (
            reading.judge(statement, other_route) if match.target.system and match.distance < 0.9 else None
        )
        if (again and again.agrees) or self._is_drift(reading, statement, match):
            return Finding(statement, "carried" if after else "rounding", match, truth, sources=after)
        return Finding(statement, "wrong", match, truth, reading.world, sources=after)

    def _is_drift(self, reading: Reading, statement: Statement, match: Match) -> bool:
        """Whether unwritten working with fewer figures explains the line.

        Drift moves several numbers; one number far off among exact ones is a slip. A page that shows its
        working has shown how many figures it carries, and gets no such benefit of the doubt.
        """
        shown = sum(len(s.values) for s, _ in reading.adopted if not s.name.endswith((")", "N")))
        if not 1 < match.strain < 40 or (shown > 3 and not self._lacks_poles(reading, statement)):
            return False
        strains = sorted(gap.strain for pair in match.pairs for gap in pair.comparison.gaps if gap.literal)
        several = len(strains) > 1
        if several and strains[-2] < max(strains[-1] / 6, 0.5):
            return False
        written = [n for value in statement.values for n in numbers(value)]
        coarse = max(_COARSEST, min(self.digits, carried_digits(written) or 4.0) - (1.0 if several else 0.5))
        looser = reading.fork(reading.start.copy(digits=coarse)).judge(statement)
        return bool(looser and looser.agrees)

    @staticmethod
    def _lacks_poles(reading: Reading, statement: Statement) -> bool:
        """Whether the working stops short of the filter, so that most of the way to it is unwritten."""
        return statement.name.endswith(")") and not reading.poles and not reading.functions

    def _order(self, statement: Statement) -> Finding:
        order, needed = whole_number(statement), self.exact.orders()
        truth = self.exact.judge(statement)
        if order in needed:
            return Finding(statement, "correct", truth, truth)
        if order in self.sound.orders():
            return Finding(statement, "rounding", truth, truth)
        for carrier, lines, _ in self._carriers():
            if order in carrier.orders():
                return Finding(statement, "carried", truth, truth, sources=lines)
        own = (self.own or self.sound).orders()
        cause = None
        if (
            order
            and own
            and "N_min" in self.exact.sheet.ledger
            and "order" not in self.exact.solutions.problem.options
        ):
            if order in (own[0] - 1, needed[0] - 1):
                cause = "order_rounded_down", ROUNDED_DOWN
            elif slip := find_slip(self.own or self.sound, statement, None):
                self.slips.append((statement.line, slip))
                cause = slip.code, slip.sentence
        return Finding(statement, "wrong", None, truth, cause=cause, orders=own)

    @property
    def score(self) -> tuple[float, int]:
        """Lower is better: the mistakes, and then the lines that are not exactly right."""
        if len(self.findings) < len(self.statements):
            return math.inf, 0
        return sum(f.verdict == "wrong" for f in self.findings), sum(
            f.verdict != "correct" for f in self.findings
        )
