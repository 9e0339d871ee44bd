"""Imports point one way, and nothing in the package can run text as code."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "iirsym"
LAYERS = ["core", "parsing", "methods", "checking", "render", "problems", "api", "cli"]


def nodes(layer):
    return [
        node
        for path in (PACKAGE / layer).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
    ]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_below_it(layer):
    modules = [node.module for node in nodes(layer) if isinstance(node, ast.ImportFrom)]
    used = {module.split(".")[1] for module in modules if module.startswith("iirsym.")}
    assert used and used <= set(LAYERS[: LAYERS.index(layer) + 1])


@pytest.mark.parametrize("layer", LAYERS)
def test_no_text_is_evaluated(layer):
    names = {getattr(node, "id", None) or getattr(node, "attr", None) for node in nodes(layer)}
    assert not names & {"eval", "exec", "sympify", "parse_expr", "lambdify"}
