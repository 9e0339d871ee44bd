"""A transfer function from what was given: a formula, a difference equation, lists or a library's object."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import sympy

from iirsym.core import expr as e
from iirsym.core import polynomials as poly
from iirsym.core.errors import MAX_DEGREE, MAX_SYMBOLIC_DEGREE, InputError, quoted
from iirsym.core.evaluate import is_real, is_zero
from iirsym.core.expr import Expr
from iirsym.core.factoring import cancel
from iirsym.core.filter import VARIABLE, Factor, Filter, expand
from iirsym.core.steps import Text
from iirsym.core.symbolic import from_sympy, to_sympy
from iirsym.parsing.formula import check_length, parse
from iirsym.parsing.spelling import respell
from iirsym.parsing.values import coefficients, from_python

_LABEL = r"\s*[A-Za-z\\][\w{}\\ ]*(?:\(\s*[sSzZ]\s*\)\s*)?"
_SIGNAL = re.compile(r"[yY]\s*[(\[]\s*[nkm]\b")
_X, _Y = e.Sym("X"), e.Sym("Y")


@dataclass(frozen=True)
class Given:
    """H as it was given. Lists say nothing about s or z, so they stay lists until a task decides."""

    expr: Expr | None = None
    lists: tuple[poly.Polynomial, poly.Polynomial] | None = None
    system: Filter | None = None
    variable: Expr | None = None
    equation: tuple[Expr, Expr] | None = None
    period: Expr | None = None
    warnings: list[Text] = field(default_factory=list)


def given(raw: Any) -> Given:
    if isinstance(raw, Given):
        return raw
    if isinstance(raw, str):
        return _from_text(raw)
    if isinstance(raw, list | tuple):
        if len(raw) != 2:
            raise InputError("give a formula, or a pair (b, a) of coefficient lists")
        return Given(lists=(coefficients(raw[0]), coefficients(raw[1])))
    if hasattr(raw, "dt") and not hasattr(raw, "free_symbols"):
        return _from_library(raw)
    if hasattr(raw, "to_expr"):  # sympy.physics.control
        raw = raw.to_expr()
    return _from_expr(from_python(raw))


def _from_library(system: Any) -> Given:
    """SciPy's and python-control's systems, known by their attributes so that neither is imported."""
    if getattr(system, "ninputs", 1) != 1 or getattr(system, "noutputs", 1) != 1:
        raise InputError("the system must have one input and one output")
    variable = e.Z if system.dt else e.S
    period = from_python(system.dt) if system.dt and system.dt is not True else None
    if hasattr(system, "gain") and not callable(system.poles):
        top, bottom = (
            e.product(variable - from_python(r) for r in roots) for roots in (system.zeros, system.poles)
        )
        top = from_python(system.gain) * top
    else:
        transfer = system.to_tf() if hasattr(system, "to_tf") else system
        if not hasattr(transfer, "num"):
            raise InputError("convert the system to a transfer function first")
        lists = [p[0][0] if isinstance(p, list) else p for p in (transfer.num, transfer.den)]
        top, bottom = (poly.written(coefficients(p)[::-1], variable) for p in lists)
    return Given(top / bottom, variable=e.DELAY if system.dt else e.S, period=period)


def _from_text(typed: str) -> Given:
    check_length(typed)
    source = respell(typed)
    if _SIGNAL.search(source):
        return _from_equation(source)
    start = source.rfind("=") + 1
    labels = source[:start].split("=")[:-1]
    if not all(re.fullmatch(f"{_LABEL}(?:/{_LABEL})?|\\s*\\\\frac.*", label) for label in labels):
        raise InputError("unexpected '=': only a name such as H(s) may stand before it", column=start)
    formula = parse(source[start:], start)
    found = _from_expr(formula.expr)
    named = re.search(r"\(\s*([sz])\s*\)", source[:start].lower())
    variable = found.variable if not named else e.S if named[1] == "s" else e.DELAY
    if found.variable not in (None, variable):
        raise InputError(
            f"{quoted(source[: start - 1].strip())} names one variable and the formula has the other"
        )
    return Given(formula.expr, variable=variable, warnings=formula.warnings)


def _from_expr(expr: Expr) -> Given:
    letters = {leaf.name for leaf in e.leaves(expr) if isinstance(leaf, e.Sym)}
    if {"s", "z"} <= letters:
        raise InputError("the formula has both s and z")
    for letter in sorted(letters & {"t", "n"}):
        raise InputError(f"'{letter}' stands for time; a transfer function is a rational function of s or z")
    return Given(expr, variable=e.S if "s" in letters else e.DELAY if "z" in letters else None)


def _from_equation(source: str) -> Given:
    if source.count("=") != 1:
        raise InputError("a difference equation has exactly one '='")
    middle = source.index("=") + 1
    left, right = parse(source[: middle - 1], 0, signals=True), parse(source[middle:], middle, signals=True)
    balance = left.expr - right.expr

    def at(x: int, y: int) -> Expr:
        return e.substitute(e.substitute(balance, _X, e.lift(x)), _Y, e.lift(y))

    _from_expr(balance)
    try:
        probes = [at(0, 0), at(2, 3) - 2 * at(1, 0) - 3 * at(0, 1), at(1, 0), at(0, 1)]
        zero = [is_zero(e.substitute(probe, e.Z, e.Sym("z", parameter=True))) for probe in probes]
    except (ZeroDivisionError, TypeError):
        zero = [False]
    if not all(zero[:2]):
        raise InputError("the difference equation must be linear in x and y, with no constant term")
    if zero[2] or zero[3]:
        raise InputError("the difference equation needs terms in both x and y")
    sides = _with_samples(left.expr), _with_samples(right.expr)
    return Given(
        e.Div(-at(1, 0), at(0, 1)), variable=e.DELAY, equation=sides, warnings=left.warnings + right.warnings
    )


def _with_samples(expr: Expr) -> Expr:
    """X z^-1 back to x[n-1], for the question."""

    def rule(node: Expr) -> Expr | None:
        signal, shift = node, 0
        if isinstance(node, e.Prod) and len(node.factors) == 2 and e.Z in e.leaves(node.factors[1]):
            signal, power = node.factors
            shift = int(e.rational(power.power) or 0) if isinstance(power, e.Pow) else 1
        if not isinstance(signal, e.Sym) or signal not in (_X, _Y):
            return None
        return e.Sym(f"{signal.name.lower()}[n{shift:+d}]" if shift else f"{signal.name.lower()}[n]")

    return e.rewrite(expr, rule)


Monic = tuple[Any, ...]  # SymPy coefficients in ascending powers of s or z; the last is 1
Factored = tuple[Any, Counter[Monic]]


def _factored(expr: Expr, variable: Expr) -> Factored:
    """A constant times powers of monic polynomials. Factors that were typed stay apart."""
    if expr == variable:
        return sympy.S.One, Counter({(sympy.S.Zero, sympy.S.One): 1})
    if variable not in e.leaves(expr):
        return to_sympy(expr), Counter()
    match expr:
        case e.Neg():
            constant, factors = _factored(expr.arg, variable)
            return -constant, factors
        case e.Prod():
            return _product([(_factored(f, variable), 1) for f in expr.factors])
        case e.Div():
            return _product([(_factored(expr.top, variable), 1), (_factored(expr.bottom, variable), -1)])
        case e.Sum():
            return _sum([_factored(term, variable) for term in expr.terms])
        case e.Pow() if (power := e.rational(expr.power)) is not None and power.denominator == 1:
            return _product([(_factored(expr.base, variable), int(power))])
    inside = f"inside {expr.name}" if isinstance(expr, e.Fn) else "in a power that is not a whole number"
    raise InputError(f"H must be a rational function (a ratio of polynomials), but its variable is {inside}")


def _product(parts: list[tuple[Factored, int]]) -> Factored:
    constant, factors = sympy.S.One, Counter[Monic]()
    for (part, found), power in parts:
        if part == 0 and power < 0:
            raise InputError("the denominator is zero")
        constant *= part**power
        factors.update({factor: count * power for factor, count in found.items()})
    return constant, _within_limit(factors)


def _within_limit(factors: Counter[Monic]) -> Counter[Monic]:
    symbolic = any(c.free_symbols for factor in factors for c in factor)
    for side in (1, -1):
        degree = sum((len(f) - 1) * abs(count) for f, count in factors.items() if count * side > 0)
        if degree > (limit := MAX_SYMBOLIC_DEGREE if symbolic else MAX_DEGREE):
            kind = " with symbolic parameters" if symbolic else ""
            raise InputError(f"degree {degree} is over the limit of {limit}{kind}")
    return factors


def _sum(terms: list[Factored]) -> Factored:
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
    total = {k: c for k, c in total.items() if not _vanishes(c)}
    if not total:
        return sympy.S.Zero, Counter()
    low, lead = min(total), total[max(total)]
    monic = (*(_expand(total.get(k, 0) / lead) for k in range(low, max(total))), sympy.S.One)
    common.update({(sympy.S.Zero, sympy.S.One): low} | ({monic: 1} if len(monic) > 1 else {}))
    return lead, common


def _expand(c: Any) -> Any:
    return c if c.is_Rational else sympy.expand(c, power_exp=False)


def _vanishes(c: Any) -> bool:
    return bool(c == 0) if c.is_Rational else is_zero(from_sympy(c))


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
    constant, factors = _factored(expr, e.S if variable == e.S else e.Z)
    if _vanishes(constant):
        raise InputError("H is identically zero")
    sides: dict[bool, list[Factor]] = {True: [], False: []}
    for monic, count in factors.items():
        held = tuple(e.hold(from_sympy(c)) for c in monic)
        if variable == e.DELAY:  # a monic polynomial in z is z^n times one in 1/z
            held = held[::-1]
            sides[count < 0].append(Factor(VARIABLE, abs(count) * (len(monic) - 1)))
        sides[count > 0].append(Factor(held, abs(count)))
    gain = e.hold(from_sympy(constant))
    if not is_real(gain):
        raise InputError("H must have real coefficients")
    return cancel(Filter(variable, gain, _real(sides[True]), _real(sides[False])).normalised())
