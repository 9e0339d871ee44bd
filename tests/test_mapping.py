"""The mappings between s and z, against their definitions and their inverses."""

import math
from fractions import Fraction
from random import Random

import numpy as np
import pytest
import sympy
from references import (
    S,
    Z,
    analog_filter,
    analog_response,
    assert_close,
    data,
    digital_filter,
    floats,
    response,
    series,
    typed,
)
from scipy import signal

import iirsym

HARD = {
    "close poles": ([1], [1, Fraction("2.000000001"), Fraction("1.000000001")]),
    "a double pole at the origin": ([2, 1], [1, 4, 0, 0]),
    "a triple pair": ([1, 1], [1, 3, 6, 7, 6, 3, 1]),
    "an irreducible quintic": ([1, 0, 2], [1, 3, 6, 7, 4, 2]),
    "poles on the axis": ([1, 3], [1, 0, 5, 0, 4]),
    "an unstable pole": ([1], [1, 1, -2]),
}


def problem(seed, **options):
    random = Random(seed)
    b, a = HARD.get(seed) or analog_filter(random, 1 + seed % 5, **options)
    return b, a, Fraction(random.choice([1, 2, 5, 10]), 10)


def ratio(b, a):
    return sympy.Poly(b, S).as_expr() / sympy.Poly(a, S).as_expr()


@pytest.mark.parametrize("route", ["residues", "time"])
@pytest.mark.parametrize("seed", [*range(15), *HARD])
def test_impulse_invariance_samples_the_impulse_response(seed, route):
    b, a, T = problem(seed)
    scaled, halved = Random(f"{seed}{route}").choices([False, True], k=2)
    options = {"route": route, "scale_by_T": scaled, "halve_h0": halved}
    result = iirsym.discretize(**typed(b, a), method="impulse", T=str(T), **options).result
    expected = [analog_response(b, a, n * T) * (T if scaled else 1) for n in range(2 * len(a))]
    expected[0] /= 1 + halved
    assert_close(series(*result.ba(), len(expected)), expected)


@pytest.mark.parametrize("seed", [*range(10), *HARD])
def test_step_invariance_samples_the_step_response(seed):
    b, a, T = problem(seed, strictly_proper=False)
    result = iirsym.discretize(**typed(b, a), method="step", T=str(T)).result
    expected = [analog_response(b, [*a, 0], n * T) for n in range(2 * len(a))]
    assert_close(np.cumsum(series(*result.ba(), len(expected))), expected)


@pytest.mark.parametrize("method", ["bilinear", "backward", "forward"])
@pytest.mark.parametrize("seed", range(6))
def test_substitutions_are_exact(seed, method):
    b, a, T = problem(seed, strictly_proper=False)
    rule = {"bilinear": 2 * (Z - 1) / (Z + 1), "backward": 1 - 1 / Z, "forward": Z - 1}[method] / T
    result = iirsym.discretize(**typed(b, a), method=method, T=str(T)).result
    assert sympy.cancel(result.expr - ratio(b, a).subs(S, rule)) == 0


@pytest.mark.parametrize("seed", range(12))
def test_bilinear_and_its_inverse_round_trip_exactly(seed):
    b, a, T = problem(seed, strictly_proper=False)
    digital = iirsym.discretize(**typed(b, a), method="bilinear", T=str(T)).result
    assert sympy.cancel(iirsym.analog_parent(digital, method="bilinear").result.expr - ratio(b, a)) == 0


def test_prewarping_keeps_the_response_at_one_frequency():
    b, a = [1, 2], [1, 3, 9]
    result = iirsym.discretize(b=b, a=a, method="bilinear", T="0.5", prewarp="3 rad/s").result
    assert_close(response(result.zpk(), [np.exp(1.5j)]), signal.freqs(b, a, [3])[1])


@pytest.mark.parametrize("seed", range(12))
def test_the_impulse_parent_is_the_filter_that_was_sampled(seed):
    b, a, T = problem(seed)
    options = {"method": "impulse", "T": str(T), "scale_by_T": seed % 2 == 1}
    top, bottom = iirsym.analog_parent(
        iirsym.discretize(**typed(b, a), **options).result, **options
    ).result.ba()
    assert_close(top[::-1], floats(b[::-1]))
    assert_close(bottom, floats(a))


@pytest.mark.parametrize(("H", "words"), [("1/(1+0.5z^-1)", "negative"), ("(1+z^-2)/(1-0.5z^-1)", "z = 0")])
def test_a_filter_without_an_impulse_parent_is_refused(H, words):
    with pytest.raises(iirsym.InputError, match=words):
        iirsym.analog_parent(H, method="impulse")


@pytest.mark.parametrize("at_nyquist", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_matched_z_maps_each_root(seed, at_nyquist):
    b, a, T = problem(seed, strictly_proper=False)
    result = iirsym.discretize(**typed(b, a), method="matched", T=str(T), zeros_at_nyquist=at_nyquist).result
    zeros, poles = (np.exp(np.roots(floats(side)) * float(T)) for side in (b, a))
    zeros = [*zeros, *[-1] * (len(a) - len(b)) * at_nyquist]
    assert_close(result.ba()[0], float(b[0]) * np.atleast_1d(np.poly(zeros)))
    assert_close(result.ba()[1], np.poly(poles))


@pytest.mark.parametrize(("gain", "omega"), [("dc", 1e-6), ("nyquist", math.pi), ("0.3pi", 0.3 * math.pi)])
@pytest.mark.parametrize(
    ("b", "a"), [([1, 2], [1, 2, 5]), ([-3, 0], [1, 3, 2]), ([1, 2], [1, 3, 0]), ([2, 0, 0], [1, 1, 1])]
)
def test_matched_z_matches_the_gain(b, a, gain, omega):
    result = iirsym.discretize(b=b, a=a, method="matched", T="0.2", gain=gain).result
    quotient = response(result.zpk(), [np.exp(1j * omega)])[0] / signal.freqs(b, a, [omega / 0.2])[1][0]
    assert abs(quotient) == pytest.approx(1, abs=1e-8)
    assert gain != "dc" or quotient.real > 0


@pytest.mark.parametrize("domain", ["s", "z"])
@pytest.mark.parametrize("seed", range(10))
def test_partial_fractions_sum_to_their_source(seed, domain):
    random, analog = Random(seed), domain == "s"
    b, a = analog_filter(random, 1 + seed % 5, False) if analog else digital_filter(random, 1 + seed % 5)
    derivation = iirsym.partial_fractions(**typed(b, a), domain=domain)
    source = ratio(b, a) if analog else ratio(b[::-1], a[::-1]).subs(S, 1 / Z)
    assert sympy.cancel(derivation["terms"].doit() - source) == 0
    result, x = data(derivation)["result"], 0.7 + 1.9j
    total = np.polyval(result["direct"], x) if analog else np.polyval(result["direct"][::-1], 1 / x)
    for pole, residue, power in zip(result["poles"], result["residues"], result["powers"], strict=True):
        total += complex(*residue) / (x - complex(*pole) if analog else 1 - complex(*pole) / x) ** power
    assert total == pytest.approx(complex(source.subs({S: x, Z: x})), rel=1e-8)


def test_example_5_14_has_the_closed_form_of_the_book():
    a, b, T = sympy.symbols("a b T")
    damped = sympy.exp(-a * T) * sympy.cos(b * T) / Z
    book = (1 - damped) / (1 - 2 * damped + sympy.exp(-2 * a * T) / Z**2)
    for route in ("residues", "time"):
        result = iirsym.discretize("(s+a)/((s+a)^2+b^2)", method="impulse", T="T", route=route).result.expr
        assert not result.has(sympy.I, sympy.Float)
        assert sympy.simplify(result - book) == 0


@pytest.mark.parametrize(
    ("task", "H", "method", "T", "words"),
    [
        ("discretize", "(s+2)/(s+1)", "impulse", "1", "direct term"),
        ("discretize", "1/((s+1)^2+16)", "impulse", "1", "alias"),
        ("discretize", "(s+1)/((s+1)^2+pi^2)", "impulse", "1", "alias"),
        ("discretize", "1/((s+1)^2+16)", "matched", "1", "alias"),
        ("discretize", "1/(s+3)", "forward", "1", "unstable"),
        ("discretize", "1/(s+2)", "forward", "1", "marginally"),
        ("analog_parent", "1/(1-z^-1+0.5z^-2)", "impulse", "1", "not unique"),
        ("analog_parent", "1/(1+z^-1)", "bilinear", "1", "improper"),
    ],
)
def test_warnings(task, H, method, T, words):
    assert words in " ".join(getattr(iirsym, task)(H, method=method, T=T).warnings)


@pytest.mark.parametrize("method", ["impulse", "bilinear", "matched", "step", "backward", "forward"])
def test_a_harmless_problem_has_no_warning(method):
    assert iirsym.discretize("1/((s+1)^2+9)", method=method, T="0.1").warnings == []
