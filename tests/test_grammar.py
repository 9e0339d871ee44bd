"""Formulas and values as people type them, held against SymPy expressions that are built by hand."""

import pytest
import scipy.signal
import sympy
from sympy import Rational, exp, pi, sqrt

import iirsym

s, z, a, b = sympy.symbols("s z a b")
BUTTERWORTH = 1 / (s**2 + sqrt(2) * s + 1)
TWO_POLES = 2 / ((s + 1) * (s + 2))
DIGITAL = (1 + 1 / z) / (1 - 1 / (2 * z) + 1 / (4 * z**2))

SPELLINGS = [
    *(
        (typed, BUTTERWORTH)
        for typed in (
            "1/(s^2+sqrt(2)s+1)", "1/(s**2 + sqrt(2)*s + 1)", "1/(s² + √2·s + 1)", "1/(s²+√(2)s+1)",
            r"\frac{1}{s^{2} + \sqrt{2}s + 1}", r"$H_a(s) = \dfrac{1}{s^2+\sqrt2\,s+1}$", "1/(S^2 + Sqrt(2) S + 1);",
            "\frac{1}{s^2+\\sqrt{2}s+1}", "1./(s.^2 + 2^0.5.*s + 1)", "１／（𝑠² ＋ √2 𝑠 ＋ 1）", "(s^2+2^(1/2)s+1)^-1",
            r"\frac{Y(s)}{X(s)} = \left(s^2+\sqrt{2}\cdot s+1\right)^{-1}", "1 ÷ (s^2 + 2cos(45°)s + 1)",
            "1/(s^2 + 2 sin(pi/4) s + 1)", "1/((s + (1+j)/√2)(s + (1-j)/√2))",
        )
    ),
    *(
        (typed, TWO_POLES)
        for typed in (
            "2/[(s+1)(s+2)]", "2/{(s+1)*(s+2)}", "2/(s+1) − 2/(s+2)", "2/(s+1)/(s+2)", "G(s) = 2e0/(s^2+3s+2.)",
            "0,2/(0,1s^2 + 0,3s + 0,2)", "2×10^3/(1000(s+1)(s+2))", "2\u00a0/\u00a0((s\u200b+1)(s+2))",
        )
    ),
    *(
        (typed, DIGITAL)
        for typed in (
            "(1+z^-1)/(1-0.5z^-1+0.25z^-2)", "(1+z⁻¹)/(1–½z⁻¹+¼z⁻²)", "(1+z^(-1))/(1-.5 z^{-1}+.25*z**-2)",
            "(4z^2+4z)/(4z^2-2z+1)", r"\frac{1+z^{-1}}{1-\frac12z^{-1}+\tfrac{1}{4}z^{-2}}",
            "y[n] = 0.5y[n-1] - 0.25y[n-2] + x[n] + x[n-1]", "y(n) − ½y(n−1) + ¼y(n−2) = x(n) + x(n−1)",
            "4y(k+2) - 2y(k+1) + y(k) = 4(x(k+2) + x(k+1))",
        )
    ),
    ("z/(z - e^(-0.9))", z / (z - exp(Rational(-9, 10)))),
    ("z/(z - e^{-aT})", z / (z - exp(-a * sympy.Symbol("T")))),
    ("ab/(s+2πa)", a * b / (s + 2 * pi * a)),
    ("Ωc^2/(s+wcs+2x10^3)", sympy.Symbol("Omega_c") ** 2 / (s + sympy.Symbol("w_c") * s + 2000)),
    ("y(n) = 1/2 y(n-1) + x(n)", 1 / (1 - 1 / (2 * z))),
    ("ω₀/(s+\\omega_0)", sympy.Symbol("omega_0") / (s + sympy.Symbol("omega_0"))),
]  # fmt: skip


@pytest.mark.parametrize(("typed", "meant"), SPELLINGS)
def test_a_spelling_is_read_as_meant_and_without_doubt(typed, meant):
    derivation = iirsym.partial_fractions(typed)
    assert sympy.simplify(derivation.result.expr - meant) == 0
    assert derivation.warnings == []


@pytest.mark.parametrize(
    ("typed", "meant", "readings"),
    [
        ("2/(s+1)(s+2)", TWO_POLES, ["'2/((s+1)(s+2))'", "'(2/(s+1))(s+2)'"]),
        ("1/s(s+1)", 1 / (s * (s + 1)), ["'1/(s(s+1))'", "'(1/s)(s+1)'"]),
        ("1/(a+1)", 1 / (a + 1), ["constant gain"]),
        ("1/(s+cos(45))", 1 / (s + sympy.cos(45)), ["radians", "45°"]),
        ("z/(2z-1)", z / (2 * z - 1), ["'2z - 1'", "'2z^-1'"]),
        ("10/s^2+7s+10", 10 / s**2 + 7 * s + 10, ["'10/s^2'", "'10/(s^2+7s+10)'"]),
        ("s+1/(s+2)", s + 1 / (s + 2), ["'1/(s+2)'", "'(s+1)/(s+2)'"]),
        ("2/1-0.5z^-1", 2 - 1 / (2 * z), ["'2/(1-0.5z^-1)'"]),
        ("s+1/s+2", s + 1 / s + 2, ["'1/s'", "'(s+1)/(s+2)'"]),
    ],
)
def test_a_doubtful_reading_is_shown_beside_the_other(typed, meant, readings):
    derivation = iirsym.partial_fractions(typed)
    assert sympy.simplify(derivation.result.expr - meant) == 0
    assert all(reading in derivation.warnings[0] for reading in readings)


@pytest.mark.parametrize(
    ("typed", "column", "words"),
    [
        ("1/(1/2s+1)", 6, ["'1/(2s)'", "'(1/2)s'"]),
        ("1/(1+1/2z^-1)", 8, ["ambiguous"]),
        ("10/(s2+7s+10)", 5, ["s^2"]),
        ("1/(s+1)2", 8, ["superscript"]),
        ("1/(1-0.5z-1)", 6, ["'0.5z^-1'"]),
        ("z/(z-e^-2T)", 6, ["e^(-2T)"]),
        ("1/(s+1,000)", 6, ["1000 or 1.000"]),
        ("1/(s+1 000)", 8, ["missing"]),
        ("2/((s+1)(s+2)", 3, ["never closed"]),
        ("2/(s+1]", 7, ["does not match"]),
        ("1/(s+)", 6, ["unexpected"]),
        ("1/(s+log2(8))", 6, ["ln(x)/ln(b)"]),
        ("1/(s+sqr(2))", 6, ["'sqrt'"]),
        (r"\farc{1}{s}", 1, [r"'\frac'"]),
        ("H(s) = 1/(s+1) @", 16, ["unexpected '@'"]),
        ("__import__('os')", 1, ["unexpected"]),
        ("1/(s+1e99999)", 6, ["limit"]),
        ("(" * 101 + "s" + ")" * 101, 101, ["limit"]),
        ("-" * 500 + "s", None, ["limit"]),
        ("s+" * 5001 + "1", None, ["limit"]),
        ("1/(s+1)^201", None, ["limit"]),
        ("1/((s+1)^150(s+2)^150)", None, ["limit"]),
        ("1/(s+9^9^9)", None, ["limit"]),
        ("1/(s+1.0001^999999)", None, ["limit"]),
        ("1/(s+exp(exp(exp(9))))", None, ["limit"]),
        ("1/(s+a+b)^20", None, ["limit", "symbolic"]),
        ("1/(s+0.1+0.2-0.3-s)", None, ["zero"]),
        ("sqrt(s)", None, ["rational"]),
        ("s/z", None, ["both s and z"]),
        ("1/(s+j)", None, ["conjugate"]),
        ("y[n] = x[n]^2", None, ["linear"]),
        ("y[n] = x[n+1]", None, ["causal"]),
    ],
)
def test_bad_input_is_refused_with_its_cause_and_place(typed, column, words):
    with pytest.raises(iirsym.InputError) as caught:
        iirsym.partial_fractions(typed)
    assert caught.value.key == "H"
    assert column is None or caught.value.column == column
    assert all(word in str(caught.value) for word in words), str(caught.value)


def test_the_deepest_formula_within_the_limits_is_worked():
    typed = "1"
    for _ in range(99):
        typed = f"(1+0.5{typed})" if typed != "1" else "(1+0.5)"
    derivation = iirsym.discretize(f"{typed}/(s+1)", method="bilinear")
    assert derivation.result.ba()[0][0] == pytest.approx(2 / 3)
    assert r"\boxed" in derivation.to_latex()


@pytest.mark.parametrize(
    "sampling",
    [
        *(
            {"T": t}
            for t in (
                "0.2 s",
                "200ms",
                "0,2 s",
                "0.2 Sec.",
                "1/5",
                0.2,
                "2e5 µs",
                r"0.2\,\text{s}",
                "T = 0.2 s",
            )
        ),
        *({"fs": f} for f in ("5Hz", 5, "0.005 kHz", "5 samples/s", "5 hertz")),
        {"T": "0.2 s", "fs": "5 Hz"},
    ],
)
def test_a_sampling_period_is_exact_however_it_is_given(sampling):
    assert iirsym.discretize("1/(s+1)", method="impulse", **sampling)["T"] == Rational(1, 5)


@pytest.mark.parametrize(
    "typed",
    [
        "0.25pi",
        "π/4",
        r"\frac{\pi}{4}",
        "0.25*PI rad/sample",
        "45°",
        "1 kHz",
        "1000Hz",
        "2000pi rad/s",
        "2pi krad/sec",
    ],
)
def test_a_frequency_is_exact_however_it_is_given(typed):
    assert iirsym.warp(method="impulse", digital=typed, fs="8 kHz")["omega"] == pi / 4


@pytest.mark.parametrize(
    "edges",
    [
        ["800 Hz", "1.6 kHz"],
        "800, 1600 Hz",
        "[800 Hz, 1600 Hz]",
        "800 to 1600 Hz",
        "800–1600 Hz",
        "[0.2pi 0.4pi]",
    ],
)
def test_a_pair_of_edges(edges):
    derivation = iirsym.design(family="butter", order=1, cutoff=edges, fs=8000)
    assert (derivation["omega_l"], derivation["omega_u"]) == (pi / 5, 2 * pi / 5)


@pytest.mark.parametrize(
    "denominator", ["[1 -3 2]", "1, -3, 2", "[1; -3; 2]", "1,-3,2", [1, "-3", 2.0], "(1 −3 4/2)"]
)
def test_a_list_of_coefficients(denominator):
    assert iirsym.partial_fractions(b=1, a=denominator, domain="s").result.ba() == ([1], [1, -3, 2])


@pytest.mark.parametrize("edges", ["[0.2 0.4]*pi", "[0.2, 0.4]π", "[800 1600] Hz", "[0.8, 1.6] kHz"])
def test_what_follows_a_list_of_edges_serves_both(edges):
    derivation = iirsym.design(family="butterworth", band="bandpass", order=1, cutoff=edges, fs="8 kHz")
    b, a = scipy.signal.butter(1, [0.2, 0.4], "bandpass")
    assert derivation.result.ba()[0] == pytest.approx(b) and derivation.result.ba()[1] == pytest.approx(a)


def test_a_loose_sign_in_a_list_is_refused():
    with pytest.raises(iirsym.InputError, match="one number or several"):
        iirsym.analyze(b="1", a="1 - 0.5")


def test_an_edge_without_pi_is_read_as_radians_with_a_warning():
    derivation = iirsym.design(family="butterworth", order=2, cutoff=0.2)
    assert derivation["omega_c"] == Rational(1, 5)
    assert "0.2 rad/sample" in derivation.warnings[0] and "0.2π" in derivation.warnings[0]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"T": "5 Hz"}, ["key T", "Hz"]),
        ({"T": "1 sek"}, ["'sec'"]),
        ({"fs": "8 mhz"}, ["MHz or mHz"]),
        ({"fs": "8k"}, ["no unit"]),
        ({"T": True}, ["number"]),
        ({"T": float("nan")}, ["finite"]),
        ({"method": "bilnear"}, ["'bilinear'"]),
        ({"prewarp": "1 rad/s"}, ["key prewarp", "bilinear"]),
        ({"scale_by_t_": True}, ["'scale_by_T'"]),
        ({"digits": 1001}, ["limit"]),
        ({"statement": r"Read $\input{/etc/passwd}$"}, [r"'\input'", "not allowed"]),
        ({"statement": r"$\def\x{1}$"}, [r"'\def'"]),
        ({"statement": "$^^5cinput x$"}, ["^"]),
        ({"statement": r"$\frac{1}{2$"}, ["missing"]),
    ],
)
def test_a_bad_value_names_its_key(keys, words):
    with pytest.raises(iirsym.InputError) as caught:
        iirsym.discretize("1/(s+1)", **({"method": "impulse"} | keys))
    assert all(word in str(caught.value) for word in words), str(caught.value)
