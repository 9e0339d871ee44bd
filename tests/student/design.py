"""The textbook's route from a specification to a filter."""

import math

from student import algebra, mappings
from student.algebra import Term

HIGHEST_ORDER = 8  # a student who finds more than this gives up


def _analog_edges(page, method, edges, T, in_hertz):
    """Writes the edges, which are given in Hz or else in radians. Returns them, and the 2/T to go with them."""
    calc, c = page.calc, 2 / T
    if method == "bilinear":
        c = 1 if page.follows("no_2_over_T") else 2 if T != 1 and page.follows("unit_T") else c
    found = {}
    for name, edge in edges.items():
        if in_hertz:
            edge = calc(edge * (1 if page.slips("hertz") else 2 * math.pi))
        if method == "bilinear":
            omega = edge * T if in_hertz else edge
            half = calc(omega / 2)
            edge = c * (half if page.slips("no_prewarp") else calc(math.tan(page.angle(half))))
        elif method == "impulse" and not in_hertz:
            edge = calc(edge) / T
        found[name] = page.number(name, edge)
    return found, c


def _limit(page, name, decibels, gain):
    if gain:
        return page.number(name, math.sqrt(page.calc(1 / gain**2) - 1))
    if decibels == 3 and page.follows("half_power"):
        return page.number(name, 1)
    power = page.calc(10 ** (decibels / (20 if page.slips("decibel_20") else 10)))
    return page.number(name, math.sqrt(power - 1))


def _selectivity(page, band, edges):
    calc = page.calc
    if band == "highpass":
        return page.number("Omega_r", edges["Omega_p"] / edges["Omega_s"])
    width, centre = calc(edges["Omega_u"] - edges["Omega_l"]), calc(edges["Omega_u"] * edges["Omega_l"])
    ratios = [
        abs(calc(calc(x * x) - centre) / calc(x * width)) ** (1 if band == "bandpass" else -1)
        for x in (edges["Omega_1"], edges["Omega_2"])
    ]
    return page.number("Omega_r", min(ratios))


def _directions(calc, N):
    """Cosine and sine of the pole angles in the upper left quadrant. The textbook takes these in degrees."""
    angles = (math.pi / 2 + (2 * k + 1) * math.pi / (2 * N) for k in range((N + 1) // 2))
    return [calc(complex(math.cos(phi), math.sin(phi))) for phi in angles]


def _at_zero(factors):
    return math.prod(p[0] for p in factors)


def _butterworth(page, N, epsilon, lam, passband, stopband):
    calc = page.calc
    edge, limit = (stopband, lam) if page.follows("other_edge") else (passband, epsilon)
    root = calc(limit ** (1 / (2 * N if page.slips("cutoff_exponent") else N)))
    cutoff = page.number("Omega_c", edge / root)
    poles = page.roots("poles", [calc(cutoff * d) for d in _directions(calc, N)])
    return Term(calc(cutoff**N), (), algebra.real_factors(calc, poles)), poles


def _half_axes(page, N, x):
    calc = page.calc
    mu = page.number("mu", calc(x) + calc(math.sqrt(1 + calc(x * x))))
    up, down = calc(mu ** (1 / N)), calc(mu ** (-1 / N))
    return (up - down) / 2, (up + down) / 2


def _chebyshev1(page, N, epsilon, lam, passband, stopband):
    calc = page.calc
    a, b = _half_axes(page, N, 1 / epsilon)
    a, b = page.number("a", passband * a), page.number("b", passband * b)
    poles = page.roots("poles", [calc(complex(a * d.real, b * d.imag)) for d in _directions(calc, N)])
    below = algebra.real_factors(calc, poles)
    gain = calc(_at_zero(below))
    if N % 2 == 0 and not page.slips("even_gain"):
        gain = calc(gain / calc(math.sqrt(1 + epsilon**2)))
    return Term(gain, (), below), poles


def _chebyshev2(page, N, epsilon, lam, passband, stopband):
    calc = page.calc
    a, b = map(calc, _half_axes(page, N, lam))
    directions = _directions(calc, N)
    zeros = [calc(1j * stopband / d.imag) for d in directions if d.imag]
    zeros = page.roots("zeros", zeros) if zeros else []
    poles = page.roots("poles", [calc(stopband / calc(complex(a * d.real, -b * d.imag))) for d in directions])
    above, below = algebra.real_factors(calc, zeros), algebra.real_factors(calc, poles)
    return Term(calc(calc(_at_zero(below)) / calc(_at_zero(above))), above, below), poles


_PROTOTYPES = {"butterworth": _butterworth, "chebyshev1": _chebyshev1, "chebyshev2": _chebyshev2}


def _transformed(calc, band, term, edges):
    if band == "highpass":
        top, bottom = (edges["Omega_p"],), (0, 1)
    else:
        top = (calc(edges["Omega_u"] * edges["Omega_l"]), 0, 1)
        bottom = (0, calc(edges["Omega_u"] - edges["Omega_l"]))
        if band == "bandstop":
            top, bottom = bottom, top
    return algebra.normalised(calc, algebra.substituted(calc, term, top, bottom), "s")


def design(page, keys, band, edges, T, in_hertz):
    calc, method, family = page.calc, keys["method"], keys["family"]
    edges, c = _analog_edges(page, method, edges, T, in_hertz)
    if band == "lowpass":
        passband, stopband = edges["Omega_p"], edges["Omega_s"]
    else:
        passband, stopband = 1, _selectivity(page, band, edges)
    epsilon = _limit(page, "epsilon", keys.get("ripple"), keys.get("passband_gain"))
    lam = _limit(page, "lambda", keys.get("attenuation"), keys.get("stopband_gain"))
    measure = math.log10 if family == "butterworth" else math.acosh
    bound = calc(measure(calc(lam / epsilon))) / calc(measure(calc(stopband / passband)))
    bound = page.number("N_min", bound)
    if bound <= 0:
        raise ValueError("nobody writes down an order below 1")
    N = page.whole("N", math.floor(bound) if bound > 1 and page.slips("rounded_down") else math.ceil(bound))
    if N > HIGHEST_ORDER:
        raise OverflowError
    term, poles = _PROTOTYPES[family](page, N, epsilon, lam, passband, stopband)
    if band != "lowpass":
        term = _transformed(calc, band, page.function("H_L(s)", [term])[0], edges)
    if method == "impulse":
        # The residues come from the poles and the gain; a miswritten factor of H(s) is not used again.
        gain = page.function("H(s)", [term])[0].gain
        return mappings.impulse(page, gain, [], poles, T, scaled=True)
    term = page.function("H(s)", [term])[0]
    if method == "bilinear":
        return mappings.bilinear(page, term, calc(c / 2 if c != 1 and page.slips("lost_2") else c))
    if page.habits.finish == "expanded" and len(term.below) > 1:
        page.function("H(s)", [algebra.expanded(calc, [term])])
    return None
