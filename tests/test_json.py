"""The exact strings, the doubles and the Python results all describe the same filter."""

import keyword
import re
from functools import cache, reduce

import numpy as np
import pytest
import sympy
from mpmath import mp
from references import S, Z, assert_close, data, response

import iirsym

_LEVELS = {"ripple": "1 dB", "attenuation": "20 dB"}
_BAND = {"passband": ["0.3pi", "0.5pi"], "stopband": ["0.1pi", "0.8pi"], **_LEVELS}
_LOW = {"passband": "0.2pi", "stopband": "0.5pi", **_LEVELS}
CASES = {
    "impulse": ("discretize", {"H": "16(s+2)/((s+3)(s^2+2s+5))", "method": "impulse", "T": "0.2"}),
    "cubic": ("discretize", {"H": "1/(s^3+2s^2+3s+1)", "method": "impulse", "T": "0.5"}),
    "repeated": ("discretize", {"H": "1/(s^2+s+1)^2", "method": "step", "T": "0.5"}),
    "prewarp": ("discretize", {"H": "0.5/(s^2+sqrt(2)s+1)", "method": "bilinear", "prewarp": "1 rad/s"}),
    "matched": ("discretize", {"H": "s/(s^2+s+2)", "method": "matched", "fs": "3 Hz", "gain": "0.2pi"}),
    "parent": ("analog_parent", {"H": "z^-1/(1-z^-1+0.5z^-2)", "method": "impulse", "T": "0.1"}),
    "fractions": ("partial_fractions", {"H": "(s+0.3)/((s+1)^2(s^2+s+1))"}),
    "butterworth": ("design", {"family": "butterworth", "method": "impulse", **_LOW}),
    "chebyshev1": ("design", {"family": "chebyshev1", **_BAND}),
    "chebyshev2": ("design", {"family": "chebyshev2", "method": "analog", **_BAND}),
    "elliptic": ("design", {"family": "elliptic", "structure": "lattice", **_LOW}),
    "spectral": ("spectral", {"H": "(1+z^-1)/(3-z^-1)", "to": "bandstop", "center": "0.3pi"}),
    "lattice": ("realize", {"k": ["0.25", "1/3"], "ladder": [1, 2, 3]}),
    "analyze": ("analyze", {"H": "y[n] = 0.5y[n-1] + x[n-2]"}),
}
EVERY_CASE = pytest.mark.parametrize("case", CASES)
POINTS = np.array([0.3 + 1.1j, -1.4 + 0.2j, 2.1 - 0.7j])


def _numeric(function):
    return lambda *given: sympy.sympify(function(*(mp.mpmathify(sympy.N(x, 40)) for x in given)))


NOT_IN_SYMPY = {
    "modulus_of_nome": _numeric(lambda q: mp.kfrom(q=q)),
    **{
        f"jacobi_{kind}": _numeric(lambda u, k, kind=kind: mp.re(mp.ellipfun(kind, u, k=k)))
        for kind in ("sn", "cn", "dn")
    },
}


@cache
def solved(case):
    task, given = CASES[case]
    derivation = getattr(iirsym, task)(**given)
    return derivation, data(derivation)


def evaluated(problem, **parameters):
    """Each definition may use only those before it."""
    known = {name: sympy.Float(x, 40) for name, x in parameters.items()}
    with mp.workdps(40):
        for definition in problem["definitions"]:
            number = sympy.N(sympy.sympify(definition["exact"], NOT_IN_SYMPY | known), 40)
            assert number.is_number, definition
            known[definition["name"]] = sympy.expand(number)
    return known


def from_doubles(result):
    b, a = result["b"], result["a"]
    if result["variable"] == "s":
        return np.polyval(b, POINTS) / np.polyval(a, POINTS)
    return np.polyval(b[::-1], 1 / POINTS) / np.polyval(a[::-1], 1 / POINTS)


@cache
def in_numbers(expr):
    """Like `evalf`, but each shared part is evaluated once."""
    assert not expr.is_Float
    if expr.args and not isinstance(expr, sympy.CRootOf):
        expr = expr.func(*(x if x.is_Rational else in_numbers(x) for x in expr.args))
    return sympy.expand(expr.evalf(20)) if expr.is_number else expr


def at_points(expr):
    return [complex(expr.subs({S: x, Z: x})) for x in POINTS]


@EVERY_CASE
def test_exact_strings_have_no_floats_and_names_are_identifiers(case):
    problem = solved(case)[1]
    names = [definition["name"] for definition in problem["definitions"]]
    assert all(name.isidentifier() and not keyword.iskeyword(name) for name in names)
    assert len(set(names)) == len(names)
    for text in [problem["result"]["exact"], *(definition["exact"] for definition in problem["definitions"])]:
        assert not re.search(r"\d\.|\.\d|\de[-+]?\d", text), text


@EVERY_CASE
def test_the_definitions_lead_to_b_and_a(case):
    problem = solved(case)[1]
    result = problem["result"]
    assert result["a"][0] == 1
    assert_close(at_points(sympy.sympify(result["exact"], evaluated(problem))), from_doubles(result), 1e-12)


@EVERY_CASE
def test_named_quantities_have_the_values_of_their_definitions(case):
    derivation, problem = solved(case)
    known = evaluated(problem)
    for name in set(known) & set(derivation.names):
        assert abs(sympy.N(derivation.value(name, 30) - known[name], 40)) <= 1e-28 * max(
            abs(known[name]), 1
        ), name
    for name in [name for name in known if name in derivation.names][:20]:
        assert complex(in_numbers(derivation[name])) == pytest.approx(complex(known[name]), rel=1e-12), name


@EVERY_CASE
def test_every_form_of_the_result_agrees(case):
    derivation, problem = solved(case)
    result, expected = derivation.result, from_doubles(problem["result"])
    assert list(result.ba()) == [problem["result"]["b"], problem["result"]["a"]]
    assert_close(response(result.zpk(), POINTS), expected, 1e-11)
    assert_close(at_points(in_numbers(result.expr)), expected, 1e-11)
    if not result.analog:
        assert result.sos() == problem["result"]["sos"]
        b, a = (reduce(np.convolve, side) for side in np.hsplit(np.array(result.sos()), 2))
        assert_close(b, result.ba()[0], 1e-12)
        assert_close(a, result.ba()[1], 1e-12)


def test_each_double_is_the_nearest():
    result = data(iirsym.discretize("2/((s+1)(s+2))", method="impulse"))["result"]
    with mp.workdps(50):
        first, second = mp.exp(-1), mp.exp(-2)
        assert result["b"] == [0, float(2 * (first - second))]
        assert result["a"] == [1, float(-first - second), float(first * second)]


def test_a_symbolic_result_has_no_doubles_and_takes_values_later():
    problem = data(iirsym.discretize("(s+a)/((s+a)^2+b^2)", method="impulse", T="T"))
    assert not {"b", "a"} & set(problem["result"])
    exact = sympy.sympify(problem["result"]["exact"], evaluated(problem, a=1, b=2, T=0.25))
    numeric = data(iirsym.discretize("(s+1)/((s+1)^2+4)", method="impulse", T="0.25"))["result"]
    assert_close(at_points(exact), from_doubles(numeric), 1e-12)
