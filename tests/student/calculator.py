"""A calculator that keeps a few significant digits, and the way its owner writes numbers."""

import math
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal


@dataclass(frozen=True)
class Calculator:
    digits: int
    cuts_off: bool = False
    keeps_zeros: bool = False  # 0.650 rather than 0.65

    def __call__(self, x):
        if isinstance(x, complex):
            noise = 1e-11 * abs(x)
            return complex(*(self(part) if abs(part) > noise else 0.0 for part in (x.real, x.imag)))
        if not math.isfinite(x):
            raise OverflowError
        shown = Decimal(f"{x:.12e}")  # so that 1.9999999999999998 is not cut off to 1.99
        last = Decimal(1).scaleb(shown.adjusted() - self.digits + 1)
        return float(shown.quantize(last, ROUND_DOWN if self.cuts_off else ROUND_HALF_UP))

    def total(self, terms):
        """Each term is noted down, and then their sum."""
        terms = [self(term) for term in terms]
        found = sum(terms)
        return self(found) if abs(found) > 1e-11 * sum(map(abs, terms)) else 0.0

    def last_digit(self, x):
        return 10.0 ** (math.floor(math.log10(abs(x))) - self.digits + 1) if x else 0.0

    def text(self, x):
        if isinstance(x, complex):
            if not x.imag:
                return self.text(x.real)
            imaginary = f"{'-' if x.imag < 0 else '+'}j{self.text(abs(x.imag))}"
            return self.text(x.real) + imaginary if x.real else imaginary.lstrip("+")
        number = Decimal(f"{x:.12g}").normalize()
        if x and not 1e-4 <= abs(x) < 1e6:
            return f"{self.text(float(number.scaleb(-number.adjusted())))}*10^{number.adjusted()}"
        if self.keeps_zeros and x != int(x) and len(number.as_tuple().digits) < self.digits:
            number = number.quantize(Decimal(1).scaleb(number.adjusted() - self.digits + 1))
        return f"{number:f}"
