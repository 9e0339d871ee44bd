"""The textbook's routes through the shorter tasks."""

import math

from student import algebra, mappings
from student.algebra import Term


def partial_fractions(page, keys, gain, zeros, poles, variable):
    calc = page.calc
    poles = page.roots("poles", [calc(p) for p in poles])
    if variable == "z":  # expand H(z)/z, as the textbook does
        zeros = [*zeros, *[0j] * (len(algebra.with_conjugates(poles)) - len(zeros) - 1)]
    terms = []
    for p, A in zip(poles, mappings.cover_up(page, gain, zeros, poles), strict=True):
        below = algebra.real_factors(calc, [p])[0]
        above = (calc(-2 * calc.total([A.real * p.real, A.imag * p.imag])), calc(2 * A.real))
        if variable == "z":
            above, below = above[::-1], below[::-1]
        terms.append(Term(1, (above,), (below,)) if p.imag else Term(A.real, (), (below,)))
    page.function(f"H({variable})", terms)


def spectral(page, keys, term, old, new):
    calc, to = page.calc, keys["to"]

    def of(function, angle):
        return calc(function(page.angle(calc(angle))))

    if to == "lowpass":
        alpha = of(math.sin, (old - new[0]) / 2) / of(math.sin, (old + new[0]) / 2)
    elif to == "highpass":
        alpha = -of(math.cos, (old + new[0]) / 2) / of(math.cos, (old - new[0]) / 2)
    else:
        alpha = of(math.cos, (new[1] + new[0]) / 2) / of(math.cos, (new[1] - new[0]) / 2)
    alpha = page.number("alpha", alpha, signed=True)
    if to == "lowpass":
        top, bottom = (-alpha, 1), (1, -alpha)
    elif to == "highpass":
        top, bottom = (-alpha, -1), (1, alpha)
    else:
        half, edge = of(math.tan, (new[1] - new[0]) / 2), of(math.tan, old / 2)
        k = page.number("k", edge / half if to == "bandpass" else edge * half)
        if to == "bandpass":
            bottom = (1, -calc(2 * alpha * k / (k + 1)), calc((k - 1) / (k + 1)))
        else:
            bottom = (1, -calc(2 * alpha / (k + 1)), calc((1 - k) / (1 + k)))
        top = tuple(-x if to == "bandpass" else x for x in reversed(bottom))
    mappings.finish(page, algebra.substituted(calc, term, top, bottom))


def lattice(page, keys, b, a):
    calc, rows = page.calc, [list(a)]
    while len(rows[0]) > 2:
        row, k = rows[0], rows[0][-1]
        scale = calc(1 - calc(k * k))
        lower = [calc(calc(row[i] - calc(k * row[-1 - i])) / scale) for i in range(1, len(row) - 1)]
        rows.insert(0, [1, *lower])
    sign = -1 if page.follows("lattice_sign") else 1
    written = page.reals("k", [sign * row[-1] for row in rows])
    rows = [[*row[:-1], sign * k] for row, k in zip(rows, written, strict=True)]
    if len(b) > 1:
        ladder = dict.fromkeys(range(len(a)), 0)
        for m in reversed(range(len(a))):
            ladder[m] = calc.total([b[m], *(-ladder[i] * rows[i - 1][i - m] for i in range(m + 1, len(a)))])
        page.reals("ladder", list(ladder.values()))


def ripple(page, keys):
    calc, twenty = page.calc, 10 if page.slips("decibel_10") else 20
    if "alpha_p" in keys:
        page.number("delta_p", 1 - calc(10 ** (-keys["alpha_p"] / twenty)))
        page.number("delta_s", 10 ** (-keys["alpha_s"] / twenty))
    else:
        page.number("alpha_p", -twenty * calc(math.log10(1 - keys["delta_p"])))
        page.number("alpha_s", -twenty * calc(math.log10(keys["delta_s"])))


def warp(page, keys, T, frequency):
    calc, T = page.calc, mappings.period(page, T)
    warped = keys["method"] == "bilinear" and not page.slips("no_prewarp")
    if "analog" in keys:
        Omega = page.number("Omega", frequency * (1 if page.slips("hertz") else 2 * math.pi))
        if not warped:
            return page.number("omega", Omega * T)
        angle = math.atan(calc(Omega * T / 2))
        return page.number("omega", 2 * calc(math.degrees(angle) if page.slips("degrees") else angle))
    if warped:
        Omega = mappings.two_over(page, T) * calc(math.tan(page.angle(calc(frequency / 2))))
    else:
        Omega = calc(frequency) / T
    return page.number("F", page.number("Omega", Omega) / (2 * math.pi))
