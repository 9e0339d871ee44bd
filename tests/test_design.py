"""Designs, spectral transformations and conversions, against SciPy and against dense grids."""

import math
from itertools import pairwise, product
from random import Random

import numpy as np
import pytest
import sympy
from references import analog_response, assert_close, assert_same_roots, data, response, series
from scipy import signal

import iirsym

FAMILIES = {
    "butterworth": ("butter", signal.buttord),
    "chebyshev1": ("cheby1", signal.cheb1ord),
    "chebyshev2": ("cheby2", signal.cheb2ord),
    "elliptic": ("ellip", signal.ellipord),
}
BANDS = ("lowpass", "highpass", "bandpass", "bandstop")
EVERY_KIND = pytest.mark.parametrize(("family", "band"), list(product(FAMILIES, BANDS)))


def in_pi(edges):
    return [f"{edge}pi" for edge in np.atleast_1d(edges)]


class Specification:
    """Random, with its edges in units of pi."""

    def __init__(self, family, band, seed):
        random = Random(f"{family} {band} {seed}")
        a, b, c, d = (random.randint(low, low + 8) / 100 for low in (8, 26, 42, 66))
        self.family, self.band = family, band
        self.passband, self.stopband = {
            "lowpass": ([b], [d]),
            "highpass": ([c], [a]),
            "bandpass": ([b, c], [a, d]),
            "bandstop": ([a, d], [b, c]),
        }[band]
        self.ripple, self.attenuation = random.choice([0.2, 0.5, 1, 2, 3]), random.randint(15, 35)

    def design(self, **options):
        edges = {"passband": in_pi(self.passband), "stopband": in_pi(self.stopband)}
        levels = {"ripple": str(self.ripple), "attenuation": self.attenuation}
        return iirsym.design(family=self.family, **edges, **levels, **options)

    def gains(self, derivation, passing):
        """In dB, on a dense grid over each of the passbands or stopbands."""
        edges = self.passband if passing else self.stopband
        points = [0, *edges, 1]
        ranges = list(pairwise(points))
        from_zero = passing == (self.band in ("lowpass", "bandstop"))
        grids = (np.exp(1j * np.pi * np.linspace(*ends, 20001)) for ends in ranges[not from_zero :: 2])
        return [20 * np.log10(abs(response(derivation.result.zpk(), grid)) + 1e-300) for grid in grids]

    def slack(self, derivation):
        """In dB: below the top of the passband, above its foot, and below the stopband's limit."""
        passing, stopping = (np.concatenate(self.gains(derivation, side)) for side in (True, False))
        return -passing.max(), passing.min() + self.ripple, -self.attenuation - stopping.max()


def assert_same_filter(got, expected):
    assert_same_roots(got[0], expected[0])
    assert_same_roots(got[1], expected[1])
    assert got[2] == pytest.approx(expected[2], rel=1e-9)


@EVERY_KIND
@pytest.mark.parametrize("analog", [False, True])
def test_order_and_cutoff_agree_with_scipy(family, band, analog):
    spec = Specification(family, band, analog)
    order = Random(f"{family} {band} {analog}").randint(1, 6)
    levels = {"ripple": str(spec.ripple)} if family in ("chebyshev1", "elliptic") else {}
    levels |= {"attenuation": spec.attenuation} if family in ("chebyshev2", "elliptic") else {}
    method = "analog" if analog else "bilinear"
    got = iirsym.design(
        family=family, method=method, order=order, cutoff=in_pi(spec.passband), band=band, **levels
    )
    cutoff = np.squeeze(spec.passband) * (np.pi if analog else 1)
    expected = signal.iirfilter(
        order, cutoff, spec.ripple, spec.attenuation, band, analog, FAMILIES[family][0], "zpk"
    )
    assert_same_filter(got.result.zpk(), expected)


@EVERY_KIND
def test_a_specification_agrees_with_scipy(family, band):
    """SciPy meets the passband edge in every family, and always recentres a bandstop, by a search."""
    spec, (kind, order_for) = Specification(family, band, "scipy"), FAMILIES[family]
    got = spec.design(match="passband", recenter=band == "bandstop")
    order, cutoff = order_for(
        np.squeeze(spec.passband), np.squeeze(spec.stopband), spec.ripple, spec.attenuation
    )
    assert got["order"] == order
    assert got["degree"] == order * len(spec.passband)
    if band != "bandstop":
        expected = signal.iirfilter(
            order, cutoff, spec.ripple, spec.attenuation, band, ftype=kind, output="zpk"
        )
        assert_same_filter(got.result.zpk(), expected)
    assert min(spec.slack(got)) > -1e-8


@EVERY_KIND
@pytest.mark.parametrize("match", [None, "other"])
def test_a_bilinear_design_meets_its_specification(family, band, match):
    spec = Specification(family, band, match)
    edge = "stopband" if (family == "chebyshev2") == (match is None) else "passband"
    design = spec.design(match=match and edge, T=Random(band).choice(["1", "2", "0.001"]))
    assert min(spec.slack(design)) > -1e-8
    assert design["meets_specification"] and design["stable"] and not design.warnings
    edges, level = (spec.passband, spec.ripple) if edge == "passband" else (spec.stopband, spec.attenuation)
    at_edges = 20 * np.log10(abs(response(design.result.zpk(), np.exp(1j * np.pi * np.array(edges)))))
    assert at_edges.max() == pytest.approx(-level, abs=1e-8)


@EVERY_KIND
@pytest.mark.parametrize("method", ["bilinear", "impulse", "matched"])
def test_the_closing_check_agrees_with_a_dense_grid(family, band, method):
    assert_the_check_is_right(Specification(family, band, method), method)


def test_the_closing_check_finds_the_highest_of_nearly_equal_ripples():
    spec = Specification("chebyshev1", "bandpass", 0)
    spec.passband, spec.stopband, spec.ripple, spec.attenuation = [0.47, 0.68], [0.08, 0.77], 1, 25
    assert_the_check_is_right(spec, "impulse")


def assert_the_check_is_right(spec, method):
    design = spec.design(method=method, digits=6)
    (step,) = (step for step in data(design)["steps"] if step["id"] == "check")
    (table,) = (block for block in step["blocks"] if block["type"] == "table")
    expected = [x for gains in spec.gains(design, True) for x in (gains.min(), gains.max())]
    expected += [gains.max() for gains in spec.gains(design, False)]
    raised = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")
    reported = [float(row[1].replace("×10", "e").translate(raised)) for row in table["rows"]]
    assert reported == pytest.approx(expected, rel=1e-5, abs=1e-4)
    slack = min(spec.slack(design))
    assert design["meets_specification"] == (slack > -1e-9)
    assert any("misses" in warning for warning in design.warnings) == (slack <= -1e-9)


@pytest.mark.parametrize("order", [2, 5, 12])
def test_an_impulse_design_samples_its_analog_filter(order):
    common = {"family": "chebyshev1", "order": order, "ripple": "1 dB"}
    analog = iirsym.design(**common, method="analog", cutoff="0.6pi").result.ba()
    digital = iirsym.design(**common, method="impulse", cutoff="0.3pi", T="0.5").result.ba()
    assert_close(series(*digital, 25), [analog_response(*analog, n / 2) / 2 for n in range(25)], 1e-8)


@pytest.mark.parametrize(
    ("family", "stopband_gain", "order"),
    [
        ("butterworth", "1/sqrt(17)", 2),
        ("butterworth", "1/sqrt(17+10^-30)", 3),
        ("butterworth", "1/sqrt(1+2^6.02)", 4),
        ("chebyshev1", "1/sqrt(677)", 3),
        ("chebyshev2", "1/sqrt(677+10^-30)", 4),
    ],
)
def test_the_order_is_decided_exactly(family, stopband_gain, order):
    """With epsilon = 1 and edges an octave apart, lambda is 2^N or the Chebyshev polynomial at 2."""
    levels = {"passband_gain": "1/sqrt(2)", "stopband_gain": stopband_gain}
    design = iirsym.design(family=family, method="analog", passband="1 rad/s", stopband="2 rad/s", **levels)
    assert design["order"] == order
    assert design["meets_specification"]


def test_recentring_lowers_the_order_and_the_sheet_says_so():
    edges = {"passband": ["100 Hz", "600 Hz"], "stopband": ["200 Hz", "400 Hz"]}
    given = {"family": "butterworth", "method": "analog", "ripple": "3 dB", "attenuation": "20 dB", **edges}
    fixed, moved = iirsym.design(**given), iirsym.design(**given, recenter=True)
    assert (fixed["order"], moved["order"]) == (4, 3)
    assert moved["meets_specification"]
    assert "Recentring" in fixed.to_text()


def test_a_forced_order_that_is_too_low_is_reported():
    design = Specification("butterworth", "lowpass", 0).design(order=1)
    assert not design["meets_specification"]
    assert "misses" in design.warnings[0]


@pytest.mark.parametrize("band", BANDS)
@pytest.mark.parametrize("analog", [False, True])
@pytest.mark.parametrize("seed", range(2))
def test_a_spectral_transformation_equals_designing_for_the_new_edges(band, analog, seed):
    edges, old = Specification("", band, seed).passband, f"0.{2 + 5 * seed}pi"
    method = "analog" if analog else "bilinear"
    lowpass = iirsym.design(
        family="chebyshev1", method=method, order=2 + seed, cutoff=old, ripple="1 dB"
    ).result
    got = iirsym.spectral(lowpass, to=band, edge=old, new_edge=in_pi(edges)).result.ba()
    expected = signal.cheby1(2 + seed, 1, np.squeeze(edges) * (np.pi if analog else 1), band, analog)
    assert_close(got[0][::-1] if analog else got[0], expected[0][::-1] if analog else expected[0])
    assert_close(got[1], expected[1])


@pytest.mark.parametrize(("band", "old"), [("bandpass", 1), ("bandstop", -1)])
def test_a_centre_takes_the_gain_of_one_end_of_the_axis(band, old):
    result = iirsym.spectral("(1+0.5z^-1)/(1-0.3z^-1)", to=band, center="0.45pi").result
    assert_close(response(result.zpk(), [np.exp(0.45j * np.pi)]), [(1 + 0.5 * old) / (1 - 0.3 * old)])


def test_ripple_converts_both_ways():
    there = iirsym.ripple(alpha_p="0.15 dB", alpha_s="41 dB").result
    assert [float(there.delta_p), float(there.delta_s)] == pytest.approx(
        [1 - 10**-0.0075, 10**-2.05], rel=1e-12
    )
    back = iirsym.ripple(delta_p="0.035", delta_s="0.023").result
    expected = [-20 * math.log10(0.965), -20 * math.log10(0.023)]
    assert [float(back.alpha_p), float(back.alpha_s)] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("method", "omega"), [("impulse", math.pi / 2), ("bilinear", 2 * math.atan(math.pi / 4))]
)
def test_warp_converts_both_ways(method, omega):
    there = iirsym.warp(method=method, analog="0.5 kHz", T="0.5 ms").result
    assert float(there.omega) == pytest.approx(omega, rel=1e-12)
    back = iirsym.warp(method=method, digital=f"{omega!r} rad/sample", T="0.5 ms").result
    assert float(back.F) == pytest.approx(500, rel=1e-12)
    assert there.Omega == 1000 * sympy.pi


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"stopband": "1.2pi"}, "1.2pi"),
        ({"stopband": "4 kHz", "fs": "8 kHz"}, "4 kHz"),
        ({"stopband": "0.2pi"}, "0.2pi"),
        ({"passband": ["0.5pi", "0.3pi"], "stopband": ["0.1pi", "0.8pi"]}, "0.5pi"),
        ({"passband": ["0.2pi", "0.5pi"], "stopband": ["0.3pi", "0.8pi"]}, "0.3pi"),
        ({"ripple": "30 dB"}, "30 dB"),
        ({"passband": "100 Hz"}, "100 Hz"),
        ({"stopband": "0.2001pi"}, "100"),
        ({"band": "highpass"}, "lowpass"),
    ],
)
def test_an_impossible_specification_is_refused_by_its_values(change, named):
    given = {"passband": "0.2pi", "stopband": "0.5pi", "ripple": "1 dB", "attenuation": "20 dB"}
    with pytest.raises(iirsym.InputError, match=named):
        iirsym.design(family="butterworth", **given | change)
