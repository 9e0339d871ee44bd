"""Transfer functions as they stand on paper. A polynomial is a tuple that ascends in s or in 1/z."""

from collections import Counter
from functools import reduce
from typing import NamedTuple


class Term(NamedTuple):
    """A gain, the factors above the line and the factors below it."""

    gain: float
    above: tuple = ()
    below: tuple = ()


def _exactly(p, q):
    return [sum(a * q[k - i] for i, a in enumerate(p) if 0 <= k - i < len(q)) for k in range(len(p + q) - 1)]


def times(calc, *factors):
    def two(p, q):
        powers = range(len(p) + len(q) - 1)
        return tuple(calc.total(a * q[k - i] for i, a in enumerate(p) if 0 <= k - i < len(q)) for k in powers)

    return reduce(two, factors) if factors else (1,)


def plus(calc, polynomials):
    return tuple(
        calc.total(p[k] for p in polynomials if k < len(p)) for k in range(max(map(len, polynomials)))
    )


def real_factors(calc, roots):
    """A complex root stands for its conjugate too."""
    return tuple(
        (calc.total([r.real**2, r.imag**2]), calc(-2 * r.real), 1) if r.imag else (-r.real, 1) for r in roots
    )


def with_conjugates(roots):
    return [x for r in roots for x in ((r, r.conjugate()) if r.imag else (r,))]


def substituted(calc, term, top, bottom):
    """With top/bottom in place of the variable, and the fractions cleared factor by factor."""

    def cleared(p):
        m = len(p) - 1
        parts = [reduce(_exactly, [list(top)] * i + [list(bottom)] * (m - i), [c]) for i, c in enumerate(p)]
        return plus(calc, parts)

    excess = sum(len(p) - 1 for p in term.below) - sum(len(p) - 1 for p in term.above)
    return Term(
        term.gain,
        (*map(cleared, term.above), *[tuple(bottom)] * excess),
        (*map(cleared, term.below), *[tuple(bottom)] * -excess),
    )


def normalised(calc, term, variable):
    """Each factor is divided by its leading coefficient in s, or by its first in 1/z."""
    gain, sides = term.gain, []
    for power, factors in ((1, term.above), (-1, term.below)):
        leads = [[c for c in p if c][-1 if variable == "s" else 0] for p in factors]
        monic = [tuple(calc(c / lead) for c in p) for p, lead in zip(factors, leads, strict=True)]
        sides.append(tuple(p for p in monic if any(p[1:])))
        for lead in leads:
            gain *= lead**power
    return Term(calc(gain), *sides)


def expanded(calc, terms):
    """The sum of `terms` as one polynomial over another."""
    tops = [
        times(calc, *t.above, *(p for k, other in enumerate(terms) if k != i for p in other.below), (t.gain,))
        for i, t in enumerate(terms)
    ]
    return Term(1, (plus(calc, tops),), (times(calc, *(p for t in terms for p in t.below)),))


def numbers(terms):
    return [x for t in terms for x in (t.gain, *(c for p in t.above + t.below for c in p))]


def refilled(terms, values):
    """The same shape with other numbers."""
    supply = iter(values)

    def side(factors):
        return tuple(tuple(next(supply) for _ in p) for p in factors)

    return [Term(next(supply), side(t.above), side(t.below)) for t in terms]


def _signed_sum(pieces):
    return " + ".join(pieces).replace("+ -", "- ") or "0"


def _polynomial(calc, p, variable):
    order = list(enumerate(p))
    if variable == "s":
        order.reverse()
    pieces = []
    for k, c in order:
        power = {"s": k, "z^-1": -k, "z": len(p) - 1 - k}[variable]
        letter = {0: "", 1: variable[0]}.get(power, f"{variable[0]}^{power}")
        number = {1: "", -1: "-"}.get(c, calc.text(c)) if letter else calc.text(c)
        if c:
            pieces.append(number + " " * ("^" in number and bool(letter)) + letter)
    return _signed_sum(pieces)


def text(calc, terms, variable):
    """`variable` is s, z^-1, or z for positive powers."""

    def side(factors):
        counts = Counter(_polynomial(calc, p, variable) for p in factors)
        return [(p if p in ("s", "z") else f"({p})") + f"^{n}" * (n > 1) for p, n in counts.items()]

    pieces = []
    for t in terms:
        above, below = side(t.above), side(t.below)
        lag = sum(len(p) - 1 for p in t.below) - sum(len(p) - 1 for p in t.above)
        if variable == "z" and lag:
            above.insert(0, "z" if lag == 1 else f"z^{lag}")
        gain = "" if t.gain == 1 and above else calc.text(t.gain)
        top = gain + " " * ("^" in gain and bool(above)) + "".join(above)
        bottom = f"({''.join(below)})" if len(below) > 1 else "".join(below)
        pieces.append(f"{top}/{bottom}" if bottom else top)
    return _signed_sum(pieces)
