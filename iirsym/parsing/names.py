"""The names of quantities, however they are spelt: Ω_p, \\Omega_{p}, Ωp and Omega_p are one name."""

from __future__ import annotations

import re
from collections.abc import Iterable

from iirsym.parsing.spelling import GREEK_NAMES, LATEX_GREEK, SUBSCRIPTS, respell

_OTHER_NAMES = {
    "eps": "epsilon", "lam": "lambda", "order": "N", "n": "N", "pole": "poles", "zero": "zeros", "residue": "residues",
    "c": "ladder", "Wp": "Omegap", "Ws": "Omegas", "Wc": "Omegac", "wp": "omegap", "ws": "omegas", "wc": "omegac",
    "w": "omega",
    "Fs": "fs", "Ha(s)": "H(s)", "Hc(s)": "H(s)", "Hd(z)": "H(z)", "G(z)": "H(z)", "G(s)": "H(s)",
    "h(n)": "h[n]", "h(nT)": "h[n]", "ha(t)": "h(t)", "y(n)": "y[n]",
}  # fmt: skip


def bare(name: str) -> str:
    """The name with Greek spelt out, and without the marks of its subscripts."""
    name = "".join(GREEK_NAMES.get(c) or SUBSCRIPTS.get(c, c) for c in respell(str(name)[:200]))
    for variant, letter in LATEX_GREEK.items():
        name = name.replace(variant, letter)
    name = (
        re.sub(r"[\s\\_{},]", "", name).replace("'", "prime").replace("^2", "squared").replace("²", "squared")
    )
    name = re.sub(r"\(([SZ])\)$", lambda m: m[0].lower(), name)
    return re.sub(r"^h\((\d+)\)$", r"h[\1]", re.sub(r"^(a\d+)\((\d+)\)$", r"\1\2", name))


def canonical(name: str, known: Iterable[str]) -> str | None:
    """The one of `known` that `name` spells. Letter case counts only where it tells two names apart."""
    names = list(known)
    if name.strip() in names:
        return name.strip()
    by_bare, word = {bare(other): other for other in reversed(names)}, bare(name)
    for spelling in (word, _OTHER_NAMES.get(word), re.sub(r"^H[A-Za-z]{1,3}\(", "H(", word)):
        if spelling in by_bare:
            return by_bare[spelling]
    alike = [other for plain, other in by_bare.items() if plain.lower() == word.lower() and len(word) > 1]
    return alike[0] if len(alike) == 1 else None
