"""Text to tokens. Every token keeps the column at which it was typed."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

from lark import Token

from iirsym.core.errors import MAX_NESTING, InputError, nearest, quoted, suggestion
from iirsym.core.greek import GREEK
from iirsym.parsing.spelling import GREEK_NAMES, LATEX_GREEK, SUBSCRIPTS, SUPERSCRIPTS

_PLAIN = ("sqrt", "exp", "ln", "log10", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "abs")
_INVERTIBLE = ("sin", "cos", "tan", "sinh", "cosh")
FUNCTION_WORDS = (
    {name: name for name in _PLAIN}
    | {prefix + name: "a" + name for name in _INVERTIBLE for prefix in ("a", "arc")}
    | {"log": "log", "lg": "log10"}
)
_WORDS = sorted([*FUNCTION_WORDS, *GREEK], key=len, reverse=True)
_INDEX = "[cnp](?!os|ot|i)"  # wc and ωn are one name each, though RC is a product
_FREQUENCY = f"(?:omega|Omega|w){_INDEX}"
_PIECE = re.compile("|".join([_FREQUENCY, *_WORDS, "."]))
_COMMANDS = {
    "frac": "FRACTION", "dfrac": "FRACTION", "tfrac": "FRACTION", "cfrac": "FRACTION",
    "cdot": "STAR", "times": "STAR", "div": "SLASH",
}  # fmt: skip
_SIGNS = {"+": "PLUS", "-": "MINUS", "*": "STAR", "/": "SLASH", "^": "CARET", "°": "DEGREE"}
_PAIRS = {"(": ")", "[": "]", "{": "}"}
_NUMBER = re.compile(r"(?:[0-9]+(?:[.,][0-9]+|\.(?![*/^]))?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_SIGNAL = re.compile(r"([xyXY])\s*[(\[]\s*([nkm])\s*(?:([+-])\s*([0-9]{1,6})\s*)?[)\]]")
_LETTERS = re.compile(r"[A-Za-z]+")
_SUBSCRIPT = re.compile(
    r"_\{\s*\\?([A-Za-z0-9]+)\s*\}|_([0-9]+|[A-Za-z](?=[sz]\b)|[A-Za-z]+)|([" + "".join(SUBSCRIPTS) + "]+)"
)
_INVERSE = re.compile(r"\s*(?:\^\s*(?:-1|[({]\s*-1\s*[)}])|⁻¹)")
_BASE_TEN = re.compile(r"10(?=\s*[({])|_10|_\{10\}|₁₀")
_DEGREE = re.compile(r"\^\s*(?:\\circ|\{\s*\\circ\s*\})|deg(?:rees?)?\b")


class Scanner:
    """`signals` reads y[n-1] as one token, for a difference equation."""

    def __init__(self, text: str, offset: int = 0, signals: bool = False) -> None:
        self.text, self.offset, self.signals = text, offset, signals
        self.at = 0
        self.single_digits = 0  # LaTeX's \frac12 takes one digit for each part

    def error(self, cause: str, at: int | None = None) -> InputError:
        return InputError(cause, column=(self.at if at is None else at) + self.offset + 1)

    def token(self, kind: str, value: str, end: int) -> Token:
        token = Token(kind, value, start_pos=self.at, end_pos=end, column=self.at + self.offset + 1)
        self.at = end
        return token

    def tokens(self) -> list[Token]:
        found: list[Token] = []
        while self.at < len(self.text):
            if self.text[self.at].isspace():
                self.at += 1
            else:
                found += self._next()
        self._match_brackets(found)
        return found

    def _next(self) -> Iterator[Token]:
        text, at = self.text, self.at
        character = text[at]
        single, self.single_digits = self.single_digits, 0
        if single and character in "0123456789":
            self.single_digits = single - 1
            yield self.token("NUMBER", character, at + 1)
        elif match := _NUMBER.match(text, at):
            if "," in match[0] and re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", match[0]):
                both = f"{match[0].replace(',', '')} or {match[0].replace(',', '.')}"
                raise self.error(f"{quoted(match[0])} is ambiguous: write {both}")
            yield self.token("NUMBER", match[0].replace(",", "."), match.end())
        elif self.signals and (match := _SIGNAL.match(text, at)):
            yield self.token("SIGNAL", f"{match[1].lower()} {match[3] or '+'}{match[4] or 0}", match.end())
        elif match := _DEGREE.match(text, at):
            yield self.token("DEGREE", "°", match.end())
        elif text.startswith(("**", ".^", ".*", "./"), at):
            yield self.token("CARET" if character == "*" else _SIGNS[text[at + 1]], text[at : at + 2], at + 2)
        elif character in _SIGNS:
            yield self.token(_SIGNS[character], character, at + 1)
        elif character in "([{)]}":
            yield self.token("OPEN" if character in _PAIRS else "CLOSE", character, at + 1)
        elif character in SUPERSCRIPTS:
            yield from self._superscript()
        elif character == "√":
            yield self.token("FUNCTION", "sqrt", at + 1)
        elif character == "\\":
            yield self._command()
        elif character in "ωΩ" and re.match(_INDEX, text[at + 1 : at + 4]):
            yield self.token("NAME", f"{GREEK_NAMES[character]}_{text[at + 1]}", at + 2)
        elif (
            character in "xX"
            and text[:at].rstrip()[-1:].isdigit()
            and re.match(r"\s*10[\^⁻⁰¹²³⁴-⁹]", text[at + 1 :])
        ):
            yield self.token("STAR", character, at + 1)
        elif character in GREEK_NAMES:
            yield self._name(GREEK_NAMES[character], at + 1)
        elif match := _LETTERS.match(text, at):
            yield from self._letters(match[0])
        elif unicodedata.decomposition(character).startswith("<fraction>") and character != "⅟":
            top, bottom = unicodedata.normalize("NFKC", character).split("⁄")
            if at and text[at - 1].isdigit():
                raise self.error(f"a mixed number is ambiguous: write (n + {top}/{bottom}) or a decimal")
            yield self.token("FRACTION", character, at)
            yield self.token("NUMBER", top, at)
            yield self.token("NUMBER", bottom, at + 1)
        else:
            shown = f"'{character}'" if character.isprintable() else f"character U+{ord(character):04X}"
            raise self.error(f"unexpected {shown}")

    def _superscript(self) -> Iterator[Token]:
        start = end = self.at
        while end < len(self.text) and self.text[end] in SUPERSCRIPTS:
            end += 1
        inner = "".join(SUPERSCRIPTS[c] for c in self.text[start:end])
        yield self.token("CARET", "^", start)
        yield self.token("OPEN", "(", start)
        for token in Scanner(inner, self.offset + start).tokens():
            yield self.token(token.type, token.value, start)
        yield self.token("CLOSE", ")", end)

    def _command(self) -> Token:
        match = _LETTERS.match(self.text, self.at + 1)
        if not match:
            raise self.error("unexpected '\\'")
        word = LATEX_GREEK.get(match[0], match[0])
        if word in _COMMANDS:
            self.single_digits = 2 if _COMMANDS[word] == "FRACTION" else 0
            return self.token(_COMMANDS[word], match[0], match.end())
        if word == "sqrt" and self.text.startswith("[", match.end()):
            raise self.error("write an n-th root as a power, such as 2^(1/3)")
        if word in FUNCTION_WORDS or word in GREEK:
            return self._word(word, match.end())
        hint = suggestion("\\" + word, ["\\" + w for w in (*_COMMANDS, *_WORDS)])
        raise self.error(f"unknown command {quoted(chr(92) + word)}.{hint}")

    def _letters(self, run: str) -> Iterator[Token]:
        """A run of letters is known words and single letters multiplied: `2pis` or `RCs`."""
        start = self.at
        spelt = run.lower() if run.lower() in (*FUNCTION_WORDS, "pi") else run
        pieces = _PIECE.findall(spelt)
        loose = [piece for piece in pieces if len(piece) == 1 and piece not in "sz"]
        called = self.text.startswith("(", start + len(run))
        meant = nearest(run, _WORDS, 0.66 if called else 0.75) if len(run) > 2 and loose else None
        if meant and len(loose) < len(pieces) - 1 and meant in pieces:
            meant = None
        if (meant and meant not in pieces) or (len(loose) > 3 and run.islower()) or len(loose) > 5:
            hint = f" Did you mean '{meant}'?" if meant else " Put * between letters that are multiplied."
            raise self.error(f"unknown word {quoted(run)}.{hint}")
        if run.lower() in ("inf", "nan", "oo"):
            raise self.error(f"{quoted(run)} is not a finite number")
        for piece in pieces:
            if self.at < start + len(run):
                yield self._word(piece, self.at + len(piece))

    def _word(self, word: str, end: int) -> Token:
        if len(word) > 1 and word not in _WORDS:
            return self.token("NAME", f"{word[:-1]}_{word[-1]}", end)
        if word not in FUNCTION_WORDS:
            return self._name(word, end)
        if word == "log" and (match := _BASE_TEN.match(self.text, end)):
            return self.token("FUNCTION", "log10", match.end())
        if word == "log" and re.match(r"_|[0-9]+\s*\(|[₀-₉]", self.text[end:]):
            raise self.error("only ln and log10 are known; write another base b as ln(x)/ln(b)")
        if word in _INVERTIBLE and (match := _INVERSE.match(self.text, end)):
            return self.token("FUNCTION", "a" + word, match.end())
        return self.token("FUNCTION", FUNCTION_WORDS[word], end)

    def _name(self, name: str, end: int) -> Token:
        if match := _SUBSCRIPT.match(self.text, end):
            index = match[1] or match[2] or "".join(SUBSCRIPTS[c] for c in match[3])
            return self.token("NAME", f"{name}_{index}", match.end())
        name = {"S": "s", "Z": "z", "i": "j"}.get(name, name)
        if name != "j" and (match := _NUMBER.match(self.text, end)):
            if name in ("s", "z", "e", "pi") or not match[0].isdigit():
                typed, readings = (
                    quoted(self.text[self.at : match.end()]),
                    f"{name}^{match[0]} or {match[0]}{name}",
                )
                raise self.error(f"{typed} is ambiguous, perhaps a lost superscript: write {readings}")
            return self.token("NAME", f"{name}_{match[0]}", match.end())
        return self.token("NAME", name, end)

    def _match_brackets(self, tokens: list[Token]) -> None:
        unclosed: list[Token] = []
        for token in tokens:
            if token.type == "OPEN":
                unclosed.append(token)
                if len(unclosed) > MAX_NESTING:
                    raise self.error(
                        f"brackets nest beyond the limit of {MAX_NESTING} levels", token.start_pos
                    )
            elif token.type == "CLOSE":
                if not unclosed:
                    raise self.error(f"the bracket '{token}' closes nothing", token.start_pos)
                if _PAIRS[(opening := unclosed.pop()).value] != token.value:
                    cause = f"the bracket '{token}' does not match the '{opening}' at column {opening.column}"
                    raise self.error(cause, token.start_pos)
        if unclosed:
            raise self.error(f"the bracket '{unclosed[-1]}' is never closed", unclosed[-1].start_pos)
