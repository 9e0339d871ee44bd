"""Our whole derivation with its LaTeX, against the bare coefficients from Lcapy and from plain SymPy.

pip install ".[benchmark]"
python benchmarks/peers.py [seconds allowed for each peer's case]
"""

from __future__ import annotations

import json
import math
import statistics
import subprocess
import sys

from measuring import IMPORTS, timed

PARAMETERS = {"a": 0.5, "b": 2.0, "T": 0.25}  # for comparing the symbolic results


def _butterworth(order: int) -> str:
    pairs = [f"(s**2 + 2*sin({2 * k + 1}*pi/{2 * order})*s + 1)" for k in range(order // 2)]
    return f"1/({'*'.join(pairs + ['(s + 1)'] * (order % 2))})"


CASES = [
    ("Example 5.11", "impulse", "2/((s+1)*(s+2))", "1"),
    ("Example 5.12", "impulse", "1/(s**2 + sqrt(2)*s + 1)", "1"),
    ("Example 5.14", "impulse", "(s+a)/((s+a)**2 + b**2)", "T"),
    ("Example E9.3", "impulse", "16*(s+2)/((s+3)*(s**2 + 2*s + 5))", "1/5"),
    ("triple pole", "impulse", "1/(s+1)**3", "1/2"),
    ("irreducible cubic", "impulse", "1/(s**3 + 2*s**2 + 3*s + 1)", "1/2"),
    *((f"Butterworth {order}", "impulse", _butterworth(order), "1") for order in (3, 4, 6)),
    *((f"Butterworth {order}", "bilinear", _butterworth(order), "1") for order in range(2, 9)),
    ("Chebyshev 4, 1 dB", "bilinear", "CHEBYSHEV", "1"),
]
# The exact poles -sinh(u) sin(t) ± j cosh(u) cos(t), which give s^2 + 2 sinh(u) sin(t) s + sinh(u)^2 + cos(t)^2.
_SINH = "sinh(asinh(1/sqrt(10**(1/10) - 1))/4)"
CHEBYSHEV = "1/({})".format(
    "*".join(f"(s**2 + 2*{_SINH}*sin({k}*pi/8)*s + {_SINH}**2 + cos({k}*pi/8)**2)" for k in (1, 3))
)

_SYMPY = """
import sympy.tensor.tensor, sympy.sets.setexpr
from sympy import *
s, z = symbols("s z")
a, b, T = symbols("a b T", positive=True)
given = dict(s=s, a=a, b=b, T=T)
"""
_PLAIN = {
    "bilinear": "result = cancel(sympify(H, given).subs(s, 2/sympify(P, given)*(z - 1)/(z + 1)))",
    "impulse": """
period, total = sympify(P, given), 0
for term in Add.make_args(apart(sympify(H, given), s, full=True).doit()):
    top, bottom = term.as_independent(s, as_Add=False)
    base, power = bottom.as_base_exp()
    slope, m = base.coeff(s), -power
    image = z/(z - exp(-base.subs(s, 0)/slope*period))
    for _ in range(m - 1):
        image = -z*period*diff(image, z)
    total += top/slope**m*image/factorial(m - 1)
result = cancel(total)
""",
}
_LCAPY = {
    "bilinear": "result = lcapy.expr(H).bilinear_transform().subs(lcapy.dt, lcapy.expr(P))",
    "impulse": "result = (lcapy.expr(H).ILT().remove_condition().subs(lcapy.n*lcapy.dt).expand().ZT()*lcapy.dt)"
    ".subs(lcapy.dt, lcapy.expr(P))",
}
_COEFFICIENTS = "\nnumerator, denominator = result.N.coeffs(), result.D.coeffs()\nresult = result.sympy"
_VALUES = f"""
import json
at = lambda point: {{x: dict({PARAMETERS}, z=point)[x.name] for x in result.free_symbols}}
print(json.dumps([[(v := complex(result.evalf(30, subs=at(p)))).real, v.imag] for p in (1.5, 0.3 + 1.1j)]))
"""


def _values(printed: str) -> list[complex]:
    return [complex(*pair) for pair in json.loads(printed.splitlines()[-1])]


def _peer(setup: str, work: str, right: list[complex], scale: float, limit: float) -> float | str:
    try:
        seconds, printed = timed(setup, work, _VALUES, limit)
        seconds = min([seconds, *(timed(setup, work)[0] for _ in range(2 if seconds < 5 else 0))])
    except subprocess.TimeoutExpired:
        return "time-out"
    except subprocess.CalledProcessError:
        return "error"
    same = all(abs(x / scale - y) < 1e-8 * abs(y) for x, y in zip(_values(printed), right, strict=True))
    return seconds if same else "wrong"


def main(limit: float) -> None:
    ratios: dict[str, list[float]] = {"Lcapy": [], "SymPy": []}
    print(f"{'case':<30}{'iirsym':>9}{'Lcapy':>20}{'SymPy':>20}")
    for name, method, formula, period in CASES:
        data = f"\nH, P = {formula.replace('CHEBYSHEV', CHEBYSHEV)!r}, {period!r}\n"
        work = f"d = iirsym.discretize(H, method={method!r}, T=P)\nd.to_latex()"
        own, printed = min(timed(IMPORTS + data, work, "result = d.result.expr" + _VALUES) for _ in range(3))
        right = _values(printed)
        top, _, bottom = period.partition("/")
        scaled = (
            PARAMETERS["T"] if period == "T" else int(top) / int(bottom or 1)
        )  # Lcapy's call gives T h(nT)
        scaled = scaled if method == "impulse" else 1
        results = {
            "Lcapy": _peer("import lcapy" + data, _LCAPY[method] + _COEFFICIENTS, right, scaled, limit),
            "SymPy": _peer(_SYMPY + data, _PLAIN[method], right, 1, limit),
        }
        cells = []
        for peer, result in results.items():
            ratios[peer] += [] if isinstance(result, str) else [result / own]
            cells.append(result if isinstance(result, str) else f"{result:.3f} s ({result / own:.1f}x)")
        print(f"{method + ', ' + name:<30}{own:>7.3f} s{cells[0]:>20}{cells[1]:>20}", flush=True)
    for peer, found in ratios.items():
        mean = math.exp(statistics.mean(map(math.log, found)))
        print(
            f"{peer}: {mean:.1f} times our time (geometric mean of {len(found)} cases), {min(found):.1f} at least"
        )


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 60)
