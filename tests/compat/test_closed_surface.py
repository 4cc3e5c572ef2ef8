"""A public name is a promise for ever, so none may appear by accident."""

import ast
import re
from pathlib import Path

from tests.samples import names

ROOT = Path(__file__).parents[2]
# Django finds these by their place and name.
DJANGOS = re.compile(r".*\.(models|apps|tasks|settings|management(\..*)?|templatetags(\..*)?)")


def test_every_public_name_was_released_or_is_in_the_manual():
    lines = [line.split() for path in ROOT.glob("tests/samples/*-names.txt") for line in path.read_text().splitlines()]
    released = {f"{module}.{name}" for module, *own in lines for name in own}
    manual = set(re.findall(r"\b(?:riskcore|forexweb)[\w.]+", (ROOT / "docs/python.md").read_text()))
    accidents = []
    for module, body in names.modules(ROOT):
        # A framework calls a subclass's methods by their names.
        bases = {node.name for node in body if isinstance(node, ast.ClassDef) and node.bases and "forexweb" in module}
        own = [f"{module}.{name}" for name, _ in names.definitions(body) if name.rpartition(".")[0] not in bases]
        accidents += [] if DJANGOS.fullmatch(module) else sorted(set(own) - released - manual)
    assert accidents == []
