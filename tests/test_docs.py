"""The examples in the README and the manual run, and the manual names what the product has."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

from iirsym.problems.tasks import COMMON, FIGURES, SETTINGS, TASKS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "worked_examples" / "README.md"]


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.DOTALL | re.MULTILINE)
    found = {page.relative_to(ROOT).as_posix(): pattern.findall(page.read_text("utf-8")) for page in PAGES}
    return [pytest.param(texts, id=name) for name, texts in found.items() if texts]


@pytest.mark.parametrize("texts", blocks("pycon"))
def test_python_examples(texts):
    examples = doctest.DocTestParser().get_doctest("\n".join(texts), {}, "manual", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed


@pytest.mark.parametrize("texts", blocks("console"))
def test_commands_print_what_is_shown(command, texts):
    for typed, shown in re.findall(r"^\$ iirsym (.*)\n((?:[^$].*\n)*)", "".join(texts), re.MULTILINE):
        ran = command(*shlex.split(typed))
        assert ran.status == ("wrong" in shown), ran.err
        assert shown in ran.out


@pytest.mark.parametrize("texts", blocks("toml"))
def test_problem_files_solve_and_their_work_passes(command, texts):
    for text in texts:
        Path("p.toml").write_text(text, "utf-8")
        ran = command("check" if "work =" in text else "solve", "p.toml")
        assert ran.status == 0, ran.out + ran.err


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or re.search(
            rf"^#+ {anchor.replace('-', '[- ]')}$", target.read_text("utf-8"), re.MULTILINE | re.IGNORECASE
        )


def test_every_key_and_choice_is_in_the_manual():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    keys = [*(key for task in TASKS.values() for key in task.keys), *COMMON, *SETTINGS]
    words = {
        *FIGURES,
        *(key.name for key in keys),
        *(c for key in keys if key.name != "domain" for c in key.choices),
    }
    assert [word for word in sorted(words) if not re.search(rf"`{word}\b", manual)] == []
    assert all(f"## {task}\n" in manual for task in TASKS)


def test_the_errata_sheet_is_up_to_date(command):
    command("check", ROOT / "worked_examples" / "errata.toml", "-o", "errata.md")
    assert Path("errata.md").read_text("utf-8") == (ROOT / "worked_examples" / "errata.md").read_text("utf-8")
