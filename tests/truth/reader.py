"""Printed LaTeX as a tree of tuples, read the way a student would read it.

The nodes are ("number", digits, power of ten), ("symbol", text), ("sum", ...), ("product", ...),
("negative", x), ("ratio", x, y), ("power", x, y), ("call", name, ...), ("at", body, variable, value)
and ("derivative", body, variable, order), besides whatever the given names stand for.
"""

import re

ONE = ("number", "1", 0)
_FUNCTIONS = {"sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "ln", "arg", "min"}
_LETTERED = {"K": "K", "F": "F", "k": "modulus"}
_CLOSERS = {"(": ")", "[": "]", "|": "|", r"\left(": r"\right)", r"\left[": r"\right]", r"\left|": r"\right|"}
_ENDS = {"", "+", "-", "}", ",", "=", *_CLOSERS.values()}
_VARIABLES = {"s": "s", "z": "z", "z^{-1}": "1/z", "(z^{-1})": "1/z"}


class UnreadableError(Exception):
    pass


def tokens(latex):
    latex = re.sub(r"_(\w)", r"_{\1}", latex.replace(r"\,", " "))
    return tuple(re.findall(r"\\(?:left|right)[^a-z]|\\[A-Za-z]+|\d+(?:\.\d+)?|\S", latex))


def spelling(latex):
    return "".join(tokens(latex))


def read(latex, names):
    """`names` maps the tokens of each name to its node."""
    reader = _Reader(latex, names)
    node = reader.sum()
    reader.expect("")
    return node


class _Reader:
    def __init__(self, latex, names):
        self.latex, self.tokens, self.place, self.names = latex, tokens(latex), 0, names
        self.lengths = sorted({len(name) for name in names}, reverse=True)

    @property
    def next(self):
        return self.tokens[self.place] if self.place < len(self.tokens) else ""

    def fail(self, why):
        raise UnreadableError(f"{why} at '{''.join(self.tokens[self.place :][:8])}' in {self.latex}")

    def take(self):
        token = self.next
        self.place += 1
        return token

    def accept(self, *wanted):
        found = self.tokens[self.place : self.place + len(wanted)] == wanted
        self.place += len(wanted) * found
        return found

    def expect(self, *wanted):
        for token in wanted:
            if self.next != token:
                self.fail(f"expected '{token}'")
            self.take()

    def until(self, end):
        """The text up to `end`, outside any braces."""
        text = ""
        while self.next != end or text.count("{") != text.count("}"):
            text += self.take() or self.fail(f"expected '{end}'")
        self.take()
        return text

    def sum(self):
        terms = [("negative", self.product()) if self.accept("-") else self.product()]
        while self.next in ("+", "-"):
            terms.append(("negative", self.product()) if self.take() == "-" else self.product())
        return ("sum", *terms) if len(terms) > 1 else terms[0]

    def product(self):
        factors = [self.power()]
        while self.next not in _ENDS and self.next != "/":
            if not self.accept(r"\cdot"):
                if self.next[0].isdigit() and factors[-1] != ("symbol", "j"):
                    self.fail("a number with no dot before it")
                if self.next == r"\frac" and factors[-1][0] == "number":
                    self.fail("this reads as a mixed fraction")
            factors.append(self.power())
        node = ("product", *factors) if len(factors) > 1 else factors[0]
        if self.accept("/"):
            node = ("ratio", node, self.power())
            if self.next not in _ENDS:
                self.fail("it is unclear how far the slash reaches")
        return node

    def power(self):
        base = self.atom()
        if self.accept("^", "{", "*", "}"):
            return ("call", "conj", base)
        if self.accept("^", "{", r"\circ", "}"):
            return ("call", "degrees", base)
        return ("power", base, self.group()) if self.accept("^") else base

    def group(self):
        self.expect("{")
        node = self.sum()
        self.expect("}")
        return node

    def arguments(self):
        if self.next not in ("(", r"\left("):
            self.fail("expected arguments")
        closer, found = _CLOSERS[self.take()], [self.sum()]
        while self.accept(","):
            found.append(self.sum())
        self.expect(closer)
        return found

    def atom(self):
        for length in self.lengths:
            name = self.tokens[self.place : self.place + length]
            if name in self.names:
                self.place += len(name)
                return self.names[name]
        token = self.take()
        if token[:1].isdigit():
            return ("number", token, int(self.until("}")) if self.accept(r"\times", "10", "^", "{") else 0)
        if token in _CLOSERS:
            node = self.sum()
            self.expect(_CLOSERS[token])
            return ("call", "abs", node) if "|" in token else node
        if token in ("j", r"\pi", "s", "z"):
            return ("symbol", token)
        if token == "e" and self.accept("^"):
            return ("call", "exp", self.group())
        if token == r"\sqrt":
            return ("call", "sqrt", self.group())
        if token == r"\frac":
            return self.derivative() or ("ratio", self.group(), self.group())
        if token == r"\left.":
            body = self.sum()
            self.expect(r"\right|", "_", "{")
            variable, value = self.variable(self.until("=")), self.sum()
            self.expect("}")
            return ("at", body, variable, value)
        return self.call(token)

    def variable(self, text):
        return _VARIABLES.get(text) or self.fail(f"'{text}' is not a variable")

    def derivative(self):
        rest = "".join(self.tokens[self.place : self.place + 24])
        found = re.match(r"\{d(\^\{(\d+)\}|)\}\{d(s|z|\(z\^\{-1\}\))\1\}", rest)
        if not found:
            return None
        self.place += len(tokens(found[0]))
        return ("derivative", self.atom(), self.variable(found[3]), int(found[2] or 1))

    def call(self, token):
        if token[1:] in _FUNCTIONS:
            if self.accept("^", "{", "-", "1", "}"):
                return ("call", "a" + token[1:], *self.arguments())
            power = self.group() if self.accept("^") else None
            node = ("call", token[1:], *self.arguments())
            return ("power", node, power) if power else node
        if token == r"\log" and self.accept("_", "{", "10", "}"):
            return ("call", "log10", *self.arguments())
        if token == r"\operatorname" and self.accept("{"):
            return ("call", self.until("}").lower(), *self.arguments())
        if token in _LETTERED:
            return ("call", _LETTERED[token], *self.arguments())
        for variable in "sz":
            if function := self.names.get((token, "(", variable, ")")):
                return ("at", function, variable, *self.arguments())
        self.place -= 1
        return self.fail("unknown notation")
