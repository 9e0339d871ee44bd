"""Words for a verdict, and for what the writer's filter would do."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from itertools import zip_longest

from iirsym.checking.comparing import NUMERIC_TROUBLE, fewest_changes
from iirsym.checking.marking import Finding
from iirsym.checking.matching import Match, Pair
from iirsym.checking.report import Line
from iirsym.checking.solutions import as_filter
from iirsym.checking.typos import find_typo
from iirsym.checking.uncertain import World
from iirsym.core import expr as e
from iirsym.core.display import Style
from iirsym.core.errors import InputError
from iirsym.core.evaluate import inlined, to_float, value
from iirsym.core.expr import Expr, Quantity
from iirsym.core.filter import Filter
from iirsym.core.numbers import complex_form, rounded
from iirsym.core.polynomials import power_of
from iirsym.core.response import Band
from iirsym.core.roots import Root, roots
from iirsym.core.stability import stability
from iirsym.core.steps import Text, decimal, listing, names, text, values
from iirsym.core.tidy import tidy
from iirsym.core.worksheet import Target, Worksheet
from iirsym.methods.answer import compact_form
from iirsym.methods.design.verify import worst_gains
from iirsym.parsing.names import bare
from iirsym.parsing.work import Claim

_NOTICEABLE = 0.1  # dB; a filter with rounded coefficients may miss its limits by less


def _number(x: complex, digits: int) -> Expr:
    small = 1e-12 * abs(x)
    parts = (
        rounded(value(e.Num(Fraction(p))), digits) if abs(p) > small else e.ZERO for p in (x.real, x.imag)
    )
    return tidy(complex_form(*parts))


def expected_values(target: Target, style: Style, world: World | None = None) -> tuple[Expr, ...]:
    """What the solution has; under another book's convention (`world`), as it would have it."""
    members = target.value if isinstance(target.value, tuple) else (target.value,)
    forms = [compact_form(target.system) if target.system else inlined(member) for member in members]
    if world is None or not world.variants:
        return tuple(
            style.side(values(x) if style.fractions or e.is_symbolic(x) else decimal(x)) or x for x in forms
        )

    def number(node: Expr) -> Expr | None:
        if not isinstance(node, Quantity) or node.is_function or node.symbolic:
            return None
        x = world.entry(node)[0]
        return (
            e.lift(round(x.real))
            if abs(x - round(x.real)) < 1e-12 and abs(x) < 1e4
            else _number(x, style.digits)
        )

    return tuple(tidy(e.rewrite(form, number)) for form in forms)


def _differences(pair: Pair, target: Target, world: World, digits: int) -> Text:
    """Which written numbers are off, in the writer's own form if the fit found them, else in the expanded form."""
    off = [
        gap for gap in fewest_changes(pair.written, pair.wanted, world, pair.samples).gaps if gap.strain > 1
    ]
    if off and all(gap.literal for gap in off):
        changes = [
            text("{} should be {}", g.literal.node.typed, _number(g.expected, digits))
            for g in off[:4] if g.literal and g.expected * g.literal.value > 0
        ]  # fmt: skip
        if len(changes) == len(off[:4]):
            return text("{}.", listing(changes))
    if (
        not target.system
        or target.system.symbolic
        or not (own := as_filter(pair.written, target.system.analog))
        or own.symbolic
    ):
        return ()
    plain, found = world.centres(), []
    for side, written, wanted in (
        ("numerator", own.b, target.system.b),
        ("denominator", own.a, target.system.a),
    ):
        got, want = ([plain.value(c)[0].real for c in p] for p in (written, wanted))
        if len(got) != len(want) and (side == "denominator" or own.analog):
            return text(f"The {side} has degree {len(got) - 1}, and should have degree {len(want) - 1}.")
        pairs = list(zip_longest(got, want, fillvalue=0.0))
        scale = 0.0 if own.analog else 0.1 * max(map(abs, want))
        k, (x, y) = max(
            enumerate(pairs),
            key=lambda item: abs(item[1][0] - item[1][1]) / (max(abs(item[1][1]), scale) or 1),
        )
        if abs(x - y) > 0.01 * max(abs(y), scale):
            term = text("constant term") if not k else text("coefficient of {}", power_of(own.variable, k))
            found.append(
                text(
                    f"the {side}'s {{}} is {{}} and should be {{}}",
                    term,
                    _number(x, digits),
                    _number(y, digits),
                )
            )
    return text("Multiplied out and normalised, {}.", listing(found, "; ")) if found else ()


def _what_is_wrong(finding: Finding, match: Match, world: World, digits: int) -> tuple[str, Text]:
    """The code of the cause, if one reproduces the line, and the sentences."""
    if match.count is not None:
        given = len(finding.statement.values)
        return "count", text(f"There should be {match.count} value{'s' * (match.count != 1)}, not {given}.")
    code, sentence = (finding.cause[0], text(finding.cause[1])) if finding.cause else ("", ())
    bad = [pair for pair in match.pairs if not pair.comparison.agrees]
    if not code:
        typos = [find_typo(pair, world) for pair in bad[:4]]
        if all(typos) and len({typo[0] for typo in typos if typo}) == 1 and typos[0]:
            code, sentence = typos[0]
            if code != "sign" or bad[0].samples:
                return code, sentence
            sentence = text("A sign is flipped.")
    details = [sentence] if sentence else []
    if bad[0].samples:
        details.append(_differences(bad[0], match.target, world, digits))
    elif len(bad) < len(match.pairs) or finding.sources:
        plain = world.centres()
        changes = [
            text("{} should be {}", names(p.written), _number(plain.value(p.wanted)[0], digits))
            for p in bad[:3]
        ]
        details.append(text("{}.", listing(changes)))
    if finding.sources and len(details) > bool(sentence) and details[-1]:
        details.insert(-1, (f"Even after the mistake in {_lines(finding.sources)}:",))
    return code, _joined(details)


def _joined(sentences: list[Text]) -> Text:
    return tuple(part for sentence in sentences if sentence for part in (*sentence, " "))[:-1]


def _lines(numbers: tuple[int, ...]) -> str:
    return (
        f"line {numbers[0]}"
        if len(numbers) == 1
        else "lines " + ", ".join(map(str, numbers[:-1])) + f" and {numbers[-1]}"
    )


def describe(
    claim: Claim, finding: Finding, solution: Worksheet, exact: World, titles: dict[str, str]
) -> Line:
    """`titles` says how to refer to each step of the solution."""
    style, statement, match, truth = solution.style, finding.statement, finding.match, finding.truth
    read = tuple(tidy(x) for x in statement.values)
    line = Line(
        claim.number,
        statement.name if not statement.index else f"{bare(claim.name)[0]}_{statement.index}",
        claim.text,
        finding.verdict,
        read=read,
    )
    target = truth.target if truth else None
    if (
        truth
        and target
        and finding.verdict != "correct"
        and (finding.verdict != "rounding" or not target.system)
    ):
        lone = (
            target
            if truth.count is not None or target.system
            else Target(tuple(pair.wanted for pair in truth.pairs), "")
        )
        line = replace(line, expected=expected_values(lone, style, exact), step=target.step)
    usual = solution.targets.get(statement.name, ())
    other = match and usual and match.target.meaning not in ("", usual[0].meaning)
    parts: list[Text] = [(f"Read as {match.target.meaning}.",)] if match and other else []
    parts += [(remark,) for remark in claim.remarks]
    if finding.verdict == "correct":
        parts = parts or [("Right to the digits written.",)]
    elif finding.verdict == "rounding":
        parts.append(("Off by no more than the rounding of earlier values explains.",))
    elif finding.verdict == "carried":
        how = "Repeats the slip of" if finding.cause else "Follows from the mistake in"
        parts.append((f"{how} {_lines(finding.sources)}.",))
    else:
        code, words = finding.cause or ("", "")
        sentences = text(words)
        if match and finding.world:
            try:
                code, sentences = _what_is_wrong(finding, match, finding.world, style.digits)
            except (InputError, *NUMERIC_TROUBLE):
                sentences = text(words)
        if not match and finding.orders and truth and not code:
            sentences = (f"The lowest order that meets the bound is {finding.orders[0]}.",)
        line = replace(line, cause=code)
        parts += [sentences] if sentences else []
    if line.step in titles and finding.verdict == "wrong":
        parts.append((f"See {titles[line.step]}.",))
    return replace(line, message=style.text(_joined(parts)))


def consequences(written: Expr, solution: Worksheet, sound: bool) -> list[Text]:
    """Whether the writer's final filter is unstable, or misses the specification, where the solution does not."""
    right = solution.system
    own = as_filter(written, right.analog) if right and not right.symbolic else None
    if not right or not own or own.symbolic or not own.causal:
        return []
    try:
        poles = roots(own.denominator, own.analog)
        if (
            stability(poles, own.analog) != "stable"
            and stability(roots(right.denominator, right.analog), right.analog) == "stable"
        ):
            worst = max(
                (e.hold(e.real(p.value) if own.analog else e.modulus(p.value)) for p in poles), key=value
            )
            size = "real part" if own.analog else "radius"
            return [
                text(f"The filter as written is not stable: it has a pole of {size} {{}}.", decimal(worst))
            ]
        return [] if sound else _misses(own, poles, solution.bands)
    except (InputError, *NUMERIC_TROUBLE):
        return []


def _misses(own: Filter, poles: list[Root], bands: list[Band]) -> list[Text]:
    missed = []
    for found in worst_gains(own, bands, poles, exact=False):
        gain, limit = (e.hold(20 * e.log10(x)) for x in (found.gain, found.limit))
        if not found.holds and abs(to_float(gain - limit)) > _NOTICEABLE:
            verb = "rises to" if found.highest else "falls to"
            missed.append(
                text(
                    f"in the {found.band.name} the gain {verb} {{}} dB, against a limit of {{}} dB",
                    decimal(gain),
                    decimal(limit),
                )
            )
    return (
        [text("The filter as written misses the specification: {}.", listing(missed, "; "))] if missed else []
    )
