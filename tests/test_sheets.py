"""Sheets compile with pdflatex, and nothing runs into the margin."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parent.parent / "worked_examples"
MOST_POINTS = 2
AWKWARD = "50% & more_than #1 \\input{x} <a> ~^$ é ñ ß Ωμ “quoted” [x] 中"
LONG = [
    {"task": "design", "family": "butterworth", "order": 40, "cutoff": "0.01pi", "structure": "cascade"},
    {"task": "design", "family": "elliptic", "order": 9, "cutoff": ["1 kHz", "2 kHz"], "fs": 48000,
     "ripple": 0.1, "attenuation": 80},
    {"task": "design", "family": "chebyshev2", "order": 7, "cutoff": "0.3pi", "attenuation": 40, "method": "impulse"},
    {"task": "design", "family": "chebyshev1", "order": 8, "cutoff": "0.3pi", "ripple": 1, "structure": "lattice",
     "digits": 12},
    {"task": "discretize", "method": "bilinear", "b": list(range(1, 30)), "a": list(range(1, 41))},
    {"task": "discretize", "method": "impulse", "H": "1/((s^2+s+1)^3(s+a)^2)", "T": "T"},
    {"task": "discretize", "method": "matched", "H": "(s+2)/(s^3+2s^2+3s+1)", "gain": "dc", "digits": 150},
    {"task": "analyze", "H": "(1+z^-9)/(1-0.5z^-1+0.1z^-7)", "frequencies": ["0.1pi", "pi"], "samples": 80},
    {"task": "ripple", "alpha_p": 1, "id": AWKWARD,
     "statement": AWKWARD + r" and $\frac{\alpha_p}{2} \le 3$ " + "x" * 200},
]  # fmt: skip


def require(found, what):
    """CI installs everything, so there a missing tool is a failure."""
    if not found:
        (pytest.fail if os.environ.get("IIRSYM_REQUIRE_TEX") else pytest.skip)(f"{what} is not installed")


@pytest.fixture(autouse=True)
def tex():
    require(shutil.which("pdflatex"), "pdflatex (Debian: texlive-latex-recommended)")


def overruns(name):
    """Compiles the file, and returns how far each overfull line or page overruns, in points."""
    ran = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", name], capture_output=True
    )
    log = ran.stdout.decode("latin-1")
    assert ran.returncode == 0, log[-1500:]
    assert "Missing character" not in Path(name).with_suffix(".log").read_text("latin-1")
    return [float(size) for size in re.findall(r"Overfull \\[hv]box \(([\d.]+)pt", log)]


def write_problems(problems):
    tables = ("[[problem]]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in p.items()) for p in problems)
    Path("p.toml").write_text("\n".join(tables))


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_the_worked_examples_stay_within_the_margins(command, path):
    errata = path.stem == "errata"
    assert command("check" if errata else "solve", path, "-o", "sheet.tex").status == errata
    assert max(overruns("sheet.tex"), default=0) <= MOST_POINTS


def test_long_and_awkward_problems_stay_within_the_margins(command):
    write_problems(LONG)
    assert command("solve", "p.toml", "-o", "sheet.tex", "--title", AWKWARD, "--paper", "letter").status == 0
    assert max(overruns("sheet.tex"), default=0) <= MOST_POINTS


def test_a_fragment_fits_a_plain_article(command):
    assert command("solve", EXAMPLES / "mapping.toml", "-o", "part.tex", "--fragment").status == 0
    packages = re.search(r"\\usepackage\{.*\}", Path("part.tex").read_text())[0]
    Path("notes.tex").write_text(
        rf"\documentclass{{article}}{packages}\begin{{document}}\input{{part}}\end{{document}}"
    )
    assert max(overruns("notes.tex"), default=0) <= MOST_POINTS


@pytest.mark.parametrize("detail", ["full", "questions"])
def test_the_exam_class_gets_the_marks(command, detail):
    require(
        subprocess.run(["kpsewhich", "exam.cls"], capture_output=True).stdout,
        "exam.cls (texlive-latex-extra)",
    )
    write_problems([problem | {"marks": 5 + k} for k, problem in enumerate(LONG[:3])])
    assert command("solve", "p.toml", "-o", "exam.tex", "--exam", "--detail", detail).status == 0
    source = Path("exam.tex").read_text()
    assert re.findall(r"\\question\[(\d+)\]", source) == ["5", "6", "7"]
    assert source.count(r"\begin{solution}") == (3 if detail == "full" else 0)
    assert max(overruns("exam.tex"), default=0) <= MOST_POINTS
