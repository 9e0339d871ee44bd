"""Random problems, and reference results that owe nothing to iirsym."""

import json
from fractions import Fraction

import numpy as np
import sympy
from mpmath import mp

S, Z = sympy.symbols("s z")


def data(derivation):
    return json.loads(derivation.to_json())["problems"][0]


def multiplied(factors):
    result = [Fraction(1)]
    for factor in factors:
        result = list(np.convolve(result, [Fraction(c) for c in factor]))
    return result


def _factors(random, order, real, pair):
    found, left = [], order
    while left:
        fresh = pair() if left > 1 and random.random() < 0.5 else real()
        again = found and len(found[-1]) - 1 <= left and random.random() < 0.25
        found.append(found[-1] if again else fresh)
        left -= len(found[-1]) - 1
    return multiplied(found)


def _numerator(random, count, a):
    """With no root in common with `a`."""
    while True:
        b = [Fraction(random.choice([-7, -3, -2, 1, 2, 4, 5, 9]), 2) for _ in range(count)]
        if sympy.Poly(b, S).gcd(sympy.Poly(a, S)).degree() == 0:
            return b


def analog_filter(random, order, strictly_proper=True):
    """Stable, with poles that may repeat and that lie below 3 rad/s. Descending in s."""

    def pair():
        decay, turn = Fraction(random.randint(1, 20), 10), Fraction(random.randint(1, 29), 10)
        return [1, 2 * decay, decay**2 + turn**2]

    a = _factors(random, order, lambda: [1, Fraction(random.randint(1, 40), 10)], pair)
    return _numerator(random, random.randint(1, order + (not strictly_proper)), a), a


def digital_filter(random, order, taps=None):
    """Stable, with poles that may repeat. Ascending in 1/z."""

    def pair():
        x, y = Fraction(random.randint(-7, 7), 10), Fraction(random.randint(1, 7), 10)
        return [1, -2 * x, x**2 + y**2]

    a = _factors(
        random, order, lambda: [1, Fraction(random.choice([-1, 1]) * random.randint(1, 9), 10)], pair
    )
    return _numerator(random, taps or random.randint(1, order + 2), a), a


def typed(b, a):
    return {"b": list(map(str, b)), "a": list(map(str, a))}


def floats(numbers):
    return np.array([float(x) for x in numbers])


def analog_response(b, a, time):
    """h(t) of a strictly proper filter from its Taylor series at 0+, which needs no poles."""
    with mp.workdps(80):
        b, a = ([mp.mpmathify(c) for c in side] for side in (b, a))
        b, markov = [0] * (len(a) - 1 - len(b)) + b, []
        for k in range(260):
            past = mp.fdot(zip(a[1:], reversed(markov), strict=False))
            markov.append(((b[k] if k < len(b) else 0) - past) / a[0])
        return float(
            mp.polyval([m / mp.factorial(k) for k, m in enumerate(markov)][::-1], mp.mpmathify(time))
        )


def series(b, a, count):
    """The first terms of b/a, in the arithmetic of the coefficients."""
    found = []
    for n in range(count):
        past = sum(c * y for c, y in zip(a[1:], reversed(found), strict=False))
        found.append(((b[n] if n < len(b) else 0) - past) / a[0])
    return found


def assert_close(got, expected, tolerance=1e-9):
    """Relative to the largest value; zeros at the end do not count."""
    size = max(len(got), len(expected))
    got, expected = (np.pad(np.array(x, complex), (0, size - len(x))) for x in (got, expected))
    np.testing.assert_allclose(got, expected, rtol=0, atol=tolerance * abs(expected).max())


def assert_same_roots(got, expected, tolerance=1e-9):
    left = list(got)
    assert len(left) == len(expected)
    for root in expected:
        nearest = min(left, key=lambda x, root=root: abs(x - root))
        assert abs(nearest - root) <= tolerance * max(abs(root), 1), (got, expected)
        left.remove(nearest)


def response(zpk, points):
    zeros, poles, gain = zpk
    points = np.asarray(points, complex)[:, None]
    return gain * np.prod(points - np.array(zeros), axis=1) / np.prod(points - np.array(poles), axis=1)
