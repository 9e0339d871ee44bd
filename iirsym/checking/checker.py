"""Mark a page of hand work against a problem."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from iirsym.checking.conventions import Convention, open_conventions
from iirsym.checking.explaining import consequences, describe
from iirsym.checking.marking import Finding, Marker
from iirsym.checking.matching import Statement, family_of, whole_number
from iirsym.checking.report import SOUND, Line, Marked
from iirsym.checking.solutions import Solutions, Solvable
from iirsym.core import expr as e
from iirsym.core.errors import InputError, quoted, suggestion
from iirsym.core.steps import Caution, text
from iirsym.core.worksheet import Worksheet
from iirsym.parsing.names import bare, canonical
from iirsym.parsing.work import Claim, Side, read_work

_WORST_FIRST = ("wrong", "unreadable", "carried", "rounding", "correct")


def _statement(claim: Claim, side: Side, sheet: Worksheet) -> Statement:
    known = [name for name in sheet.targets if not family_of(name)]
    name, family = canonical(claim.name, known), family_of(bare(claim.name))
    if name is None and bare(claim.name) in ("a", "b") and len(side.values) > 1 and sheet.system:
        name = bare(claim.name)
    index = ""
    if name is None and family and family[0] in sheet.targets:
        name, index = family
    if name is None:
        raise InputError(
            f"the solution has no quantity named {quoted(claim.name)}.{suggestion(bare(claim.name), known)}"
        )
    values = side.values
    target = sheet.targets[name][0].value if name in sheet.targets else ()
    if side.unit == "Hz" and isinstance(target, e.Quantity) and target.unit == "rad/s":
        values = tuple(2 * e.PI * x for x in values)
    if side.unit == "dB":  # the sign of a level in decibels is ignored
        values = tuple(x.arg if isinstance(x, e.Neg) else x for x in values)
    statement = Statement(claim.number, name, values, index)
    if name == "N" and "N_min" in sheet.ledger and (side.at_least or whole_number(statement) is None):
        whole = side.at_least and whole_number(statement) == sheet.outputs["order"]
        statement = statement if whole else Statement(claim.number, "N_min", values)
    variable = {"(s)": "s", "(z)": "z", "(t)": "t", "[n]": "n"}.get(name[-3:], "")
    for leaf in (leaf for x in values for leaf in e.leaves(x) if isinstance(leaf, e.Sym)):
        if (
            leaf in (e.PI, e.J)
            or leaf.name == variable
            or leaf.name in sheet.parameters
            or leaf.name.startswith("delta_")
        ):
            continue
        if not leaf.parameter or not canonical(leaf.name, sheet.ledger):
            role = (
                f"{claim.name} cannot depend on"
                if not leaf.parameter
                else "the problem has no quantity named"
            )
            raise InputError(f"{role} '{leaf.name}'")
    return statement


def _statements(claims: Sequence[Claim], sheet: Worksheet) -> tuple[list[Statement], dict[int, str]]:
    """What the readable claims say, and what is wrong with the others, by line."""
    statements, troubles = [], {}
    for claim in claims:
        found: list[Statement] = []
        trouble = claim.trouble
        for side in claim.sides:
            try:
                found.append(_statement(claim, side, sheet))
            except InputError as error:
                trouble = str(error) if side is claim.sides[-1] else ""
        if trouble:
            troubles[claim.number] = trouble
        else:
            statements += found
    return statements, troubles


class _Search:
    """Finds the conventions under which the page has the fewest mistakes, preferring our own."""

    def __init__(
        self, task: str, problem: Solvable, solutions: Solutions, statements: list[Statement]
    ) -> None:
        self.problem, self.statements = problem, statements
        self.open = list(open_conventions(task, problem.options, solutions.at()))
        self.solutions = {(): solutions}
        self.chosen: tuple[Convention, ...] = ()
        self.best = self._marker(())
        self.best.mark()

    def _marker(self, conventions: Sequence[Convention]) -> Marker:
        options = tuple(item for convention in conventions for item in convention.options.items())
        solutions = self.solutions.setdefault(options, Solutions(self.problem.changed(**dict(options))))  # type: ignore[arg-type]
        return Marker(solutions, frozenset(c.variant for c in conventions if c.variant), self.statements)

    def _improves(self, extra: Sequence[Convention], first_wrong: int) -> bool:
        conventions = (*self.chosen, *extra)
        if len({convention.group for convention in conventions}) < len(conventions):
            return False
        try:
            marker = self._marker(conventions)
            # A convention earns its place only by putting the first wrong line right.
            if first_wrong >= 0 and not marker.explains(first_wrong):
                return False
            marker.mark(first_wrong if first_wrong >= 0 else len(self.statements))
        except InputError:
            return False
        if marker.score < self.best.score and (
            marker.score[0] <= self.best.score[0] - (first_wrong >= 0) or self._ties(first_wrong)
        ):
            self.chosen, self.best = conventions, marker
            return True
        return False

    def _ties(self, first_wrong: int) -> bool:
        """With as many mistakes either way, the convention wins unless a known slip explains the line."""
        return not self.best.findings[first_wrong].cause

    def run(self) -> None:
        while True:
            wrong = [k for k, finding in enumerate(self.best.findings) if finding.verdict == "wrong"]
            if not wrong:
                if self.best.score[1]:
                    any(self._improves([c], -1) for c in self.open if c.variant == "half_power")
                return
            if any(self._improves([convention], wrong[0]) for convention in self.open):
                continue
            finding = self.best.findings[wrong[0]]
            far = not finding.cause and (not finding.match or finding.match.strain > 10)
            if not (far and any(self._improves(both, wrong[0]) for both in combinations(self.open, 2))):
                return


def check(task: str, problem: Solvable, work: object) -> Marked:
    claims = read_work(work)
    solution = problem.solve()
    statements, troubles = _statements(claims, solution)
    search = _Search(task, problem, Solutions(problem, {None: solution}), statements)
    search.run()
    marker = search.best
    faulty = any(finding.verdict == "wrong" for finding in marker.findings)
    steps = solution.page(figures=False).steps if faulty else ()
    titles = {step.id: f"step {k} of the solution, {step.title}" for k, step in enumerate(steps, 1)}
    by_line: dict[int, list[Finding]] = {}
    for finding in marker.findings:
        by_line.setdefault(finding.statement.line, []).append(finding)
    lines = []
    for claim in claims:
        worst = min(
            reversed(by_line.get(claim.number, [])), key=lambda f: _WORST_FIRST.index(f.verdict), default=None
        )
        if worst and worst.verdict != "unreadable":
            lines.append(describe(claim, worst, solution, marker.exact.world, titles))
        else:
            trouble = troubles.get(claim.number, "the solution has no such quantity")
            lines.append(
                Line(claim.number, claim.name, claim.text, "unreadable", (f"Not understood: {trouble}",))
            )
    notes = [] if claims else [("There is no work to mark.",)]
    label = solution.system.label if solution.system else ""
    finals = [f for f in marker.findings if f.statement.name == label and len(f.statement.values) == 1]
    if (
        finals
        and finals[-1].verdict != "correct"
        and finals[-1].match
        and finals[-1].match.target.meaning in ("", "the result")
    ):
        written = marker.exact.bound(finals[-1].statement.values[0])
        notes += map(solution.style.text, consequences(written, solution, finals[-1].verdict in SOUND))  # type: ignore[arg-type]
    question = tuple(
        solution.style.block(block) for block in solution.question if not isinstance(block, Caution)
    )
    return Marked(question, lines, [text(convention.description) for convention in search.chosen], notes)  # type: ignore[arg-type]
