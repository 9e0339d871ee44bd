"""Pages as LaTeX. It needs only what Debian's texlive-latex-recommended holds (and the exam class, if asked for)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from iirsym.core.expr import Expr
from iirsym.core.steps import (
    Block,
    Caution,
    Display,
    Equation,
    Figure,
    Page,
    Paragraph,
    Step,
    Table,
    Text,
    UserMath,
)
from iirsym.render import breaking
from iirsym.render.document import ROUNDING_NOTE, Image, Layout, folded, heading, marks_text
from iirsym.render.escaping import escape
from iirsym.render.printers import equation_latex, flat_latex
from iirsym.render.widths import width

# Text widths in em at 11 pt. A fragment must fit the narrow page of a plain `article`.
_WIDTHS = {"document": 42.5, "exam": 37.5, "fragment": 32.0}
_POINTS_PER_EM, _POINTS_PER_INCH = 10.95, 72.27
_LONGEST_INLINE = 22.0
_TALLEST_BOX = 14
_LONGEST_UNBROKEN_TABLE = 12
_PACKAGES = r"\usepackage{amsmath,amssymb,booktabs,graphicx,longtable}"


def _room(lines: int) -> str:
    """Start a new page here if fewer than about this many lines are left on this one."""
    return (
        rf"\par\vskip 0pt plus {lines}\baselineskip\penalty-100\vskip 0pt plus -{lines}\baselineskip" + "\n"
    )


class _Writer:
    def __init__(self, layout: Layout, images: Sequence[Image]) -> None:
        self.limit = _WIDTHS[layout.form]
        self.images = iter(images)

    def text(self, text: Text, in_table: bool = False) -> str:
        pieces = []
        for part in text:
            if isinstance(part, str):
                pieces.append(escape(part))
            elif isinstance(part, UserMath):
                pieces.append(f"${part.latex}$")
            elif isinstance(part, Equation | Expr):
                pieces.append(self._inline(part, in_table))
            else:
                raise TypeError(f"cannot print {part!r}")
        return "".join(pieces)

    def _inline(self, part: Equation | Expr, in_table: bool) -> str:
        if isinstance(part, Equation) and part.law and width(tall := equation_latex(part)) <= _LONGEST_INLINE:
            return rf"$\displaystyle {tall}$" if r"\frac" in tall else f"${tall}$"
        shown = equation_latex(part, flat_latex) if isinstance(part, Equation) else flat_latex(part)
        if in_table or width(shown) <= _LONGEST_INLINE:
            return f"${shown}$"
        sides = part.sides if isinstance(part, Equation) else (part,)
        relations = ("", *part.relations) if isinstance(part, Equation) else ("",)
        chunks = [
            f"${breaking.relation_latex(relation) * (not k)}{line}$"
            for relation, side in zip(relations, sides, strict=True)
            for k, line in enumerate(breaking.broken(side, _LONGEST_INLINE))
        ]
        return " ".join(chunks) + (
            f" {escape(part.unit)}" if isinstance(part, Equation) and part.unit else ""
        )

    def block(self, block: Block) -> str:
        match block:
            case Paragraph():
                return self.text(block.text)
            case Caution():
                return rf"\par\smallskip\textbf{{Warning.}} {self.text(block.text)}\par\smallskip"
            case Display():
                return self._display(block)
            case Table():
                return "\n".join(self._tables(block))
            case Figure():
                return self._figure(block)
        raise TypeError(f"cannot print {block!r}")

    def _display(self, display: Display) -> str:
        equations = [equation for equation in display.equations if isinstance(equation, Equation)]
        rows = breaking.rows(equations, self.limit)
        if len(rows) == 1 or (display.boxed and len(rows) <= _TALLEST_BOX):
            return rf"\[ {breaking.display_math(equations, self.limit, display.boxed)} \]"
        return f"\\begin{{align*}}\n{breaking.aligned(rows)}\n\\end{{align*}}"

    def _size(self, cell: Text) -> float:
        words = sum(0.53 * len(part) for part in cell if isinstance(part, str))
        return words + sum(
            width(self.text((part,), True).strip("$")) for part in cell if not isinstance(part, str)
        )

    def _tables(self, table: Table) -> Iterator[str]:
        """Fold a narrow table, cut a wide one between columns, and list one whose cells fit no column."""
        sizes = [max(map(self._size, column)) + 1.2 for column in zip(table.head, *table.rows, strict=True)]
        if sizes[0] + max(sizes[1:]) > self.limit:
            for row in table.rows:
                cells = (
                    rf"{self.text(h)}{': ' * bool(h)}{self.text(c)}"
                    for h, c in zip(table.head, row, strict=True)
                    if c
                )
                yield r"\par\smallskip " + "; ".join(cells) + r"\par"
            return
        copies = min(int(self.limit / (sum(sizes) + 1)), 3, -(-len(table.rows) // 6))
        if copies > 1:
            yield self._tabular(folded(table, copies), len(sizes))
            return
        start = 1
        while start < len(sizes):
            end = start + 1
            while end < len(sizes) and sizes[0] + sum(sizes[start : end + 1]) <= self.limit:
                end += 1
            head, *rows = ((row[0], *row[start:end]) for row in (table.head, *table.rows))
            yield self._tabular(Table(head, tuple(rows)), len(head))
            start = end

    def _tabular(self, table: Table, period: int) -> str:
        wordy = [
            any(isinstance(p, str) and p and not p.isdigit() for row in table.rows for p in row[k])
            for k in range(period)
        ]
        one = "".join("l" if words else "r" for words in wordy)
        columns = r"@{\qquad}".join([one] * (len(table.head) // period))
        head, *rows = (
            "{}" * (not row[0]) + " & ".join(self.text(cell, True) for cell in row) + r"\\"
            for row in (table.head, *table.rows)
        )
        if len(rows) > _LONGEST_UNBROKEN_TABLE:
            top = [
                rf"\begin{{longtable}}{{{columns}}}",
                r"\toprule",
                head,
                r"\midrule\endhead",
                r"\bottomrule\endfoot",
            ]
            return "\n".join([*top, *rows, r"\end{longtable}"])
        top = [rf"\[\begin{{tabular}}{{{columns}}}", r"\toprule", head, r"\midrule"]
        return "\n".join([*top, *rows, r"\bottomrule", r"\end{tabular}\]"])

    def _figure(self, figure: Figure) -> str:
        image = next(self.images)
        inches = min(
            image.width, self.limit * _POINTS_PER_EM / _POINTS_PER_INCH, 7.4 * image.width / image.height
        )
        return (
            "\\par\\medskip\\noindent\\begin{minipage}{\\linewidth}\\centering\n"
            f"\\includegraphics[width={inches:.2f}in]{{{image.path}}}\\par\\smallskip\n"
            f"{{\\small {self.text(figure.caption)}\\par}}\n\\end{{minipage}}\\par\\medskip"
        )

    def blocks(self, blocks: Sequence[Block]) -> str:
        pieces = []
        for previous, block in zip((None, *blocks), blocks, strict=False):
            both = isinstance(previous, Paragraph) and isinstance(block, Paragraph)
            pieces.append(r"\par\smallskip " * both + self.block(block))
        return "\n".join(pieces)

    def step(self, step: Step, number: int | None) -> str:
        if isinstance(step.blocks[0], Figure):
            return self.blocks(step.blocks)
        opening = _room(4) if number and number > 1 else r"\par\nopagebreak"
        title = f"{number}. " * bool(number) + escape(step.title)
        return f"{opening}\\medskip\\noindent\\textbf{{{title}.}}\\enspace\n{self.blocks(step.blocks)}"

    def steps(self, page: Page) -> str:
        titled = [step for step in page.steps if not isinstance(step.blocks[0], Figure)]
        numbers = {step.id: k for k, step in enumerate(titled, 1) if len(titled) > 1}
        return "\n".join(self.step(step, numbers.get(step.id)) for step in page.steps)


def page_latex(page: Page, layout: Layout, images: Sequence[Image] = ()) -> str:
    writer = _Writer(layout, images)
    question, steps = writer.blocks(page.question), writer.steps(page)
    if steps:
        question = f"{{\\postdisplaypenalty=10000 {question}\\par}}"  # keeps the question with its first step
    if layout.form == "exam":
        points = "" if page.marks is None else f"[{page.marks}]"
        solution = f"\\begin{{solution}}\n{steps}\n\\end{{solution}}\n" if steps else ""
        return f"{_room(6)}\\question{points} \\textbf{{{escape(heading(page))}.}} {question}\n{solution}"
    marks = rf"\hfill{{\normalsize\normalfont({marks_text(page)})}}" if page.marks is not None else ""
    return f"{_room(9 if steps else 4)}\\section*{{{escape(heading(page))}{marks}}}\n{question}\n{steps}\n"


def _title(layout: Layout) -> list[str]:
    details = ", ".join(escape(line) for line in (layout.course, layout.date) if line)
    lines = [rf"{{\LARGE\bfseries {escape(layout.title)}\par}}"] * bool(layout.title) + [
        rf"\medskip {details}\par"
    ] * bool(details)
    note = [rf"{{\small {escape(ROUNDING_NOTE)}\par}}"] if layout.solutions else []
    return ([r"\begin{center}", *lines, r"\end{center}"] if lines else []) + note


def document_latex(layout: Layout, bodies: Sequence[str]) -> str:
    settings = r"\setlength{\parindent}{0pt}\setlength{\emergencystretch}{6em}\setlength{\jot}{6pt}\allowdisplaybreaks"
    if layout.form == "fragment":
        return "\n".join(
            [f"% The preamble needs {_PACKAGES}", r"\begingroup", settings, *bodies, r"\par\endgroup", ""]
        )
    exam = layout.form == "exam"
    options = ",".join(["11pt", *(["addpoints"] + ["answers"] * layout.solutions) * exam])
    lines = [
        rf"\documentclass[{options}]{{{'exam' if exam else 'article'}}}",
        rf"\usepackage[{layout.paper}paper,margin=22mm]{{geometry}}",
        _PACKAGES,
        settings,
        r"\raggedbottom",
        *([r"\pointpoints{mark}{marks}\unframedsolutions"] if exam else []),
        r"\begin{document}",
        *_title(layout),
        *([r"\begin{questions}", *bodies, r"\end{questions}"] if exam else bodies),
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"
