"""Random problems of the size that textbooks set."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from student import algebra, design, exercises, mappings
from student.algebra import Term
from student.calculator import Calculator
from student.page import Habits, Page

EXACT = Calculator(12)


@dataclass(frozen=True)
class Problem:
    task: str
    keys: dict
    route: Callable
    kind: str  # the task, in more detail

    def worked(self, page):
        """A student whose calculator shows an error stops there."""
        try:
            self.route(page, self.keys)
        except (ArithmeticError, ValueError, IndexError):
            page.gave_up = True
        return page


def _specification(rng):
    method = rng.choice(["bilinear"] * 4 + ["impulse", "analog"])
    families = ["butterworth", "chebyshev1"] * 2 + ["chebyshev2"] * (method != "impulse")
    bands = ["lowpass"] * 3 + ["highpass", "bandpass", "bandstop"] * (method != "impulse")
    keys, band = {"family": rng.choice(families), "method": method}, rng.choice(bands)
    names = {
        "lowpass": "ps", "highpass": "sp", "bandpass": "1lu2", "bandstop": "l12u",
    }[band]  # fmt: skip
    twentieths = sorted(rng.sample(range(2, 14 if method == "impulse" else 18), len(names)))
    in_hertz, rate = rng.random() < 0.4, rng.choice([1000, 2000, 8000, 10000])
    if in_hertz:
        T, values = 1 / rate, [k * rate // 40 for k in twentieths]
        texts = [f"{x} Hz" for x in values]
    elif method == "analog":
        T, values = 1, [k * rate // 1000 for k in twentieths]
        texts = [f"{x} rad/s" for x in values]
    else:
        T, values = rng.choice([1, 1, 1, 2, 0.5, 0.1]), [k * math.pi / 20 for k in twentieths]
        texts = [f"{k / 20}pi" for k in twentieths]
    if method != "analog":
        keys |= {"fs": f"{rate} Hz"} if in_hertz else {"T": f"{T} s"}
    for key, letters in (("passband", "plu"), ("stopband", "s12")):
        found = [text for name, text in zip(names, texts, strict=True) if name in letters]
        keys[key] = found if len(found) > 1 else found[0]
    if rng.random() < 0.7:
        keys |= {
            "ripple": rng.choice([0.5, 1, 1.5, 2, 3]),
            "attenuation": rng.choice([10, 15, 20, 25, 30, 40]),
        }
    else:
        keys["passband_gain"] = rng.choice([0.707, 0.8, 0.85, 0.9])
        keys["stopband_gain"] = rng.choice([0.05, 0.1, 0.15, 0.2])
    edges = {f"Omega_{name}": x for name, x in zip(names, values, strict=True)}
    route = partial(design.design, band=band, edges=edges, T=T, in_hertz=in_hertz)
    return Problem("design", keys, route, f"design, {method}"), band


def _design(rng):
    while True:
        problem, band = _specification(rng)
        lines = problem.worked(Page(Habits(EXACT, "raw", "z", "", 0))).lines
        highest = 3 if band in ("bandpass", "bandstop") else 4 if problem.keys["method"] == "impulse" else 5
        if any(line.key[0] == "N" and line.numbers[0] <= highest for line in lines):
            return problem


def _analog_filter(rng):
    """A gain, zeros, poles and the formula of a strictly proper H(s) of order two or three."""
    sizes = rng.sample([0.5, 1, 1.5, 2, 3, 4, 5], 4)
    pair = complex(-rng.choice([0.1, 0.2, 0.5, 1, 2]), rng.choice([1, 2, 3]))
    reals = [complex(-x) for x in sizes[:3]]
    poles = rng.choice([reals[:2], reals[:2], reals, [pair], [pair, reals[0]]])
    gain, zeros = rng.choice([1, 2, 3, 4, 5, 10]), [complex(-sizes[3])] * rng.randrange(2)
    term = Term(gain, algebra.real_factors(EXACT, zeros), algebra.real_factors(EXACT, poles))
    term = algebra.expanded(EXACT, [term]) if rng.random() < 0.4 else term
    return {"gain": gain, "zeros": zeros, "poles": poles}, algebra.text(EXACT, [term], "s")


def _discretize(rng):
    parts, H = _analog_filter(rng)
    method, T = rng.choice(["impulse", "impulse", "bilinear", "matched"]), rng.choice([0.1, 0.2, 0.5, 1])
    keys = {"H": H, "method": method, "T": f"{T} s"}
    return Problem("discretize", keys, partial(mappings.discretize, T=T, **parts), f"discretize, {method}")


def _lowpass(rng):
    """A digital lowpass filter of order one or two, with coefficients of three decimals."""
    radius, angle = rng.uniform(0.3, 0.8), rng.uniform(0.5, 1.4)
    below = rng.choice([(1, -radius), (1, -2 * radius * math.cos(angle), radius**2)])
    below = tuple(round(x, 3) for x in below)
    return Term(round(sum(below) / 2 ** (len(below) - 1), 3), ((1, 1),) * (len(below) - 1), (below,))


def _analog_parent(rng):
    method, T = rng.choice(["impulse", "bilinear"]), rng.choice([0.1, 0.2, 0.5, 1, 2])
    if method == "impulse":
        terms = [Term(rng.randint(1, 5), (), ((1, -k / 10),)) for k in rng.sample(range(1, 10), 2)]
    else:
        terms = [_lowpass(rng)]
    keys = {"H": algebra.text(EXACT, terms, "z^-1"), "method": method, "T": f"{T} s"}
    return Problem("analog_parent", keys, partial(mappings.analog_parent, T=T, terms=terms), "analog_parent")


def _partial_fractions(rng):
    variable = rng.choice("sz")
    parts, H = _analog_filter(rng)
    if variable == "z":
        roots = [complex(k / 10) for k in rng.sample([-8, -6, -5, -3, -2, 1, 2, 4, 5, 7, 9], 4)]
        parts |= {"zeros": roots[: rng.randrange(2)], "poles": roots[1 : rng.choice([3, 4])]}
        above, below = (tuple((1, -r.real) for r in parts[side]) for side in ("zeros", "poles"))
        H = algebra.text(EXACT, [Term(parts["gain"], above, below)], "z^-1")
    route = partial(exercises.partial_fractions, variable=variable, **parts)
    return Problem("partial_fractions", {"H": H}, route, "partial_fractions")


def _spectral(rng):
    term, to = _lowpass(rng), rng.choice(["lowpass", "highpass", "bandpass", "bandstop"])
    old, *new = (k / 20 for k in rng.sample(range(3, 16), 3 if to.startswith("band") else 2))
    texts = [f"{x}pi" for x in sorted(new)]
    keys = {"H": algebra.text(EXACT, [term], "z^-1"), "to": to, "edge": f"{old}pi"}
    keys["new_edge"] = texts if len(new) > 1 else texts[0]
    route = partial(exercises.spectral, term=term, old=old * math.pi, new=[x * math.pi for x in sorted(new)])
    return Problem("spectral", keys, route, "spectral")


def _lattice(rng):
    a = [1]
    for _ in range(rng.choice([2, 3, 3, 4])):
        k = rng.choice([-1, 1]) * rng.uniform(0.1, 0.75)
        a = [x + k * y for x, y in zip([*a, 0], [0, *reversed(a)], strict=True)]
    a = tuple(round(x, 2) for x in a)
    b = tuple(rng.choice([0.5, 1, 2, 3]) for _ in a) if rng.random() < 0.7 else (1,)
    keys = {"H": algebra.text(EXACT, [Term(1, (b,), (a,))], "z^-1"), "structure": "lattice"}
    return Problem("realize", keys, partial(exercises.lattice, b=b, a=a), "lattice")


def _ripple(rng):
    if rng.random() < 0.5:
        keys = {"alpha_p": rng.choice([0.1, 0.25, 0.5, 1, 2]), "alpha_s": rng.randrange(15, 70)}
    else:
        keys = {"delta_p": rng.randint(1, 15) / 100, "delta_s": rng.randint(1, 60) / 1000}
    return Problem("ripple", keys, exercises.ripple, "ripple")


def _warp(rng):
    rate, k = rng.choice([100, 1000, 2000, 8000]), rng.randint(2, 17)
    keys = {"method": rng.choice(["bilinear", "bilinear", "impulse"]), "fs": f"{rate} Hz"}
    if rng.random() < 0.5:
        keys["analog"], frequency = f"{k * rate / 40:g} Hz", k * rate / 40
    else:
        keys["digital"], frequency = f"{k / 20}pi", k * math.pi / 20
    return Problem("warp", keys, partial(exercises.warp, T=1 / rate, frequency=frequency), "warp")


_WEIGHTS = {
    _design: 10, _discretize: 4, _analog_parent: 1, _partial_fractions: 1, _spectral: 2, _lattice: 1,
    _ripple: 0.5, _warp: 0.5,
}  # fmt: skip


def random_problem(rng):
    return rng.choices(list(_WEIGHTS), list(_WEIGHTS.values()))[0](rng)
