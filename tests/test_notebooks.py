"""The teaching notebooks, and the notebooks that the command line writes, run in a real kernel."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

nbclient = pytest.importorskip("nbclient", reason="running a notebook needs nbclient")
pytest.importorskip("ipykernel", reason="running a notebook needs ipykernel")
nbformat = pytest.importorskip("nbformat")

FOLDER = Path(__file__).parent.parent / "worked_examples" / "notebooks"
# What the prose of each lesson promises about its last report: the line with the slip, and its cause.
LESSONS = {
    "1-impulse-invariance": ("H(z)", "sign"),
    "2-bilinear": ("Omega_c", "no_prewarp"),
    "3-design": ("N", "order_rounded_down"),
    "4-transformations-and-structures": ("k_1", "no_division"),
    "5-finding-a-mistake": ("A_2", "sign"),
}
PROBLEM = """
title = "Tutorial 4"

[[problem]]
id = "1"
task = "design"
family = "chebyshev1"
passband = "0.2pi"
stopband = "0.6pi"
ripple = "1 dB"
attenuation = "15 dB"
work = '''
\\Omega_p = 0.65
N = 3
'''
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a notebook in this Python, whichever one the installed `python3` kernel points to."""
    kernel = tmp_path / "kernels" / "under-test"
    kernel.mkdir(parents=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": argv, "display_name": "", "language": "python"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.delenv("MPLBACKEND", raising=False)

    def execute(notebook):
        resources = {"metadata": {"path": str(tmp_path)}}
        nbclient.NotebookClient(
            notebook, kernel_name="under-test", timeout=120, resources=resources
        ).execute()
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        assert [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"] == []
        return outputs

    return execute


def read(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    return notebook


def shown(outputs, kind):
    return [output.data[kind] for output in outputs if kind in output.get("data", {})]


def test_every_notebook_is_tested():
    assert sorted(path.stem for path in FOLDER.glob("*.ipynb")) == list(LESSONS)


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_is_stored_clean_and_uses_only_the_public_interface(name):
    notebook = read(FOLDER / f"{name}.ipynb")
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert notebook.metadata.kernelspec.name == "python3"
    assert all(cell.outputs == [] and cell.execution_count is None for cell in code)
    source = "\n".join(cell.source for cell in code)
    imported = set(re.findall(r"^(?:import|from) ([\w.]+)", source, re.MULTILINE))
    assert imported <= {"iirsym", "numpy", "matplotlib.pyplot", "IPython.display"}
    assert "._" not in source


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_runs(run, name):
    notebook = read(FOLDER / f"{name}.ipynb")
    probe = (
        "print([(line.name, line.cause) for line in report.lines if line.verdict in ('wrong', 'unreadable')])"
    )
    notebook.cells.append(nbformat.v4.new_code_cell(probe))
    *outputs, mistakes = run(notebook)

    assert any("$$" in text for text in shown(outputs, "text/markdown"))
    assert shown(outputs, "image/svg+xml") and shown(outputs, "image/png")
    assert any("Not passed" in text for text in shown(outputs, "text/markdown"))
    assert mistakes.text.strip() == repr([LESSONS[name]])
    # A display method that fails leaves only the plain text.
    assert [o.data for o in outputs if set(o.get("data", ())) == {"text/plain"}] == []


@pytest.mark.parametrize(
    ("command", "status", "phrases"),
    [("solve", 0, ["0.6498", "0.07042", "data:image/png"]), ("check", 1, ["1 correct, 1 wrong"])],
)
def test_a_written_notebook_runs_again(run, tmp_path, command, status, phrases):
    (tmp_path / "tutorial.toml").write_text(PROBLEM, encoding="utf-8")
    arguments = [sys.executable, "-m", "iirsym", command, "tutorial.toml", "-o", "x.ipynb"]
    done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.returncode == status, done.stderr

    notebook = read(tmp_path / "x.ipynb")
    stored = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    for outputs in (stored, run(notebook)):
        [text] = shown(outputs, "text/markdown")
        assert [phrase for phrase in phrases if phrase not in text] == []
