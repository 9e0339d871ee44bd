"""A check's report: as a page for every format, as terminal text, and as JSON data."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from iirsym.checking.report import SOUND, Line, Marked
from iirsym.core.display import is_rounded
from iirsym.core.expr import Expr, Sym
from iirsym.core.greek import GREEK
from iirsym.core.steps import Block, Display, Equation, Page, Paragraph, Part, Step, Text, listing, text
from iirsym.render.document import heading
from iirsym.render.printers import unicode
from iirsym.render.text import inline, printable, wrapped

_COLOURS = {"correct": 32, "rounding": 36, "carried": 33, "wrong": 31, "unreadable": 35}


def summary(marked: Marked) -> str:
    counts = Counter(line.verdict for line in marked.lines)
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in _COLOURS if counts[verdict])  # type: ignore[index]
    return f"{'Passed' if marked.passed else 'Not passed'}: {tally or 'no lines'}."


def _expected(line: Line) -> Text:
    if not line.expected:
        return ()
    return text(
        " Expected: {}." if line.verdict == "wrong" else " The solution has {}.",
        listing(list(line.expected), ", "),
    )


def message(line: Line) -> str:
    return f"{inline(line.remarks)} {inline(line.message + _expected(line))}".strip()


def first_fault(marked: Marked) -> str:
    """Empty if the work has passed."""
    faulty = [line for line in marked.lines if line.verdict not in SOUND]
    if not faulty:
        return "" if marked.passed else "no work"
    first = next((line for line in faulty if line.verdict == "wrong"), faulty[0])
    return f"line {first.number}, {first.name[:20]}" + f" ({first.cause})" * bool(first.cause)


def _closing(marked: Marked) -> list[Text]:
    return [*(text("Another convention was recognised: {}.", c) for c in marked.conventions), *marked.notes]


def report_text(marked: Marked, identifier: str, colour: bool) -> str:
    title = printable(heading(Page(identifier, (), ()))) if identifier else "Check"
    rows = [title, "=" * len(title)]
    for line in marked.lines:
        verdict = f"{line.verdict:<10}"
        verdict = f"\x1b[1;{_COLOURS[line.verdict]}m{verdict}\x1b[0m" if colour else verdict
        rows.append(f"{line.number:>3}  {verdict}  {printable(line.text)[:400]}")
        if line.verdict != "correct" or line.remarks:
            rows += wrapped(message(line), " " * 17, " " * 17)
    rows += [row for note in _closing(marked) for row in wrapped(inline(note), "", "")]
    return "\n".join([*rows, summary(marked)]) + "\n"


def _subject(line: Line) -> Part:
    return (
        line.name if line.name.isalpha() and len(line.name) > 3 and line.name not in GREEK else Sym(line.name)
    )


def _shown(line: Line, values: tuple[Expr, ...], lead: str) -> list[Block]:
    """A function is displayed; numbers run on in the text."""
    if len(values) == 1 and line.name[-1] in ")]":
        sign = "≈" if is_rounded(values[0]) else "="
        return [Paragraph((f"{lead}:",)), Display((Equation((Sym(line.name), values[0]), (sign,)),))]
    return [Paragraph(text(f"{lead} {{}}: {{}}.", _subject(line), listing(values, ", ")))]


def _in_full(line: Line) -> Step:
    blocks = (
        _shown(line, line.read, "Written") if line.read else [Paragraph((f"Written: {line.text[:400]}.",))]
    )
    blocks += [Paragraph(words) for words in (line.remarks, line.message) if words]
    if line.expected:
        blocks += _shown(line, line.expected, "Expected" if line.verdict == "wrong" else "The solution has")
    return Step(f"line-{line.number}", f"Line {line.number}: {line.verdict}", _run_on(blocks), numbered=False)


def _brief(line: Line) -> Part:
    if len(line.read) == 1 and line.name[-1] not in ")]" and isinstance(subject := _subject(line), Sym):
        return Equation((subject, line.read[0]), ("=",))
    return _subject(line) if line.read else line.text[:60]


def _in_brief(lines: list[Line]) -> Step:
    """Sound lines share a step, so that the others stand out."""
    blocks: list[Block] = []
    for verdict, sentence in (("correct", "Correct: {}."), ("rounding", "Within rounding: {}.")):
        subjects = [_brief(line) for line in lines if line.verdict == verdict]
        blocks += [Paragraph(text(sentence, listing(subjects, ", ")))] if subjects else []
    blocks += [Paragraph(text(f"Line {x.number}: {{}}", x.remarks)) for x in lines if x.remarks]
    span = f"Line {lines[0].number}" if len(lines) == 1 else f"Lines {lines[0].number} to {lines[-1].number}"
    return Step(f"line-{lines[0].number}", f"{span}: sound", _run_on(blocks), numbered=False)


def report_page(marked: Marked, identifier: str) -> Page:
    steps: list[Step] = []
    for sound, group in groupby(marked.lines, lambda line: line.verdict in SOUND):
        lines = list(group)
        steps += [_in_brief(lines)] if sound else map(_in_full, lines)
    closing = [*(Paragraph(note) for note in _closing(marked)), Paragraph((summary(marked),))]
    return Page(
        identifier, marked.question, (*steps, Step("summary", "Summary", _run_on(closing), numbered=False))
    )


def _run_on(blocks: Sequence[Block]) -> tuple[Block, ...]:
    joined: list[Block] = []
    for block in blocks:
        if joined and isinstance(block, Paragraph) and isinstance(last := joined[-1], Paragraph):
            joined[-1] = Paragraph((*last.text, " ", *block.text))
        else:
            joined.append(block)
    return tuple(joined)


def report_data(marked: Marked) -> dict[str, Any]:
    lines = [
        {
            "line": line.number,
            "name": line.name,
            "text": line.text,
            "verdict": line.verdict,
            "message": message(line),
            "expected": ", ".join(map(unicode, line.expected)) or None,
            "cause": line.cause or None,
            "step": line.step or None,
        }
        for line in marked.lines
    ]
    return {
        "passed": marked.passed,
        "lines": lines,
        "conventions": [inline(convention) for convention in marked.conventions],
        "warnings": [inline(n) for n in marked.notes],
    }
