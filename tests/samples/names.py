"""Every public name of a source tree, read without running it, and what each function says that it returns.

`python tests/samples/names.py FOLDER` prints the list of the release in that folder; with `--returns`, the annotations.
"""

import ast
import json
import sys
from pathlib import Path


def modules(root):
    for path in sorted(path for package in ("forexweb", "riskcore") for path in Path(root, package).rglob("*.py")):
        parts = [part for part in path.relative_to(root).with_suffix("").parts if part != "__init__"]
        if not any(part[0] == "_" or part in ("migrations", "compat", "wsgi") for part in parts):
            yield ".".join(parts), ast.parse(path.read_bytes()).body


def definitions(body, prefix=""):
    """Functions, classes and their methods and properties, and a module's constants: each with its node."""
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and node.name[0] != "_" and node.name != "Meta":
            yield prefix + node.name, node
            if isinstance(node, ast.ClassDef) and not prefix:
                yield from definitions(node.body, f"{node.name}.")
        elif isinstance(node, ast.Assign | ast.AnnAssign) and not prefix:
            for target in getattr(node, "targets", None) or [node.target]:
                names = [each.id for each in getattr(target, "elts", [target]) if isinstance(each, ast.Name)]
                yield from ((name, node) for name in names if name[0] != "_")


def listing(root):
    lines = ([module, *dict(definitions(body))] for module, body in modules(root))
    return "".join(" ".join(line) + "\n" for line in lines)


def returns(root):
    return {
        f"{module}:{name}": ast.unparse(node.returns)
        for module, body in modules(root)
        for name, node in definitions(body)
        if isinstance(node, ast.FunctionDef) and node.returns
    }


if __name__ == "__main__":
    root = sys.argv[1]
    print(json.dumps(returns(root), indent=0) + "\n" if "--returns" in sys.argv else listing(root), end="")
