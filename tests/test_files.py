"""Problem files as editors and word processors save them."""

import json
import math

import pytest

PLAIN = """title = "Café – 2"

[[problem]]
id = "5.10"
task = "discretize"
method = "impulse"
H = "2/((s+1)(s+2))"
T = "0.5 s"
scale_by_T = true
"""
GAIN = math.exp(-0.5) - math.exp(-1)

SAVED = {
    "plain": PLAIN.encode(),
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16": PLAIN.encode("utf-16"),
    "UTF-16, big-endian, unmarked": PLAIN.encode("utf-16-be"),
    "Windows-1252": PLAIN.encode("cp1252"),
    "CRLF": PLAIN.replace("\n", "\r\n").encode(),
    "CR": PLAIN.replace("\n", "\r").encode(),
    "letter case": PLAIN.replace("problem", "Problem").replace("task", "TASK").replace("H =", "h =")
    .replace("scale_by_T = true", "Scale_By_t = True").replace("title", "Title").encode(),
    "curly quotes": PLAIN.replace('= "', "= “").replace('"\n', "”\n").encode("cp1252"),
    "curly single quotes": PLAIN.replace('= "', "= ‘").replace('"\n', "’\n").encode(),
    "non-breaking spaces": PLAIN.replace(" = ", "\u00a0=\u00a0").replace("5 s", "5\u00a0s").encode(),
    "LaTeX": PLAIN.replace("2/((s+1)(s+2))", r"\frac{1 \times 2}{\left(s+1\right)\cdot(s+2)}").encode(),
    "LaTeX, escaped": PLAIN.replace("2/((s+1)(s+2))", r"\\frac{2}{(s+1)(s+2)}").encode(),
    "bare numbers": PLAIN.replace('"5.10"', "5.10").replace('"0.5 s"', "0.5").encode(),
    "one table": PLAIN.replace("[[problem]]", "[problem]").encode(),
}  # fmt: skip


@pytest.mark.parametrize("way", SAVED)
def test_the_way_of_saving_does_not_matter(command, tmp_path, way):
    (tmp_path / "p.toml").write_bytes(SAVED[way])
    ran = command("solve", "p.toml", "--format", "json")
    assert ran.status == 0, ran.err
    assert ("Windows-1252" in ran.err) == (way in ("Windows-1252", "curly quotes"))
    document = json.loads(ran.out)
    assert (document["title"], document["problems"][0]["id"]) == ("Café – 2", "5.10")
    assert document["problems"][0]["result"]["b"] == pytest.approx([0, GAIN], abs=1e-15)


def test_quotes_inside_text_are_left_alone(command, tmp_path):
    (tmp_path / "p.toml").write_text(PLAIN + 'statement = “Tustin’s "rule" isn’t used.”\n', "utf-8")
    assert 'Tustin’s "rule" isn’t used.' in command("solve", "p.toml").out


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (PLAIN.replace('"0.5 s"', "0.5 s"), ["line 8", 'T = "0.5 s"']),
        (PLAIN + 'H = "1/s"\n', ["line 10", "twice"]),
        (PLAIN.replace("[[problem]]", ""), ["[[problem]]"]),
        (PLAIN.replace("title", "titel"), ["'title'"]),
        ("schema = 2\n" + PLAIN, ["later iirsym"]),
        ("", ["no problems"]),
        (PLAIN + "[[problem]]\n" * 5000, ["5,001", "limit"]),
        (PLAIN + "#" * 10**7, ["10 MB"]),
        (PLAIN + "k = " + "[" * 10**5, ["limit"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_a_bad_file_is_refused_with_its_name(command, tmp_path, content, words):
    (tmp_path / "p.toml").write_text(content, "utf-8")
    ran = command("solve", "p.toml")
    assert (ran.status, ran.out) == (2, "")
    assert all(word in ran.err for word in ["p.toml", *words]), ran.err


@pytest.mark.parametrize("count", [1, 5], ids=["in one process", "in a pool"])
def test_a_bad_problem_is_named_and_stops_no_other(command, tmp_path, count):
    bad = PLAIN.partition("\n")[2].replace("5.10", "two").replace("(s+2))", "(s+2)")
    (tmp_path / "p.toml").write_text(PLAIN + (bad + PLAIN.partition("\n")[2]) * count, "utf-8")
    ran = command("solve", "p.toml", "--format", "json")
    problems = json.loads(ran.out)["problems"]
    assert ran.status == 2
    assert ["result" in problem for problem in problems] == [True] + [False, True] * count
    assert problems[1]["error"]["message"].startswith("problem two, key H, column 3:")
    assert problems[1]["error"]["message"] in ran.err
