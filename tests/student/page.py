"""The page that a student fills, and the slips of the pen that are made on it."""

import math
import random
from dataclasses import dataclass

from student import algebra
from student.calculator import Calculator

PEN_SLIPS = ("sign", "lost_delay", "decimal_point", "digit")


@dataclass(frozen=True)
class Habits:
    calculator: Calculator
    finish: str  # the last form of H(z): "raw" (unnormalised or parallel), "factored" or "expanded"
    variable: str  # "z^-1" or "z"
    convention: str
    seed: int  # for the order of lists, and for where the pen slips


@dataclass(frozen=True)
class Line:
    key: tuple[str, int]  # the name, and how often it has stood before
    text: str
    numbers: tuple
    open_to: tuple[str, ...]  # the slips of the pen that could be made here


class Page:
    """Each writing method returns what was written, so that a slip is carried forward."""

    def __init__(self, habits, slip="", at=None):
        self.habits, self.calc, self.slip, self.at = habits, habits.calculator, slip, at
        self.lines, self.tempted, self.offered = [], set(), set()
        self.gave_up = False

    def slips(self, slip):
        """Whether the student makes this slip of method, which is possible here."""
        self.tempted.add(slip)
        return self.slip == slip

    def follows(self, convention):
        self.offered.add(convention)
        return self.habits.convention == convention

    def angle(self, radians):
        """What the calculator makes of an angle that is typed in radians."""
        return math.radians(radians) if self.slips("degrees") else radians

    def shuffled(self, items):
        return random.Random(self.habits.seed).sample(list(items), len(items))

    def _key(self, name):
        return name, sum(line.key[0] == name for line in self.lines)

    def _miswritten(self, x):
        rng = random.Random(self.habits.seed + 1)
        if self.slip == "sign":
            return -x
        mantissa, times, power = self.calc.text(abs(x)).partition("*10^")
        if self.slip == "decimal_point":
            lost = float(mantissa.replace(".", "")) if "." in mantissa else float(mantissa) * 10
            size = rng.choice([lost, float(mantissa) * 10, float(mantissa) / 10])
        else:
            first = next(k for k, c in enumerate(mantissa) if c in "123456789")
            spot = rng.choice([k for k, c in enumerate(mantissa) if k >= first and c != "."][:3])
            digit = rng.choice([d for d in "0123456789"[spot == first :] if d != mantissa[spot]])
            size = float(mantissa[:spot] + digit + mantissa[spot + 1 :])
        return math.copysign(float(f"{size * 10 ** int(power if times else 0):.12g}"), x)

    def _write(self, name, values, spell, signed, more=()):
        """`signed` are the places where a sign means something."""
        key, values = self._key(name), list(values)
        places = [k for k, x in enumerate(values) if abs(x) not in (0, 1)]
        signed = [k for k in places if k in signed]
        open_to = ("decimal_point", "digit") * bool(places) + ("sign",) * bool(signed)
        if key == self.at and self.slip in open_to:
            k = random.Random(self.habits.seed).choice(signed if self.slip == "sign" else places)
            values[k] = self._miswritten(values[k])
        self.lines.append(Line(key, f"{name} = {spell(values)}", tuple(values), open_to + more))
        return values

    def whole(self, name, n):
        self.lines.append(Line(self._key(name), f"{name} = {n}", (n,), ()))
        return n

    def number(self, name, x, signed=False):
        return self._write(name, [self.calc(x)], lambda v: self.calc.text(v[0]), [0] * signed)[0]

    def reals(self, name, values):
        return self._write(name, values, lambda v: ", ".join(map(self.calc.text, v)), range(len(values)))

    def pairs(self, name, values, paired=None, brief=False):
        """Complex values, of which those that are `paired` stand for their conjugates too."""
        paired = paired or [bool(x.imag) for x in values]

        def joined(parts):
            return [complex(*parts[k : k + 2]) for k in range(0, len(parts), 2)]

        def one(x, both):
            if both and brief:
                return f"{self.calc.text(x.real) + ' ' if x.real else ''}± j{self.calc.text(abs(x.imag))}"
            return ", ".join(map(self.calc.text, (x, x.conjugate())[: 1 + both]))

        parts = [part for x in values for part in (x.real, x.imag)]
        real_parts = range(0, len(parts), 2)
        return joined(self._write(name, parts, lambda v: ", ".join(map(one, joined(v), paired)), real_parts))

    def roots(self, name, values):
        return self.pairs(name, self.shuffled(values), brief=self.habits.seed % 3 > 0)

    def function(self, name, terms):
        variable = "s" if name.endswith("(s)") else self.habits.variable
        delayed = [k for k, t in enumerate(terms) if variable != "s" and t.above and not t.above[0][0]]
        if delayed and self.slip == "lost_delay" and self._key(name) == self.at:
            lost = terms[delayed[0]]
            terms = [
                t._replace(above=((*t.above[0][1:], 0), *t.above[1:])) if t is lost else t for t in terms
            ]
        values = algebra.numbers(terms)

        def spell(written):
            return algebra.text(self.calc, algebra.refilled(terms, written), variable)

        written = self._write(name, values, spell, range(len(values)), ("lost_delay",) * bool(delayed))
        return algebra.refilled(terms, written)
