"""Every equation that a sheet prints is true as printed: exactly for =, to the digits shown for ≈."""

import re

import pytest
from mpmath import mp
from truth.arithmetic import DIGITS, Point
from truth.audit import BLEMISHES, Audit
from truth.cases import CASES
from truth.judge import Judge, UntrueError
from truth.reader import UnreadableError, read

import iirsym
from iirsym.problems.tasks import TASKS


def solve(case):
    return getattr(iirsym, case["task"])(**{key: x for key, x in case.items() if key != "task"})


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join(map(str, case.values())))
def test_every_line_is_true(case):
    audit = Audit(solve(case))
    assert not audit.faults, "\n".join(audit.faults)
    assert audit.counts["equations"] > 0


@pytest.mark.parametrize("task", TASKS.values(), ids=list(TASKS))
def test_every_task_key_and_choice_has_a_case(task):
    cases = [case for case in CASES if case["task"] == task.name]
    assert cases
    for key in task.keys:
        used = [case[key.name] for case in cases if key.name in case]
        assert used, key.name
        defaults = {"lattice_sign": ["positive"], "domain": ["z"]}.get(key.name, [])
        assert set(key.choices) <= set(map(str, used + defaults)), key.name


def judged(equation):
    """Judge an equation without names, at four digits."""
    pieces = re.split(r" ([=≈<>]) ", equation)
    with mp.workdps(DIGITS):
        Judge(4, 1, {}).chain([read(side, {}) for side in pieces[::2]], tuple(pieces[1::2]))


@pytest.mark.parametrize(
    ("true", "false"),
    [
        (r"\frac{2}{3} ≈ 0.6667", r"\frac{2}{3} ≈ 0.6666"),
        (r"\frac{2}{3} ≈ 0.6667", r"\frac{2}{3} ≈ 0.67"),
        (r"\sqrt{2}\,\sqrt{8} = 4", r"\sqrt{2} = 1.41421356237309504880168872421"),
        (r"e^{j} ≈ 0.5403+j0.8415", r"e^{j} ≈ 0.5403+j0.8414"),
        (r"\pi -3 ≈ 3.1416-3 ≈ 0.1416", r"\pi -3 ≈ 3.142-3 ≈ 0.1416"),
        (r"\frac{3}{3-z^{-1}} ≈ \frac{1}{1-0.3333z^{-1}}", r"\frac{3}{3-z^{-1}} ≈ \frac{1}{1-0.3334z^{-1}}"),
        (r"(s+1)^{2} = s^{2}+2s+1", r"(s+1)^{2} = s^{2}+s+1"),
        (r"\cos(60^{\circ}) = 0.5", r"\cos(60) = 0.5"),
        (r"0.9999 < 1", r"1.000 < 1"),
    ],
)
def test_the_judge_tells_true_from_false(true, false):
    judged(true)
    with pytest.raises(UntrueError):
        judged(false)


@pytest.mark.parametrize(
    "text", [r"2\frac{1}{2}", r"e^{1/2\pi }", r"z^{-1}^{2}", r"\Gamma (2)", "(1+2", "(3)4"]
)
def test_what_is_unclear_is_not_guessed(text):
    with pytest.raises(UnreadableError):
        read(text, {})


@pytest.mark.parametrize("text", ["s+-1", "s--1", r"1\cdot s", "1z^{-1}", r"\frac{1}{2z}", "s^{1}"])
def test_blemishes_are_seen(text):
    assert any(re.search(pattern, text) for pattern in BLEMISHES.values())


class Misprint:
    """Changes the first digit of the first number in the chosen side, not counting indices and powers."""

    NUMBER = re.compile(
        r"(?<![\d.,])(?<![_^]\{)(?<!\^\{-)(?<!\}\()(?<!\[n-)(?<!\\times)[0.]*([1-9])(?!\d*[,\]])"
    )

    def __init__(self, chosen):
        self.chosen, self.count, self.changed = chosen, 0, None

    def __call__(self, text):
        found = self.NUMBER.search(text)
        self.count += bool(found)
        if found and self.count == self.chosen:
            self.changed = text = text[: found.start(1)] + str(int(found[1]) % 8 + 2) + text[found.end(1) :]
        return text


@pytest.mark.parametrize(
    "case",
    [
        {"task": "discretize", "H": "(s+3)/(s+1)^2", "method": "impulse", "T": "0.3"},
        {"task": "design", "family": "butterworth", "order": 1, "cutoff": "0.3pi", "structure": "direct2"},
        {"task": "analyze", "H": "y[n] = 0.5y[n-1] + 3x[n]"},
        {"task": "explain", "topic": "trapezoidal"},
    ],
    ids=lambda case: case["task"],
)
def test_a_misprint_in_any_side_is_caught(case):
    derivation, counter = solve(case), Misprint(0)
    assert not Audit(derivation, counter).faults
    assert counter.count >= 5
    for chosen in range(1, counter.count + 1):
        misprint = Misprint(chosen)
        assert Audit(derivation, misprint).faults, misprint.changed


def test_the_aliased_gain_is_the_sum_of_the_samples():
    """The one function on a sheet that no H(z) beside it defines."""
    line = re.search(r"H\(e\^\{j0\}\)=(.*?)\", ", iirsym.explain("aliasing").to_json())[0]
    printed = line.partition("=")[2].removesuffix('", ').replace("\\\\", "\\")
    for period in (mp.mpf("0.25"), mp.mpf(2)):
        number = ("number", str(period), 0)
        expected = mp.nsum(lambda n, T=period: T * n * T * mp.exp(-n * T), [0, mp.inf])
        assert abs(Point({})(read(printed, {("T",): number})).centre - expected) < 1e-12
