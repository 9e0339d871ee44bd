"""IIR filter problems, worked step by step and exactly. See docs/python.md.

The names below are the public interface; every submodule is private. They load on first use, so
that the command line can start without SymPy.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from iirsym.core.errors import InputError

if TYPE_CHECKING:
    from iirsym.api.checking import Report, check
    from iirsym.api.derivation import Derivation
    from iirsym.api.tasks import (
        analog_parent,
        analyze,
        design,
        discretize,
        explain,
        partial_fractions,
        realize,
        ripple,
        spectral,
        warp,
    )
    from iirsym.api.transfer import TransferFunction

__all__ = [
    "Derivation", "InputError", "Report", "TransferFunction", "analog_parent", "analyze", "check", "design",
    "discretize", "explain", "partial_fractions", "realize", "ripple", "spectral", "warp",
]  # fmt: skip
_HOMES = {
    "Derivation": "derivation",
    "TransferFunction": "transfer",
    "Report": "checking",
    "check": "checking",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'iirsym' has no attribute '{name}'")
    return getattr(importlib.import_module(f"iirsym.api.{_HOMES.get(name, 'tasks')}"), name)


def __dir__() -> list[str]:
    return __all__
