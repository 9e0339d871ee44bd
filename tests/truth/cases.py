"""The problems whose sheets are audited, as keywords with a `task`."""

import tomllib
from itertools import product
from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "worked_examples"
FAMILIES = ("butterworth", "chebyshev1", "chebyshev2", "elliptic")
STRUCTURES = ("direct1", "direct2", "transposed", "cascade", "parallel", "lattice")
EDGES = {
    "lowpass": ("0.2pi", "0.45pi"),
    "highpass": ("0.6pi", "0.3pi"),
    "bandpass": (["0.3pi", "0.45pi"], ["0.15pi", "0.7pi"]),
    "bandstop": (["0.15pi", "0.7pi"], ["0.3pi", "0.45pi"]),
}
ANALOG = (
    "(s+3)/((s+1)^3(s+2))",
    "(s+1)/(s^2+2s+5)^2",
    "1/((s+2)(s^2+s+1)^2)",
    "(2s+1)/(s^2(s+4))",
    "1/((s+1)(s+1.0001))",
    "(s+2)/(s^3+2s^2+3s+1)",
    "1/(s^5+3s^4+6s^3+7s^2+4s+2)",
    "(s^2+4)/(s^2+s+2)",
    "s/(s^2+3s+1)",
    "-3(s-2)/((s+1/3)(s^2+9))",
)
SYMBOLIC = ("a/(s+a)", "1/((s+a)(s+b))", "b/((s+a)^2+b^2)", "1/(s+a)^2", "1/(s^2+a s+b)", "2/(s^2+3s+2)")
DIGITAL = (
    "(1+z^-1)/(1-0.5z^-1)^3",
    "(1-z^-1)/(1-z^-1+0.5z^-2)^2",
    "(1+2z^-1+3z^-2+4z^-3)/(1-(1/4)z^-2)",
    "(1+0.3z^-1)/(1-0.4z^-1+0.3z^-2-0.1z^-3)",
    "1/((1-0.9z^-1)(1-0.9001z^-1))",
    "z/((z-2)(z+1/3))",
    "1+2z^-1+(1/3)z^-2",
    "2y[n] - y[n-1] + 0.5y[n-2] = x[n-1] - x[n-3]",
    "(1+b z^-1)/(1-a z^-1)",
    "(1+z^-1)^5/(1+0.2z^-1+0.5z^-2-0.1z^-3+0.07z^-4+0.01z^-5)",
)


def _examples():
    for path in sorted(EXAMPLES.glob("*.toml")):
        for problem in tomllib.loads(path.read_text(encoding="utf-8"))["problem"]:
            if path.stem != "errata":
                yield {key: x for key, x in problem.items() if key not in ("id", "marks", "work")}


def _discretize():
    for H, method in product(ANALOG, ("impulse", "bilinear", "matched", "step", "backward", "forward")):
        yield {"H": H, "method": method, "T": "0.5"}
    for H, route in product(ANALOG[:8], ("residues", "time")):
        yield {"H": H, "method": "impulse", "T": "0.1", "route": route, "scale_by_T": route == "time"}
    for H, method in product(SYMBOLIC, ("impulse", "bilinear", "matched", "step", "backward")):
        yield {"H": H, "method": method, "T": "T"}
    for H, method in product(("1/((s+1)^2+pi^2)", "(s+1)/((s+1)^2+pi^2)"), ("matched", "step")):
        yield {"H": H, "method": method, "T": "1"}
    yield {"H": "(s+1)/((s+1)^2+pi^2)", "method": "impulse", "T": "1"}
    yield {"H": "(s+1)/(s^2+s+2)", "method": "impulse", "fs": "3 Hz", "halve_h0": True, "scale_by_T": True}
    yield {"H": "(s+a)/((s+a)^2+b^2)", "method": "impulse", "T": "T", "route": "residues"}
    yield {"H": "1000/(s+1000)", "method": "bilinear", "fs": "8 kHz", "prewarp": "1 kHz"}
    yield {"H": "1/(s^2+s+1)", "method": "bilinear", "T": "0.5", "prewarp": "1 rad/s", "digits": 7}
    yield {"H": "25/(s^2+2s+25)", "method": "forward", "T": "0.3"}
    yield {"b": [1, 2], "a": [1, 3, 2], "method": "impulse"}
    for gain in ("dc", "nyquist", "0.3pi"):
        yield {"H": "(s^2+4)/((s+1)(s^2+s+2))", "method": "matched", "T": "0.2", "gain": gain}
    yield {"H": "s/(s^2+3s+2)", "method": "matched", "T": "0.2", "gain": "dc", "zeros_at_nyquist": True}
    for structure in STRUCTURES:
        yield {"H": "(s+2)/((s+1)(s^2+s+2))", "method": "impulse", "T": "0.4", "structure": structure}
    yield {"H": "1/(s^2+s+2)", "method": "bilinear", "structure": "lattice", "lattice_sign": "negative"}


def _analog_parent():
    for H in (
        *DIGITAL[:2],
        DIGITAL[4],
        "(2+z^-1)/(1-0.5z^-1)",
        "z^-1/(1-z^-1+0.5z^-2)",
        "1/(1-e^(-a T)z^-1)",
    ):
        yield {"H": H, "method": "impulse", "T": "0.5"}
    for H in (*DIGITAL[:4], "1/(1+z^-1)", DIGITAL[8]):
        yield {"H": H, "method": "bilinear", "fs": "4 Hz"}
    yield {"b": [0, 1], "a": [1, "-0.9", "0.2"], "method": "impulse", "T": "0.1", "scale_by_T": True}
    yield {"H": "(1+z^-1)/(3-z^-1)", "method": "bilinear", "T": "T"}


def _expansions():
    yield from ({"H": H} for H in (*ANALOG, *SYMBOLIC[:5], *DIGITAL, "(s^3+1)/(s+2)", "(s+1)/((s+1)(s+2))"))
    yield {"b": [1, 0], "a": [1, 2, 5], "domain": "s", "digits": 6}


def _design():
    levels = {"ripple": "1 dB", "attenuation": "18 dB"}
    for family, band, method in product(FAMILIES, EDGES, ("bilinear", "impulse", "matched", "analog")):
        passband, stopband = EDGES[band]
        yield {"family": family, "method": method, "passband": passband, "stopband": stopband, **levels}
    for family, band in zip(FAMILIES, EDGES, strict=True):
        edges = dict(zip(("passband", "stopband"), EDGES[band], strict=True))
        match = "passband" if family == "chebyshev2" else "stopband"
        yield {"family": family, **edges, "passband_gain": "0.9", "stopband_gain": "0.1", "match": match}
        needed = {"chebyshev1": ["ripple"], "chebyshev2": ["attenuation"], "elliptic": list(levels)}
        given = {key: levels[key] for key in needed.get(family, [])}
        yield {"family": family, "order": 3, "cutoff": edges["passband"], "band": band, **given, "digits": 6}
    yield {"family": "butterworth", "passband": ["100 Hz", "600 Hz"], "stopband": ["200 Hz", "400 Hz"],
           "fs": "2 kHz", "recenter": True, **levels}  # fmt: skip
    yield {"family": "elliptic", "passband": "0.2pi", "stopband": "0.3pi", "order": 2, **levels, "digits": 3}
    for method in ("bilinear", "impulse"):
        yield {"family": "butterworth", "method": method, "passband": "20 rad/s", "stopband": "50 rad/s",
               "T": "0.05", **levels}  # fmt: skip
    simple = {"family": "butterworth", "order": 3, "cutoff": "0.3pi", "T": "0.1"}
    yield from (simple | {"structure": structure} for structure in STRUCTURES)
    yield simple | {"structure": "lattice", "lattice_sign": "negative", "digits": 12}
    yield simple | {"method": "impulse", "scale_by_T": False, "route": "time"}
    yield simple | {"method": "impulse", "order": 1, "halve_h0": True, "route": "residues"}
    yield simple | {"method": "matched", "gain": "0.1pi", "zeros_at_nyquist": True}
    yield simple | {"order": 20, "structure": "cascade"}
    yield simple | {"order": 11, "method": "impulse", "structure": "parallel"}
    yield {"family": "chebyshev1", "order": 9, "cutoff": "0.02pi", "ripple": "0.5 dB", "structure": "direct2"}
    yield {
        "family": "elliptic",
        "passband": "0.3pi",
        "stopband": "0.32pi",
        "ripple": "0.1",
        "attenuation": "70",
    }


def _spectral():
    targets = {"lowpass": "0.4pi", "highpass": "0.6pi", "bandpass": ["0.3pi", "0.5pi"]}
    for to, new_edge in (targets | {"bandstop": targets["bandpass"]}).items():
        yield {"H": "0.1(1+z^-1)^2/(1-z^-1+0.4z^-2)", "to": to, "edge": "0.25pi", "new_edge": new_edge}
        yield {"H": "4/(s^2+2sqrt(2)s+4)", "to": to, "edge": "2 rad/s", "new_edge": new_edge}
        yield {"H": "1/(s^2+s+1)", "to": to, "new_edge": "W_0" if isinstance(new_edge, str) else ["p", "q"]}
    for to in ("bandpass", "bandstop"):
        yield {"b": [1, 1], "a": [3, -1], "domain": "z", "to": to, "center": "1 kHz", "fs": "6 kHz"}
        yield {"b": [1], "a": [1, 1], "domain": "s", "to": to, "center": "10 rad/s"}
    yield {"H": "(1+z^-1)/(3-z^-1)", "to": "highpass", "edge": "2 rad/s", "new_edge": "3 rad/s", "T": "0.5"}


def _realize():
    for H, structure in product(DIGITAL, STRUCTURES):
        yield {"H": H, "structure": structure}
    yield {"b": [1, 2], "a": [1, "0.3", "-0.4"], "structure": "lattice", "lattice_sign": "negative"}
    yield {"k": ["0.5", "-0.3", "0.2", "0.7", "0.1"]}
    yield {"k": ["1/2", "1/3"], "ladder": [1, 0, 2], "structure": "lattice", "lattice_sign": "negative"}
    yield {"k": ["p", "q"], "structure": "transposed"}
    yield {"H": "a/(1+0.5z^-1+(1/7)z^-2)", "structure": "parallel"}


def _analyze():
    yield from ({"H": H} for H in (*ANALOG, *DIGITAL, *SYMBOLIC[:3], "1/(1-z^-1)", "1/(1+z^-2)^2"))
    yield {"H": DIGITAL[3], "frequencies": ["100 Hz", "250 Hz"], "fs": "1 kHz", "samples": 9, "digits": 3}
    yield {"H": DIGITAL[0], "frequencies": ["1 rad/s"], "T": "0.5"}
    yield {"b": [1], "a": [1, 1, 1], "domain": "s", "frequencies": ["1 rad/s", "2 Hz"]}


def _conversions():
    yield {"task": "ripple", "alpha_p": "0.001 dB", "delta_s": "1/1000"}
    yield {"task": "ripple", "delta_p": "0.00001", "alpha_s": "-63 dB", "digits": 8}
    for method in ("impulse", "bilinear"):
        yield {"task": "warp", "method": method, "analog": "700 Hz", "fs": "1 kHz"}
        yield {"task": "warp", "method": method, "analog": "3 rad/s", "T": "T"}
        yield {"task": "warp", "method": method, "digital": "100 Hz", "fs": "1 kHz"}


_TABLES = {
    "discretize": _discretize,
    "analog_parent": _analog_parent,
    "partial_fractions": _expansions,
    "design": _design,
    "spectral": _spectral,
    "realize": _realize,
    "analyze": _analyze,
}
CASES = [*_examples(), *_conversions()]
CASES += [{"task": task, **case} for task, table in _TABLES.items() for case in table()]
