"""What docs/conventions.md says about SciPy."""

import numpy as np
import pytest
from scipy import signal

import iirsym

ANALOG = [1, 3], [1, 2, 5]


@pytest.mark.parametrize(
    ("theirs", "keys"),
    [
        ("impulse", {"method": "impulse", "scale_by_T": True}),
        ("bilinear", {"method": "bilinear"}),
        ("zoh", {"method": "step"}),
        ("backward_diff", {"method": "backward"}),
        ("euler", {"method": "forward"}),
    ],
)
def test_cont2discrete(theirs, keys):
    b, a, _ = signal.cont2discrete(ANALOG, 0.1, method=theirs)
    ours = iirsym.discretize(ANALOG, T=0.1, **keys).result.ba()
    assert signal.freqz(*ours, 8)[1] == pytest.approx(signal.freqz(np.ravel(b), a, 8)[1])


@pytest.mark.parametrize(
    ("family", "keys", "order", "design"),
    [
        ("butterworth", {}, signal.buttord, signal.butter),
        ("chebyshev2", {"match": "passband"}, signal.cheb2ord, lambda n, edge: signal.cheby2(n, 30, edge)),
    ],
)
def test_the_edge_that_is_met(family, keys, order, design):
    ours = iirsym.design(family=family, passband="0.2pi", stopband="0.4pi", ripple=1, attenuation=30, **keys)
    assert np.array(ours.result.ba()) == pytest.approx(np.array(design(*order(0.2, 0.4, 1, 30))))


def test_a_bandstop_order_is_the_recentred_one():
    keys = {"passband": ["0.1pi", "0.6pi"], "stopband": ["0.4pi", "0.5pi"], "ripple": 1, "attenuation": 30}
    fixed, moved = (iirsym.design(family="butterworth", recenter=r, **keys)["order"] for r in (False, True))
    assert fixed > moved == signal.buttord([0.1, 0.6], [0.4, 0.5], 1, 30)[0]
