"""Hand work: one claim a line, as it is written on paper."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction

from iirsym.core import expr as e
from iirsym.core.errors import MAX_DEGREE, MAX_WORK_LINES, InputError
from iirsym.core.expr import Expr
from iirsym.parsing.formula import check_length, parse
from iirsym.parsing.spelling import respell, restore_backslashes
from iirsym.parsing.system import given
from iirsym.parsing.values import split_outside_brackets, split_unit, unbracketed

_RELATION = r"≈|~=|==|>=|≥|=|\\approx|\\simeq|\\geq?(?![a-z])"
_LEAD = re.compile(
    r"\s*(?:(?:\d+[.)]|\(\w{1,3}\)|[-*•]|so|hence|thus|therefore|then|take|choose|let|and|the)[,:]?\s+|∴|⇒|=>|\\therefore)*",
    re.IGNORECASE,
)
_REMARK = re.compile(r"\s*(?:#|//|\\\\\s*$|(?:,\s*|\s)for\s+[nt]\s*(?:≥|>|\\ge)|,\s*[nt]\s*(?:≥|>|\\ge)).*")
_THEN = re.compile(r"(?:⇒|→|=>|->|\\Rightarrow|\\implies|,?\s+so)\s*(?:N\s*=)?")
_EITHER = re.compile(r"±|\\pm|\+/-|\+-")
_STEP = re.compile(r"\*?\s*\bu\s*[(\[]\s*[nt]\s*[)\]]")
_IMPULSE = re.compile(r"(?:δ|\\?delta)\s*[(\[]\s*[nt]\s*(?:-\s*(\d{1,4})\s*)?[)\]]")


@dataclass(frozen=True)
class Side:
    """What stands after one equals sign: a value, or a list of them."""

    values: tuple[Expr, ...]
    at_least: bool = False
    unit: str = ""


@dataclass(frozen=True)
class Claim:
    """`name` is as it was spelt. A claim that could not be read has no sides, and says why."""

    number: int
    text: str
    name: str
    sides: tuple[Side, ...] = ()
    trouble: str = ""
    remarks: tuple[str, ...] = ()


def read_work(work: object) -> list[Claim]:
    """Blank lines and comments are no claims. `number` counts every line."""
    if isinstance(work, list | tuple) and all(isinstance(line, str) for line in work):
        work = "\n".join(work)
    if not isinstance(work, str):
        raise InputError("text is needed, with one claim a line", "work")
    lines = restore_backslashes(work).splitlines()
    if len(lines) > MAX_WORK_LINES:
        raise InputError(f"{len(lines):,} lines are over the limit of {MAX_WORK_LINES:,}", "work")
    claims: list[Claim] = []
    for number, line in enumerate(lines, 1):
        if line.strip() and not line.lstrip().startswith(("#", "%", "//")):
            claims.append(_claim(number, line, claims[-1].name if claims else ""))
    return claims


def _claim(number: int, line: str, previous: str) -> Claim:
    name = ""
    try:
        check_length(line)
        source = _REMARK.sub("", respell(line.replace("~=", " ≈")).replace("&", " ")).rstrip(" .,;")
        lead = _LEAD.match(source)
        source = " " * lead.end() + source[lead.end() :] if lead else source
        source = _THEN.sub(lambda m: "=".rjust(len(m[0])), source)
        cuts = (
            list(re.finditer(_RELATION, source))
            or list(re.finditer(r"(?<=[a-z]):|\s(?:are|is)(?: at)?\s", source))[:1]
        )
        if not cuts:
            raise InputError("a claim has the form name = value")
        name = source[: cuts[0].start()].strip() or previous
        if not name:
            raise InputError("this line continues another, but none stands before it")
        if re.match(r"[yY]\s*[(\[]", name) and re.search(r"[xX]\s*[(\[]\s*n", source) and len(cuts) == 1:
            return Claim(number, line.strip(), "H(z)", (Side((given(source).expr or e.ZERO,)),))
        sides, remarks = _sides(source, cuts)
        return Claim(number, line.strip(), name, sides, remarks=remarks)
    except InputError as error:
        return Claim(number, line.strip(), name, trouble=str(error))


def _sides(source: str, cuts: list[re.Match[str]]) -> tuple[tuple[Side, ...], tuple[str, ...]]:
    """The last side must be readable. One before it may be a formula in notation of the writer's own."""
    sides, remarks = [], []
    for cut, end in zip(cuts, [*(later.start() for later in cuts[1:]), len(source)], strict=True):
        try:
            values, unit, doubts = _values(source[cut.end() : end], cut.end())
        except InputError:
            if end == len(source):
                raise
            continue
        sides.append(Side(values, cut[0] in (">=", "≥") or cut[0].startswith("\\ge"), unit))
        remarks += doubts
    return tuple(sides), tuple(remarks)


def _values(source: str, offset: int) -> tuple[tuple[Expr, ...], str, list[str]]:
    scale, unit = Fraction(1), ""
    if re.search(
        r"(?i)(?:hz|db|rad|sample|rad\s*/\s*s(?:ec)?|\d\s+[mμu]?s(?:ec)?)\s*$", source
    ) and not re.search(r"[+*/^-].*\d\s+s\s*$", source.strip(" -")):
        source, unit, power = split_unit(source)
        scale *= Fraction(10) ** power
    source = _IMPULSE.sub(lambda m: f" delta_{m[1] or 0} ", _STEP.sub("", source))
    listed = unbracketed(source)
    pieces = split_outside_brackets(listed, ";" if ";" in listed else r",|\sand\s")
    if len(pieces) > 1 and re.search(r"(?<![\d.])0,\d", source) and not re.search(r"[;.]", source):
        pieces = split_outside_brackets(listed, r",\s")  # decimal commas
    if len(pieces) == 1 and source.strip().startswith("[") and re.fullmatch(r"[\s\d./+-]*", listed):
        pieces = [(m.start(), m[0]) for m in re.finditer(r"\S+", listed)]
    values, doubts = [], []
    for start, piece in pieces:
        for variant in dict.fromkeys(_EITHER.sub(lambda m, s=s: s.ljust(len(m[0])), piece) for s in "+-"):  # type: ignore[misc]
            size, mark, angle = variant.replace("\\angle", "∠").partition("∠")
            formula = parse(f"({size})exp(j({angle}))" if mark else variant, offset + start)
            values.append(formula.expr if scale == 1 else formula.expr * scale)
            doubts += ["".join(p for p in warning if isinstance(p, str)) for warning in formula.warnings]
    if len(values) > MAX_DEGREE + 1:
        raise InputError(f"the list is over the limit of {MAX_DEGREE + 1} values")
    return tuple(values), unit, [doubt for doubt in doubts if "'log'" not in doubt]
