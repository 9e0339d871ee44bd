"""From the bytes of a file to TOML data, mending what editors and word processors do to it."""

from __future__ import annotations

import codecs
import re
import tomllib
from typing import Any

from iirsym.core.errors import InputError, quoted
from iirsym.parsing.statement import COMMANDS

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"), (codecs.BOM_UTF8, "utf-8-sig"),
)  # fmt: skip
_DOUBLE, _SINGLE = "“”„‟″", "‘’‚′"
_END = (
    r"(?=[^\S\n]*(?:$|[,\]}#=]))"  # what follows a closing quote, so that an apostrophe is not taken for one
)
_PIECE = re.compile(
    "|".join([
        r"(?P<comment>#.*)",
        r"(?P<literal>'''[\s\S]*?'{3,5}|'[^'\n]*')",
        r'(?P<basic>"""(?:[^\\]|\\[\s\S])*?"{3,5}|"(?:[^"\\\n]|\\.)*")',
        rf"[{_DOUBLE}{_SINGLE}'\"]{{3}}(?P<block>[\s\S]*?)[{_DOUBLE}{_SINGLE}'\"]{{3}}",
        rf'[{_DOUBLE}"](?P<double>.{{0,20000}}?)[{_DOUBLE}"]{_END}',
        rf"[{_SINGLE}'](?P<single>.{{0,20000}}?)[{_SINGLE}']{_END}",
        r"(?P<header>^[^\S\n]*\[\[?[^\S\n]*(?i:problems?)[^\S\n]*\]\]?)",
        r"(?P<truth>\b(?:True|False|TRUE|FALSE)\b)",
        r"(?P<space>[^\S\n\t ]|[\u200b\ufeff])",
        r"(?P<minus>[−–](?=[\d.]))",
    ]),
    re.MULTILINE,
)  # fmt: skip
_BACKSLASH = re.compile(r'\\(?:(?P<fine>[\\"]|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|[ \t]*\n)|(?P<word>[A-Za-z]*))')


def decode(data: bytes) -> tuple[str, str]:
    """The text, and the encoding in which it was read."""
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:4]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    for encoding in encodings or ("utf-8", "cp1252"):
        try:
            return re.sub(r"\r\n?", "\n", data.decode(encoding)).rstrip("\x1a\0"), encoding
        except UnicodeDecodeError:
            continue
    raise InputError("this is not a text file in UTF-8, UTF-16 or Windows-1252")


def _keep_latex(string: str) -> str:
    r"""In double quotes, \frac is a form feed and "rac" to TOML. Keep the backslash where LaTeX was meant."""

    def mend(match: re.Match[str]) -> str:
        word = match["word"]
        is_escape = word is None or (word[:1] in tuple("btnfr") and word not in COMMANDS)
        return match[0] if is_escape else "\\" + match[0]

    return _BACKSLASH.sub(mend, string)


def _mend(match: re.Match[str]) -> str:
    kind = match.lastgroup or ""
    if kind == "basic":
        return _keep_latex(match[0])
    if kind in ("double", "single", "block"):
        literal = match[0][0] not in _DOUBLE + '"'
        inner = match[kind].replace("\\", "\\\\") if literal else _keep_latex(match[kind])
        quotes = '"""' if kind == "block" else '"'
        return quotes + re.sub(r'(\\.)|"', lambda m: m[1] or '\\"', inner) + quotes
    return {"header": "[[problem]]", "truth": match[0].lower(), "space": " ", "minus": "-"}.get(
        kind, match[0]
    )


def _decimal(typed: str) -> str:
    """A TOML float stays text, so that 0.2 is exactly 1/5 and an id of 5.10 keeps its zero."""
    return typed.replace("_", "")


def load(text: str) -> dict[str, Any]:
    source = _PIECE.sub(_mend, text)
    try:
        return tomllib.loads(source, parse_float=_decimal)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explain(str(error), source)) from None
    except (RecursionError, ValueError):
        raise InputError("a list nests, or a number runs on, beyond the limit of what can be read") from None


def _explain(message: str, source: str) -> str:
    place = re.search(r"at line (\d+)", message)
    if not place:
        return f"not valid TOML: {message}. Is a closing quote or bracket missing?"
    line = source.split("\n")[int(place[1]) - 1].strip()
    key, _, typed = (part.strip() for part in line.partition("="))
    if "overwrite" in message:
        hint = " A key stands twice; is a [[problem]] line missing?"
    elif typed and typed[0] not in "\"'[":
        hint = f' Put the value in quotes: {key[:30]} = "{quoted(typed)[1:-1]}"'
    else:
        hint = ""
    return f"not valid TOML: {message}, in {quoted(line)}.{hint}"
