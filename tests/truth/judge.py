"""Whether the sides of one printed equation stand in the relations printed between them."""

import random
from itertools import pairwise

from mpmath import mp

from truth.arithmetic import Point, figures, sure, unit, walk
from truth.names import symbols_in

_PLACES = {
    "z": (mp.mpc(1.13, 0.47), mp.mpc(-0.31, 0.79), mp.mpc(-1.71, -0.37), mp.mpc(1.03, -0.07)),
    "s": (mp.mpc(0.31, 0.83), mp.mpc(1.73, -0.41), mp.mpc(0.07, 0.19), mp.mpc(-0.53, 3.7)),
    "t": (0.21, 0.77, 1.9, 0.05),
    "n": (0, 1, 2, 5),
}
_ORDERS = {"<": mp.mpf.__lt__, ">": mp.mpf.__gt__, "≤": mp.mpf.__le__, "≥": mp.mpf.__ge__}


class UntrueError(Exception):
    pass


def require(condition, why, *numbers):
    if not condition:
        raise UntrueError(why.format(*(mp.nstr(number, 12) for number in numbers)))


def bare_parts(node):
    """The printed real and imaginary parts of a number that stands alone, or None for anything else."""
    parts = {}
    for term in node[1:] if node[0] == "sum" else [node]:
        term = term[1] if term[0] == "negative" else term
        imaginary = term[:2] == ("product", ("symbol", "j")) and len(term) == 3
        term = term[2] if imaginary else term
        if term[0] != "number" or imaginary in parts:
            return None
        parts[imaginary] = term
    return parts.get(False), parts.get(True)


def _is_substitution(node):
    """Arithmetic on numbers. A rounded multiple of pi is a result, and an evaluation bar is a function."""
    if node[0] == "product" and node[1][0] == "number" and node[2:] == (("symbol", r"\pi"),):
        return False
    return not bare_parts(node) and not any(part[0] in ("name", "at") for part in walk(node))


class Judge:
    """`scale` is a typical analog frequency. Parameters that are not `fixed` keep the `assumed` positive."""

    def __init__(self, digits, scale, fixed):
        self.digits, self.scale, self.fixed, self.assumed = digits, mp.mpf(scale), fixed, []

    def samples(self, *nodes):
        """Several sets of values for the symbols in the nodes; one if they have none."""
        free = symbols_in(*nodes)
        for k in range(4 if free else 1):
            found = {name: mp.mpmathify(places[k]) for name, places in _PLACES.items()}
            found["s"], found["t"] = found["s"] * self.scale, found["t"] / self.scale
            yield self._with_parameters({name: sure(x) for name, x in found.items()} | self.fixed, free, k)

    def _with_parameters(self, symbols, free, k):
        letters = [name for name in free | symbols_in(*self.assumed) if name not in symbols]
        for attempt in range(200):
            chosen = {
                name: sure(mp.mpf(random.Random(f"{name} {k} {attempt}").uniform(0.1, 1.4 + attempt / 10)))
                for name in letters
                if not name.startswith((r"\delta[", r"\delta(", r"\delta'", r"\delta^"))
            }
            if all(Point(symbols | chosen)(node).centre > 0 for node in self.assumed):
                return symbols | chosen
        raise UntrueError("no values meet the assumptions")

    def equal(self, left, right, samples=None):
        for symbols in samples or self.samples(left, right):
            point = Point(symbols)
            a, b = point(left), point(right)
            require(a.meets(b), "= is false: {} against {}", a.centre, b.centre)
            require(a.radius + b.radius < 1e-15 * max(a.size, 1e-5), "= cannot be decided near {}", a.centre)

    def close(self, left, right, exact_left=True, samples=None):
        """Within half a unit in each rounded number, and somewhere good to all but two of the digits."""
        telling = False
        for symbols in samples or self.samples(left, right):
            rounded = Point(symbols, self.digits)
            a, b = (Point(symbols) if exact_left else rounded)(left), rounded(right)
            require(a.meets(b), "rounding does not explain {} against {}", a.centre, b.centre)
            telling |= abs(a.centre - b.centre) <= a.size / 10 ** max(self.digits - 2, 1) + 1e-40
        require(telling, "the rounding swamps the value")

    def chain(self, sides, relations):
        if relations[0] in _ORDERS:
            for symbols in self.samples(*sides[:2]):
                a, b = (mp.re(Point(symbols)(side).centre) for side in sides[:2])
                require(_ORDERS[relations[0]](a, b), f"{{}} {relations[0]} {{}} is false", a, b)
            sides, relations = sides[1:], relations[1:]
        require(set(relations) <= {"=", "≈"}, f"unknown relation in {relations}")
        exact = not any(part[0] == "number" and figures(part) >= self.digits for part in walk(sides[0]))
        exact |= relations[:1] == ("=",)
        for relation, (before, side) in zip(relations, pairwise(sides), strict=True):
            if relation == "=":
                self.equal(before, side)
            else:
                self.close(sides[0], side, exact)
        if "≈" in relations and not symbols_in(*sides) and bare_parts(sides[-1]):
            self._calculate(sides, Point({})(sides[0]).centre if exact else None)

    def _calculate(self, sides, truth):
        """The result is rounded correctly, and each substitution reaches it when typed in as printed."""
        point = Point({})
        result = point(sides[-1]).centre
        typed = [point(side).centre for side in sides[:-1] if _is_substitution(side)]
        for part, printed in zip((mp.re, mp.im), bare_parts(sides[-1]), strict=True):
            size = abs(part(result)) or abs(result) or 1
            last = mp.mpf(10) ** (mp.floor(mp.log10(size) + 1e-30) + 1 - self.digits)
            if truth is not None and abs(part(truth - result)) > 1e-40 * size:
                require(printed and figures(printed) >= self.digits, "{} is not exact", part(result))
                last = unit(printed)
                error = abs(part(truth - result))
                require(error <= last * (0.5 + 1e-12), "{} is not {} rounded", part(result), part(truth))
            for number in typed:
                error = abs(part(number - result))
                require(error <= last * (1 + 1e-12), "a calculator gives {}, not {}", number, result)
