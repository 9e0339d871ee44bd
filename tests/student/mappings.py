"""The textbook's routes between H(s) and H(z)."""

import cmath
import math

from student import algebra
from student.algebra import Term


def period(page, T):
    """The sampling period that the student uses."""
    if page.slips("wrong_T"):
        return [x for x in (1, T * 10, T / 2) if x != T][page.habits.seed % 2]
    return T


def two_over(page, T):
    return page.calc((1 if page.slips("lost_2") else 2) / T)


def finish(page, raw):
    """From a single unnormalised fraction to the form in which this student stops."""
    term = page.function("H(z)", [raw])[0]
    if page.habits.finish != "raw":
        term = page.function("H(z)", [algebra.normalised(page.calc, term, "z")])[0]
    if page.habits.finish == "expanded":
        page.function("H(z)", [algebra.expanded(page.calc, [term])])


def bilinear(page, term, c):
    finish(page, algebra.substituted(page.calc, term, (c, -c), (1, 1)))


def cover_up(page, gain, zeros, poles):
    """The residue at each of `poles`, where a complex root stands for its conjugate too."""
    found = []
    for p in poles:
        others = algebra.with_conjugates(poles)
        others.remove(p)
        above = math.prod((page.calc(p - z) for z in algebra.with_conjugates(zeros)), start=complex(gain))
        below = math.prod((page.calc(p - q) for q in others), start=1 + 0j)
        residue = page.calc(page.calc(above) / page.calc(below))
        found.append(residue if p.imag else complex(residue.real))
    return page.pairs("residues", found, [bool(p.imag) for p in poles])


def _mapped(page, p, T):
    """The factor in 1/z for a root, or a pair of roots, and the radius, cosine and sine that go into it."""
    calc = page.calc
    exponent = calc(p.real * T) * (-1 if page.slips("exponent_sign") else 1)
    radius = calc(math.exp(exponent))
    if not p.imag:
        return (1, -radius), radius, 1, 0
    angle = page.angle(calc(p.imag * T))
    cos, sin = calc(math.cos(angle)), calc(math.sin(angle))
    return (1, calc(-2 * radius * cos), calc(math.exp(2 * exponent))), radius, cos, sin


def impulse(page, gain, zeros, poles, T, scaled):
    calc, terms = page.calc, []
    residues = cover_up(page, gain, zeros, poles)
    if T != 1 and page.follows("other_scaling"):
        scaled = not scaled
    for p, residue in zip(poles, residues, strict=True):
        A = calc(residue * T) if scaled else residue
        below, radius, cos, sin = _mapped(page, p, T)
        if p.imag:
            delayed = calc(-2 * radius * calc.total([A.real * cos, A.imag * sin]))
            terms.append(Term(1, ((calc(2 * A.real), delayed),), (below,)))
        else:
            terms.append(Term(A.real, (), (below,)))
    terms = page.function("H(z)", terms)
    if len(terms) > 1 and page.habits.finish != "raw":
        page.function("H(z)", [algebra.expanded(calc, terms)])


def matched(page, gain, zeros, poles, T):
    calc = page.calc
    above, below = (tuple(_mapped(page, r, T)[0] for r in roots) for roots in (zeros, poles))
    if page.follows("dc_gain"):
        analog = [math.prod(-r for r in algebra.with_conjugates(roots)).real for roots in (zeros, poles)]
        digital = [math.prod(calc(sum(p)) for p in side) for side in (above, below)]
        gain = calc(calc(gain * analog[0] / analog[1]) * digital[1] / digital[0])
    term = page.function("H(z)", [Term(gain, above, below)])[0]
    if page.habits.finish == "expanded":
        page.function("H(z)", [algebra.expanded(calc, [term])])


def discretize(page, keys, T, gain, zeros, poles):
    T = period(page, T)
    if keys["method"] == "bilinear":
        exact = type(page.calc)(12)  # the factors are given in the question
        term = Term(gain, algebra.real_factors(exact, zeros), algebra.real_factors(exact, poles))
        return bilinear(page, term, two_over(page, T))
    poles = page.roots("poles", [page.calc(p) for p in poles])
    if keys["method"] == "matched":
        return matched(page, gain, zeros, poles, T)
    return impulse(page, gain, zeros, poles, T, scaled=False)


def analog_parent(page, keys, T, terms):
    calc, used = page.calc, period(page, T)
    if keys["method"] == "bilinear":
        c = two_over(page, used)
        term = page.function("H(s)", [algebra.substituted(calc, terms[0], (c, -1), (c, 1))])[0]
        if page.habits.finish != "raw":
            page.function("H(s)", [algebra.normalised(calc, term, "s")])
        return
    sign = -1 if page.slips("exponent_sign") else 1
    scale = used if T != 1 and page.follows("other_scaling") else 1
    terms = page.shuffled(terms)
    poles = page.reals("poles", [calc(sign * calc(cmath.log(-t.below[0][1]).real) / used) for t in terms])
    parts = [Term(calc(t.gain / scale), (), ((-p, 1),)) for t, p in zip(terms, poles, strict=True)]
    parts = page.function("H(s)", parts)
    if page.habits.finish != "raw":
        page.function("H(s)", [algebra.expanded(calc, parts)])
