"""Hand work: one claim a line, as it is written on paper."""

from __future__ import annotations

import re
from collections.abc import Iterator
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
_WORDED = r"(?<=[a-z]):|\s(?:are|is)(?: at)?\s"
_LEAD = re.compile(
    r"\s*(?:(?:\d+[.)]|\(\w{1,3}\)|[-*•]|"
    r"so|hence|thus|therefore|then|take|choose|let|and|the|given|step \d+)[,:]?\s+|∴|⇒|=>|\\therefore)*",
    re.IGNORECASE,
)
_REMARK = re.compile(r"\s*(?:#|//|\\\\\s*$|(?:,\s*|\s)for\s+[nt]\s*(?:≥|>|\\ge)|,\s*[nt]\s*(?:≥|>|\\ge)).*")
_NO_CLAIM = re.compile(r"\s*(?:#|%|//|(?i:step)\s*\d+[^=≈]*$|[A-Za-z ]{3,}:\s*$)")
_ASIDE = re.compile(
    r"\s\((?=[^()]*[A-Za-z]{3} )[A-Za-z ,.']*\)\s*$|\s\((?!pi|sqrt|[a-z]*(?:a|ta|mu|on)\))[a-z]{4,}\)\s*$"
)
_NEXT_CLAIM = re.compile(
    r"(?:[,;]|\sand)\s*(?=[^\W\d][\w(){}\[\]\\]{0,14}\s*[=≈])|(?:[,;]|\sand)\s*(?=\\[A-Za-z_{}]+\s*=)"
)
_STABILITY = re.compile(
    r"(?i)\s*(?:(?:filter|system|it) is |stab(?:le|ility)\s*[=:]\s*)?"
    r"(not stable|unstable|marginal(?:ly stable)?|stable|yes|no|true|false)$"
)
_REGION = re.compile(r"\s*(?:ROC\s*(?:[:=]|is)\s*)?(?:\|z\||Re\s*[({]?s[)}]?)\s*>")
_THEN = re.compile(r"(?:⇒|→|=>|->|\\Rightarrow|\\implies|,?\s+so)\s*(?:N\s*=)?")
_EITHER = re.compile(r"±|\\pm|\+/-|\+-")
_STEP = re.compile(r"\*?\s*\bu\s*[(\[]\s*[nt]\s*[)\]]")
_IMPULSE = re.compile(r"(?:δ|\\?delta)\s*[(\[]\s*[nt]\s*(?:-\s*(\d{1,4})\s*)?[)\]]")


@dataclass(frozen=True)
class Side:
    """What stands after one equals sign: a value, or a list of them. `name` is as it was spelt."""

    name: str
    values: tuple[Expr, ...]
    at_least: bool = False
    unit: str = ""
    last: bool = True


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
    """Blank lines, comments and headings are no claims. `number` counts every line."""
    if isinstance(work, list | tuple) and all(isinstance(line, str) for line in work):
        work = "\n".join(work)
    if not isinstance(work, str):
        raise InputError("text is needed, with one claim a line", "work")
    lines = restore_backslashes(work).removeprefix("\n").splitlines()
    if len(lines) > MAX_WORK_LINES:
        raise InputError(f"{len(lines):,} lines are over the limit of {MAX_WORK_LINES:,}", "work")
    claims: list[Claim] = []
    for number, line in enumerate(lines, 1):
        if line.strip() and not _NO_CLAIM.match(line):
            claims.append(_claim(number, line, claims[-1].name if claims else ""))
    return claims


def _claim(number: int, line: str, previous: str) -> Claim:
    name = ""
    try:
        check_length(line)
        source = _REMARK.sub("", respell(line.replace("~=", " ≈")).replace("&", " ")).rstrip(" .,;✓✔")
        lead = _LEAD.match(source)
        source = " " * lead.end() + source[lead.end() :] if lead else source
        source = _ASIDE.sub("", _THEN.sub(lambda m: "=".rjust(len(m[0])), source))
        if stability := _STABILITY.match(source):
            stable = stability[1].lower() in ("stable", "yes", "true")
            return Claim(number, line.strip(), "stable", (Side("stable", (e.lift(int(stable)),)),))
        source = _REGION.sub(lambda m: "ROC=".rjust(len(m[0])), source)
        if re.match(r"\s*[yY]\s*[(\[]", source) and re.search(r"[xX]\s*[(\[]\s*n", source):
            return Claim(number, line.strip(), "H(z)", (Side("H(z)", (given(source).expr or e.ZERO,)),))
        sides: list[Side] = []
        remarks: list[str] = []
        for start, part in split_outside_brackets(source, _NEXT_CLAIM.pattern):
            cuts = list(re.finditer(_RELATION, part)) or list(re.finditer(_WORDED, part))[:1]
            if not cuts:
                raise InputError("a claim has the form name = value")
            name = part[: cuts[0].start()].strip() or previous
            if not name:
                raise InputError("this line continues another, but none stands before it")
            sides += _sides(name, part, start, cuts, remarks)
        return Claim(number, line.strip(), name, tuple(sides), remarks=tuple(remarks))
    except InputError as error:
        return Claim(number, line.strip(), name, trouble=str(error))


def _sides(
    name: str, source: str, offset: int, cuts: list[re.Match[str]], remarks: list[str]
) -> Iterator[Side]:
    """The last side must be readable. One before it may be a formula in notation of the writer's own."""
    for cut, end in zip(cuts, [*(later.start() for later in cuts[1:]), len(source)], strict=True):
        try:
            values, unit, doubts = _values(source[cut.end() : end], offset + cut.end())
        except InputError:
            if end == len(source):
                raise
            continue
        remarks += doubts
        yield Side(name, values, cut[0] in (">=", "≥") or cut[0].startswith("\\ge"), unit, end == len(source))


def _impulse(node: Expr) -> Expr | None:
    """An impulse goes through the grammar as the name delta_k."""
    match = re.fullmatch(r"delta_(\d+|t)", node.name) if isinstance(node, e.Sym) else None
    return e.impulse(int(match[1].strip("t") or 0), analog=match[1] == "t") if match else None


def _values(source: str, offset: int) -> tuple[tuple[Expr, ...], str, list[str]]:
    scale, unit = Fraction(1), ""
    if source.rstrip().endswith("%"):
        source, scale = source.rstrip()[:-1], Fraction(1, 100)
    if not source.strip(" ?._…"):
        raise InputError("the value is left blank")
    if source.strip().lower() in ("none", "[]", "{}"):
        return (), unit, []
    if re.search(
        r"(?i)(?:hz|db|rad|sample|rad\s*/\s*s(?:ec)?|\d\s+[mμu]?s(?:ec)?)\s*$", source
    ) and not re.search(r"[+*/^-].*\d\s+s\s*$", source.strip(" -")):
        source, unit, power = split_unit(source)
        scale *= Fraction(10) ** power
    source = _IMPULSE.sub(
        lambda m: f" delta_{'t' if 't' in m[0].rpartition('a')[2] else m[1] or 0} ", _STEP.sub("", source)
    )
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
            value = e.rewrite(formula.expr, _impulse) if "delta_" in variant else formula.expr
            values.append(value if scale == 1 else value * scale)
            doubts += ["".join(p for p in warning if isinstance(p, str)) for warning in formula.warnings]
    if len(values) > MAX_DEGREE + 1:
        raise InputError(f"the list is over the limit of {MAX_DEGREE + 1} values")
    return tuple(values), unit, [doubt for doubt in doubts if "'log'" not in doubt]
