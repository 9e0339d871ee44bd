"""Where rounding does more than move the last digit, and where it cannot be the excuse."""

import pytest

import iirsym


def impulse(h, period):
    return iirsym.discretize(h, method="impulse", T=period)


@pytest.mark.parametrize(
    ("problem", "work", "verdict"),
    [
        pytest.param(
            impulse("4/((s+4)(s+0.5)(s+3))", 0.5),
            "H(z) = (-0.0009 + 0.1552z^-1 + 0.04369z^-2)/(1 - 1.137z^-1 + 0.3092z^-2 - 0.0235z^-3)",
            "rounding",
            id="a remnant of residues that sum to zero",
        ),
        pytest.param(
            impulse("4/((s+4)(s+0.5)(s+3))", 0.5),
            "H(z) = (-0.0900 + 0.1552z^-1 + 0.04369z^-2)/(1 - 1.137z^-1 + 0.3092z^-2 - 0.0235z^-3)",
            "wrong",
            id="too large for a remnant",
        ),
        pytest.param(
            impulse("5/((s+1.5)(s+1)(s+3))", 0.2),
            "H(z) = -1.33/(1 - 0.741z^-1) + 1/(1 - 0.819z^-1) + 0.334/(1 - 0.549z^-1)",
            "rounding",
            id="terms that nearly cancel, scaled by T",
        ),
        pytest.param(
            iirsym.discretize("2/((s+5)(s+1))", method="bilinear", T=0.1),
            "H(z) = 2(z+1)^2/((25z - 15)(21z - 19))\nH(z) = 0.003809(z+1)^2/((z - 0.6)(z - 0.9147))",
            "wrong",
            id="an exact line passes on no error",
        ),
    ],
)
def test_verdict_of_the_last_line(problem, work, verdict):
    assert iirsym.check(problem, work).lines[-1].verdict == verdict


def test_a_bound_just_under_a_whole_number_may_give_the_next_order_unstated():
    problem = iirsym.design(
        family="chebyshev1", fs="8000 Hz", passband="2800 Hz", stopband="2000 Hz", ripple=2, attenuation=25
    )
    work = """
        Omega_s = 15800
        Omega_p = 30500
        epsilon = 0.761
        mu = 2.95
        H_L(s) = 0.157/((s^2 + 0.502s + 0.217)(s^2 + 0.208s + 0.912))
    """
    assert iirsym.check(problem, "N = 3").lines[0].verdict == "correct"
    assert iirsym.check(problem, work).passed
