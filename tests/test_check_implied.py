"""Claims about impulses, and about what the solution implies but does not work out."""

import pytest

import iirsym

DIRECT = iirsym.partial_fractions("(s+3)/(s+1)")  # 1 + 2/(s+1)
SAMPLED = iirsym.discretize("2/((s+1)(s+2))", method="impulse")  # h[n] = 2e^-n - 2e^-2n


@pytest.mark.parametrize(
    ("problem", "work", "verdict"),
    [
        (DIRECT, "h(t) = δ(t) + 2e^(-t)", "correct"),
        (DIRECT, "h(t) = 2e^(-t) - 7δ(t)", "wrong"),
        (DIRECT, "h(t) = 2e^(-t)", "wrong"),
        (SAMPLED, "h[n] = 2e^(-n) - 2e^(-2n)", "correct"),
        (SAMPLED, "h[n] = 2e^(-n) - 2e^(-2n) + δ[n-30]", "wrong"),
        (SAMPLED, "h[1] = 0.4651", "correct"),
        (SAMPLED, "A = 2, B = -2", "correct"),
        (SAMPLED, "|z| > 0.368", "correct"),
        (SAMPLED, "stable = yes", "correct"),
        (SAMPLED, "stable = no", "wrong"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_verdict(problem, work, verdict):
    report = iirsym.check(problem, work)
    assert [line.verdict for line in report.lines] == [verdict]
    assert report.conventions == []
