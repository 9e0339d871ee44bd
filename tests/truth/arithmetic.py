"""The value of a tree from `reader`, with a bound on what the rounding of its numbers can do to it."""

import math
import re
from typing import NamedTuple

from mpmath import mp

from truth.reader import UnreadableError

DIGITS = 70
NOISE = 1e-55  # the relative doubt in a number that is exact
STEP_DIGITS = 30  # a limit is approached to this many digits


def _modulus(nome):
    return (mp.jtheta(2, 0, nome) / mp.jtheta(3, 0, nome)) ** 2


_FUNCTIONS = {
    "abs": abs,
    "min": min,
    "degrees": mp.radians,
    "K": lambda k: mp.pi / 2 / mp.agm(1, mp.sqrt(1 - k**2)),
    "F": lambda angle, k: mp.ellipf(angle, k**2),
    "modulus": _modulus,
    "modulus_of_nome": _modulus,
    **{kind: lambda u, k, kind=kind: mp.ellipfun(kind, u, k=k) for kind in ("sn", "cn", "dn")},
}


class Ball(NamedTuple):
    centre: object
    radius: float

    @property
    def size(self):
        return abs(complex(self.centre))

    def meets(self, other):
        return abs(self.centre - other.centre) <= (self.radius + other.radius) * (1 + 1e-9)


def sure(number):
    return Ball(number, NOISE * abs(complex(number)))


def figures(number):
    """How many significant figures a printed number has."""
    return len(number[1].replace(".", "").lstrip("0"))


def unit(number):
    """The worth of a printed number's last digit."""
    return mp.mpf(10) ** (number[2] - len(number[1].partition(".")[2]))


def whole(node):
    """The value of a printed integer, or None."""
    if node[0] == "negative":
        inner = whole(node[1])
        return None if inner is None else -inner
    return int(node[1]) if node[0] == "number" and node[1].isdigit() and not node[2] else None


def branches(node):
    return [part for part in node[1:] if isinstance(part, tuple)]


def walk(node):
    yield node
    for branch in branches(node):
        yield from walk(branch)


def _times(a, b):
    return Ball(a.centre * b.centre, a.size * b.radius + b.size * a.radius + a.radius * b.radius)


def _inverse(a):
    size = a.size
    return Ball(1 / a.centre, a.radius / size / (size - a.radius) if a.radius < size else math.inf)


def _apply(function, arguments):
    centres = [mp.re(x) if abs(mp.im(x)) < NOISE * abs(mp.re(x)) else x for x, _ in arguments]
    result, radius = function(*centres), 0.0
    for k, (centre, ball) in enumerate(zip(centres, arguments, strict=True)):
        if ball.radius == math.inf:
            return Ball(result, math.inf)
        turns = (1, -1, 1j, -1j) if mp.im(centre) else (1, -1)
        moved = ([*centres[:k], centre + turn * ball.radius, *centres[k + 1 :]] for turn in turns)
        radius += max(float(abs(function(*x) - result)) for x in moved)
    return Ball(result, radius + sure(result).radius)


class Point:
    """Values for the symbols. A number with `digits` figures or more may have been rounded."""

    def __init__(self, symbols, digits=math.inf):
        self.symbols, self.digits, self.known = symbols, digits, {}

    def moved(self, variable, ball, digits=None):
        name, ball = ("z", _inverse(ball)) if variable == "1/z" else (variable, ball)
        return Point(self.symbols | {name: ball}, digits or self.digits)

    def __call__(self, node):
        return getattr(self, "_" + node[0])(*node[1:])

    def _number(self, text, power):
        ball, node = sure(mp.mpf(f"{text}e{power}")), ("number", text, power)
        return Ball(ball.centre, float(unit(node)) / 2) if figures(node) >= self.digits else ball

    def _fraction(self, value):
        return sure(mp.mpf(value.numerator) / value.denominator)

    def _name(self, meaning):
        if meaning not in self.known:
            self.known[meaning] = meaning.at(self)
        return self.known[meaning]

    def _symbol(self, name):
        if name in self.symbols:
            return self.symbols[name]
        if name in ("j", r"\pi"):
            return sure(mp.j if name == "j" else +mp.pi)
        if found := re.fullmatch(r"\\delta\[n(-\d+)?\]", name):
            return sure(mp.mpf(self.symbols["n"].centre + int(found[1] or 0) == 0))
        if re.fullmatch(r"\\delta.*\(t\)", name) and self.symbols["t"].centre > 0:
            return sure(mp.zero)
        raise UnreadableError(f"{name} has no value")

    def _sum(self, *terms):
        balls = list(map(self, terms))
        return Ball(mp.fsum(ball.centre for ball in balls), sum(ball.radius for ball in balls))

    def _product(self, *factors):
        result = self(factors[0])
        for factor in factors[1:]:
            result = _times(result, self(factor))
        return result

    def _negative(self, node):
        centre, radius = self(node)
        return Ball(-centre, radius)

    def _ratio(self, top, bottom):
        return _times(self(top), _inverse(self(bottom)))

    def _power(self, base, exponent):
        base, count = self(base), whole(exponent)
        if count is None:
            power = self(exponent)
            if not mp.isint(power.centre) or power.radius > 1e-40:
                return _apply(mp.power, [base, power])
            count = int(power.centre)
        base, count = _inverse(base) if count < 0 else base, abs(count)
        result = base.centre**count
        if not base.size:
            return Ball(result, base.radius**count if count else 0.0)
        growth = math.expm1(min(count * math.log1p(base.radius / base.size), 700))
        return Ball(result, abs(complex(result)) * growth)

    def _call(self, name, *arguments):
        return _apply(_FUNCTIONS.get(name) or getattr(mp, name), list(map(self, arguments)))

    def _at(self, body, variable, value):
        covered = any(node[0] == "name" and node[1].variables for node in walk(body))
        if covered and body[0] != "name":
            return self._limit(body, variable, value)
        return self.moved(variable, self(value))(body)

    def _limit(self, body, variable, value):
        """A factor that is to cancel a pole must do so exactly, so nothing in it counts as rounded."""
        powers = [abs(whole(node[2]) or 1) for node in walk(body) if node[0] == "power"]
        with mp.workdps(STEP_DIGITS * (2 * max(powers, default=1) + 1) + 20):
            place = Point(self.symbols)(value).centre
            step = (abs(place) or 1) * mp.mpf(10) ** -STEP_DIGITS
            near, far = (self.moved(variable, sure(place + k * step), math.inf)(body).centre for k in (1, 2))
            return Ball(near, float(100 * abs(far - near)) + 1e-25 * abs(complex(near)) + 1e-45)

    def _derivative(self, body, variable, order):
        """A forward difference, for use inside a limit, which works with the digits that this needs."""
        place = 1 / self.symbols["z"].centre if variable == "1/z" else self.symbols[variable].centre
        step = max(abs(place), 1) * mp.mpf(10) ** -STEP_DIGITS * mp.j
        values = (self.moved(variable, sure(place + k * step))(body).centre for k in range(order + 1))
        total = mp.fsum((-1) ** (order - k) * math.comb(order, k) * x for k, x in enumerate(values))
        return sure(total / step**order)
