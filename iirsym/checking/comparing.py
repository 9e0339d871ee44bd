"""Whether something written agrees with a quantity or a function of the solution.

A function is compared in the writer's own form. We find the values that its written numbers would need
for the two functions to be equal, and hold each number to its own tolerance. So factored, expanded,
parallel and unnormalised forms need no special cases, and a slip is traced to the number that has it.
"""

from __future__ import annotations

import cmath
import math
import statistics
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from iirsym.checking.digits import Literal, literals
from iirsym.checking.fitting import DAMPING, LeastSquares
from iirsym.checking.uncertain import CERTAIN, Uncertain, World, last_place
from iirsym.core import expr as e
from iirsym.core.expr import Expr
from iirsym.core.filter import Filter
from iirsym.core.roots import points

Point = Mapping[str, complex]
NUMERIC_TROUBLE = (ArithmeticError, ValueError)
_FLOOR = 1e-10  # what doubles can tell apart, after a fit
_SPREAD = (
    1.2  # independent errors, each of up to one unit, stay within this many times their root sum of squares
)
_BEYOND_ROUNDING = 0.7  # a function whose logarithm is typically off by more is wrong, whatever the cause


@dataclass(frozen=True)
class Gap:
    """One written number (or part of a value), what it should be, and its error over its tolerance."""

    literal: Literal | None
    expected: float
    strain: float


@dataclass(frozen=True)
class Comparison:
    """`distance` is a relative difference, for telling which of several meanings was intended."""

    gaps: list[Gap] = field(default_factory=list)
    distance: float = math.inf
    fits: bool = False  # some values of the written numbers would make it right

    @property
    def strain(self) -> float:
        return max((gap.strain for gap in self.gaps), default=0.0) if self.fits else math.inf

    @property
    def agrees(self) -> bool:
        return self.strain <= 1


def tolerance(slopes: Iterable[float]) -> float:
    sizes = [abs(slope) for slope in slopes]
    return min(sum(sizes), _SPREAD * math.hypot(*sizes))


def _as_sources(found: Sequence[Literal], values: Sequence[float]) -> dict[int, Uncertain]:
    """Written number k is source -1 - k, with a slope of one."""
    return {
        id(literal.node): (x, {-1 - k: 1}) for k, (literal, x) in enumerate(zip(found, values, strict=True))
    }


def variables_of(expr: Expr) -> set[str]:
    found: set[str] = set()
    for leaf in e.leaves(expr):
        if isinstance(leaf, e.Quantity) and leaf.is_function:
            found |= variables_of(leaf.formula)
        elif isinstance(leaf, e.Sym) and leaf.name in ("s", "z", "t", "n"):
            found.add(leaf.name)
    return found


def sample_points(target: Expr, system: Filter | None, count: int) -> list[Point]:
    """Where a function shows its coefficients best: around its poles, at a safe distance. Empty for a number."""
    variables = variables_of(target) or ({"s" if system.analog else "z"} if system else set())
    if not variables and not e.is_symbolic(target):
        return []
    poles = [p for p, _ in points(system, poles=True) if p.imag >= 0] if system else []
    count = max(count // 2 + 3, (system.order if system else 0) + 2)
    sizes = [abs(p) for p in poles if p] or [1.0]
    shares = [(k + 0.5) / count for k in range(count)]
    if "z" in variables:
        places = [cmath.rect(1.13 * max(1, *sizes), math.pi * share) for share in shares]
        places += [
            cmath.rect(max(abs(p), 2.0 - abs(p)) + 0.01, cmath.phase(p) + 0.003)
            for p in poles
            if abs(p) > 0.9
        ]
    elif "s" in variables:
        low, high = min(sizes) / 3, 3 * max(sizes)
        places = [
            cmath.rect(low * (high / low) ** share, 1.25 - 0.5 * (k % 2)) for k, share in enumerate(shares)
        ]
        places += [complex(2 * abs(p.real) + abs(p) / 99, p.imag) for p in poles if p.imag > 5 * abs(p.real)]
    elif "t" in variables:
        places = [
            0.3 / max(sizes) * (12 * max(sizes) / min(sizes)) ** (k / 2 / count) for k in range(2 * count)
        ]
    else:
        places = [complex(k) for k in range(2 * count + 2)]
    return [dict.fromkeys(variables, place) | {"": complex(k)} for k, place in enumerate(places)]


def compare(written: Expr, target: Expr, world: World, samples: Sequence[Point]) -> Comparison:
    try:
        return (
            _Function(written, target, world, samples).compare()
            if samples
            else _number(written, target, world)
        )
    except NUMERIC_TROUBLE:
        return Comparison()


def fewest_changes(written: Expr, target: Expr, world: World, samples: Sequence[Point]) -> Comparison:
    """As `compare`, but where the form leaves a choice, the blame goes to as few numbers as possible."""
    return _Function(written, target, world, samples).compare(sparse=True)


def _number(written: Expr, target: Expr, world: World) -> Comparison:
    found = literals(written)
    value, slopes = world.value(written, literals=_as_sources(found, [x.centre for x in found]))
    wanted, noise = world.value(target)
    errors = {
        source: slopes.get(source, 0) - noise.get(source, 0) for source in {*slopes, *noise} if source >= 0
    }
    gaps = []
    for part in (lambda x: x.real, lambda x: x.imag):
        own = [
            (abs(part(slopes.get(-1 - k, 0))) * literal.radius, literal) for k, literal in enumerate(found)
        ]
        own = [pair for pair in own if pair[0]]
        allowed = (
            sum(size for size, _ in own) + tolerance(map(part, errors.values())) + _FLOOR * abs(wanted) / 100
        )
        if world.digits and not part(value):  # a part too small to be worth writing
            allowed += last_place(abs(value), world.digits) / 2
        miss = abs(part(value) - part(wanted))
        gaps.append(
            Gap(
                own[0][1] if len(own) == 1 else None,
                part(wanted),
                miss / allowed if allowed else math.inf if miss > 1e-14 else 0.0,
            )
        )
    unsigned = complex(abs(value.real) - abs(wanted.real), abs(value.imag) - abs(wanted.imag))
    return Comparison(gaps, (abs(unsigned) + abs(value - wanted) / 10) / 1.1 / (abs(wanted) or 1), fits=True)


def _flat(values: Iterable[complex]) -> list[float]:
    return [part for x in values for part in (x.real, x.imag)]


class _Function:
    def __init__(self, written: Expr, target: Expr, world: World, samples: Sequence[Point]) -> None:
        self.written, self.world, self.samples = written, world, samples
        self.found = literals(written)
        self.wanted = [world.value(target, point) for point in samples]
        # A response in time passes through zero, so its error is measured against its peak.
        self.peak = max(abs(x) for x, _ in self.wanted) or 1.0 if not {"s", "z"} & set(samples[0]) else 0.0

    def _misfit(self, values: Sequence[float]) -> list[Uncertain]:
        """At each point, how far the written function with these numbers is from the target, relatively."""
        sources, result = _as_sources(self.found, values), []
        for point, (wanted, _) in zip(self.samples, self.wanted, strict=True):
            x, slopes = self.world.value(self.written, point, sources)
            scale = self.peak or x
            miss = (x - wanted) / self.peak if self.peak else cmath.log(x / wanted)
            result.append((miss, {source: slope / scale for source, slope in slopes.items()} or CERTAIN))
        return result

    def _is_exact(self) -> bool:
        pairs = zip(self.samples, self.wanted, strict=True)
        return all(
            abs(self.world.value(self.written, p)[0] - x) < 1e-12 * (self.peak or abs(x))
            for p, (x, _) in pairs
        )

    def _fit(self, weights: list[float]) -> tuple[list[float], list[Uncertain], LeastSquares, float]:
        """Gauss-Newton for the smallest change, in units of `weights`, that makes the functions equal."""
        values, shift = [literal.centre for literal in self.found], [0.0] * len(self.found)
        misfit = self._misfit(values)
        distance = statistics.median(abs(miss) for miss, _ in misfit)
        for _ in range(8):
            columns = [
                _flat(slopes.get(-1 - k, 0) * w for _, slopes in misfit) for k, w in enumerate(weights)
            ]
            solver, residual = LeastSquares(columns), _flat(miss for miss, _ in misfit)
            if distance > _BEYOND_ROUNDING:
                break
            goal = [
                sum(c[row] * x for c, x in zip(columns, shift, strict=True)) - r
                for row, r in enumerate(residual)
            ]
            new = solver.solve(goal)
            if all(abs(a - b) < 1e-3 + 1e-4 * abs(a) for a, b in zip(new, shift, strict=True)) and any(shift):
                break
            shift = new
            values = [
                literal.centre + x * w for literal, x, w in zip(self.found, shift, weights, strict=True)
            ]
            misfit = self._misfit(values)
            if not any(shift):
                break
        return values, misfit, solver, distance

    def compare(self, sparse: bool = False) -> Comparison:
        digits = self.world.digits
        if not digits and self._is_exact():
            return Comparison(distance=0.0, fits=True)
        slack = [last_place(x.value, max(digits, 3.0)) if digits else 0.0 for x in self.found]
        weights = [x.radius + extra for x, extra in zip(self.found, slack, strict=True)]
        best = Comparison()
        for _ in range(12 if sparse else 6):
            values, misfit, solver, distance = self._fit(weights)
            if distance > _BEYOND_ROUNDING:
                sizes = statistics.median(abs(miss.real) for miss, _ in misfit)  # blind to a flipped sign
                return Comparison(distance=sizes + distance / 10)
            result = self._judge(values, misfit, solver, weights, slack, distance)
            if sparse and solver.redundant:  # reweighting turns least squares into least absolute changes
                changes = (
                    abs(x - literal.centre) / (abs(literal.value) or 1)
                    for x, literal in zip(values, self.found, strict=True)
                )
                best, weights = (
                    result,
                    [
                        (abs(x.value) or 1) * 0.01 * (change + 1e-5) ** 0.7
                        for x, change in zip(self.found, changes, strict=True)
                    ],
                )
                continue
            best = result if result.strain <= best.strain else best
            if not solver.redundant or not 1 < result.strain < 2:
                break
            # An unnormalised form fits in many ways. Lean on the numbers that have room to spare.
            weights = [
                w / math.sqrt(max(gap.strain, 0.2)) for w, gap in zip(weights, result.gaps, strict=False)
            ]
        return best

    def _judge(
        self, values: list[float], misfit: list[Uncertain], solver: LeastSquares, weights: list[float],
        slack: list[float], distance: float,
    ) -> Comparison:  # fmt: skip
        sources = {source for _, slopes in (*self.wanted, *misfit) for source in slopes if source >= 0}
        pairs = list(zip(self.wanted, misfit, strict=True))
        errors = [
            _flat(
                noise.get(source, 0) / (self.peak or wanted) - own.get(source, 0)
                for (wanted, noise), (_, own) in pairs
            )
            for source in sources
        ]
        moves = [solver.solve(error) for error in errors]
        gaps = []
        for k, (literal, value) in enumerate(zip(self.found, values, strict=True)):
            allowed = literal.radius + tolerance([*(move[k] * weights[k] for move in moves), slack[k] / 2])
            gaps.append(Gap(literal, value, abs(value - literal.centre) / allowed))
        left = solver.unexplained(_flat(miss for miss, _ in misfit))
        size = math.hypot(*left)
        floor = len(left) * (_FLOOR + DAMPING * max((gap.strain for gap in gaps), default=0.0))
        if size > floor:
            # No values of the written numbers fit: a term is missing, or a number was written as exact.
            direction = [x / size for x in left]
            allowed = tolerance(sum(a * b for a, b in zip(error, direction, strict=True)) for error in errors)
            allowed += 10 ** (1 - self.world.digits) / 4 if self.world.digits else 0.0
            gaps.append(Gap(None, 0.0, size / (allowed + floor)))
        return Comparison(gaps, distance, fits=True)
