"""A rational function, as it was typed, to a filter in factors."""

from __future__ import annotations

from collections import Counter
from typing import Any

import sympy

from iirsym.core import expr as e
from iirsym.core import polynomials as poly
from iirsym.core.errors import MAX_DEGREE, MAX_SYMBOLIC_DEGREE, InputError
from iirsym.core.evaluate import is_real, is_zero
from iirsym.core.expr import Expr
from iirsym.core.factoring import cancel
from iirsym.core.filter import VARIABLE, Factor, Filter, expand
from iirsym.core.symbolic import HELD, closed_sympy, from_sympy, to_sympy

Monic = tuple[Any, ...]  # SymPy coefficients in ascending powers of s or z; the last is 1
Factored = tuple[Any, Counter[Monic]]


class _Factoriser:
    """A constant with no small closed form goes through the algebra as a dummy symbol."""

    def __init__(self, variable: Expr) -> None:
        self.variable = variable
        self.dummies: dict[Expr, Any] = {}

    def _stand_in(self, quantity: e.Quantity) -> Any:
        closed = closed_sympy(quantity)
        return self.dummies.setdefault(quantity, sympy.Dummy()) if closed is None else closed

    def held(self, c: Any) -> Expr:
        return e.hold(from_sympy(c, known={dummy: quantity for quantity, dummy in self.dummies.items()}))

    def vanishes(self, c: Any) -> bool:
        return bool(c == 0) if c.is_Rational else is_zero(self.held(c))

    def factored(self, expr: Expr) -> Factored:
        """A constant times powers of monic polynomials. Factors that were typed stay apart."""
        if expr == self.variable:
            return sympy.S.One, Counter({(sympy.S.Zero, sympy.S.One): 1})
        if self.variable not in e.leaves(expr):
            return to_sympy(expr, self._stand_in, HELD), Counter()
        match expr:
            case e.Neg():
                constant, factors = self.factored(expr.arg)
                return -constant, factors
            case e.Prod():
                return _product([(self.factored(f), 1) for f in expr.factors])
            case e.Div():
                return _product([(self.factored(expr.top), 1), (self.factored(expr.bottom), -1)])
            case e.Sum():
                return self._sum([self.factored(term) for term in expr.terms])
            case e.Pow() if (power := e.rational(expr.power)) is not None and power.denominator == 1:
                return _product([(self.factored(expr.base), int(power))])
        inside = f"inside {expr.name}" if isinstance(expr, e.Fn) else "in a power that is not a whole number"
        raise InputError(
            f"H must be a rational function (a ratio of polynomials), but its variable is {inside}"
        )

    def _sum(self, terms: list[Factored]) -> Factored:
        seen = {factor: None for _, factors in terms for factor in factors}
        common = _within_limit(Counter({f: min(factors[f] for _, factors in terms) for f in seen}))
        total: dict[int, Any] = {}
        for constant, factors in terms:
            rest = _within_limit(Counter({f: factors[f] - common[f] for f in seen}))
            term = {0: constant}
            for factor in rest.elements():
                grown: dict[int, Any] = {}
                for i, a in term.items():
                    for k, b in enumerate(factor, i):
                        if b != 0:
                            grown[k] = grown.get(k, 0) + a * b
                term = {k: _expand(c) for k, c in grown.items()}
            for k, c in term.items():
                total[k] = total.get(k, 0) + c
        total = {k: c for k, c in total.items() if not self.vanishes(c)}
        if not total:
            return sympy.S.Zero, Counter()
        low, lead = min(total), total[max(total)]
        monic = (*(_expand(total.get(k, 0) / lead) for k in range(low, max(total))), sympy.S.One)
        common.update({(sympy.S.Zero, sympy.S.One): low} | ({monic: 1} if len(monic) > 1 else {}))
        return lead, common


def _product(parts: list[tuple[Factored, int]]) -> Factored:
    constant, factors = sympy.S.One, Counter[Monic]()
    for (part, found), power in parts:
        if part == 0 and power < 0:
            raise InputError("the denominator is zero")
        constant *= part**power
        factors.update({factor: count * power for factor, count in found.items()})
    return constant, _within_limit(factors)


def _within_limit(factors: Counter[Monic]) -> Counter[Monic]:
    symbolic = any(not x.is_Dummy for factor in factors for c in factor for x in c.free_symbols)
    for side in (1, -1):
        degree = sum((len(f) - 1) * abs(count) for f, count in factors.items() if count * side > 0)
        if degree > (limit := MAX_SYMBOLIC_DEGREE if symbolic else MAX_DEGREE):
            kind = " with symbolic parameters" if symbolic else ""
            raise InputError(f"degree {degree} is over the limit of {limit}{kind}")
    return factors


def _expand(c: Any) -> Any:
    return c if c.is_Rational else sympy.expand(c, power_exp=False)


def _real(factors: list[Factor]) -> tuple[Factor, ...]:
    """Conjugate factors, typed with j, multiplied together."""
    kept = [f for f in factors if all(map(is_real, f.coefficients))]
    pending = [f for f in factors if f not in kept]
    while pending:
        factor = pending.pop(0)
        mirror = tuple(map(e.conj, factor.coefficients))
        partner = next(
            (f for f in pending if f.power == factor.power and poly.same(f.coefficients, mirror)), None
        )
        if partner:
            pending.remove(partner)
            kept.append(Factor(poly.multiply(factor.coefficients, partner.coefficients), factor.power))
        else:
            kept.append(Factor(expand([factor, *pending])))
            break
    if not all(is_real(c) for f in kept for c in f.coefficients):
        raise InputError("H must have real coefficients: each complex pole or zero needs its conjugate")
    return tuple(kept)


def to_filter(expr: Expr, variable: Expr) -> tuple[Filter, list[Factor]]:
    """The filter in normal form and lowest terms, and the common factors that were cancelled."""
    reader = _Factoriser(e.S if variable == e.S else e.Z)
    constant, factors = reader.factored(expr)
    if reader.vanishes(constant):
        raise InputError("H is identically zero")
    sides: dict[bool, list[Factor]] = {True: [], False: []}
    for monic, count in factors.items():
        held = tuple(reader.held(c) for c in monic)
        if variable == e.DELAY:  # a monic polynomial in z is z^n times one in 1/z
            held = held[::-1]
            sides[count < 0].append(Factor(VARIABLE, abs(count) * (len(monic) - 1)))
        sides[count > 0].append(Factor(held, abs(count)))
    gain = reader.held(constant)
    if not is_real(gain):
        raise InputError("H must have real coefficients")
    return cancel(Filter(variable, gain, _real(sides[True]), _real(sides[False])).normalised())
