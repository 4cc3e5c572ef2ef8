"""Each release lists its modules, functions, flags and routes. All of them must still work."""

import ast
import inspect
import json
import re
import sys
import textwrap
from functools import reduce
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from pkgutil import resolve_name
from typing import Literal, get_origin, is_typeddict

import pytest

from tests.samples import interface
from tests.support import LEDGER_HEAD

SAMPLES = Path(__file__).parents[1] / "samples"
LISTS = sorted(SAMPLES.glob("*-names.txt"))


def exists(name):
    try:
        resolve_name(name)
    except (AttributeError, ImportError):
        return False
    return True


@pytest.mark.parametrize("listed", LISTS, ids=lambda path: path.stem)
def test_every_released_name_still_imports(listed):
    modules = [line.split() for line in listed.read_text().splitlines()]
    modules = [each for each in modules if find_spec("ldap") or each[0] != "forexweb.accounts.directory"]  # an extra
    assert [(module, name) for module, *names in modules for name in names if not exists(f"{module}:{name}")] == []
    assert all(import_module(module) for module, *_ in modules)


@pytest.fixture(params=sorted(SAMPLES.glob("*-interface.json")), ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text())


def test_every_released_flag_and_route_is_still_there(released):
    assert released["routes"].items() <= interface.routes().items()
    flags = interface.flags()
    assert {
        name: lost for name, own in released["flags"].items() if (lost := {*own.split()} - {*flags[name].split()})
    } == {}


def test_every_released_call_still_fits(released):
    def fits(then, now):
        def in_order(words):
            return [word.rstrip("=") for word in words if word[0] != "*"]

        names = {word.strip("*") for word in now}
        kept = all(word.strip("*=") + "=" in names or word.strip("*") in names for word in then)
        required = {word for word in names if word[-1] != "="} <= {word.strip("*") for word in then}
        return kept and required and in_order(now)[: len(in_order(then))] == in_order(then)

    broken = {}
    for name, then in released["calls"].items():
        if then is not None and (find_spec("ldap") or ".directory:" not in name):
            now = interface.parameters(resolve_name(name))
            broken |= {} if now is None or fits(then.split(), now.split()) else {name: (then, now)}
    assert broken == {}


@pytest.mark.parametrize("listed", sorted(SAMPLES.glob("*-returns.json")), ids=lambda path: path.stem)
def test_every_released_call_still_gives_back_the_same_kind_of_thing(listed):
    """By its annotation, which mypy holds the code to. `test_old_program` compares the values."""
    changed = {}
    for name, then in json.loads(listed.read_text()).items():
        if find_spec("ldap") or ".directory:" not in name:
            now, module = returned(resolve_name(name))
            kinds = plainly(then, import_module(name.partition(":")[0]), module), plainly(now, module)
            changed |= {} if then == now or kinds[0] == kinds[1] or "Any" in kinds else {name: (then, now)}
    assert changed == {}


def returned(function):
    """The annotation as it is written, and the module that it is written in."""
    function = inspect.unwrap(getattr(function, "fget", None) or getattr(function, "func", None) or function)
    source = ast.parse(textwrap.dedent(inspect.getsource(function)))
    return ast.unparse(source.body[0].returns), sys.modules[function.__module__]


def plainly(annotation, *modules):
    """A typed document is still a dictionary, a literal still text, and a class the same under any later name."""

    def name(word):
        meanings = (
            reduce(lambda owner, part: getattr(owner, part, None), word[0].split("."), each) for each in modules
        )
        named, last = next(filter(None, meanings), None), word[0].rpartition(".")[2]
        if is_typeddict(named) or last == "Document":
            return "Document"
        return "str" if get_origin(named) is Literal else getattr(named, "__name__", last)

    return re.sub(r"[\w.]+", name, annotation.replace("'", "").replace("dict[str, Any]", "Document"))


def test_the_readers_steps_still_work_as_first_called():
    from forexweb.extracts.formats import sheets_of
    from forexweb.extracts.table import read_table

    from forexweb.extracts import Options, documents, flows, ledger_fields
    from forexweb.extracts.extract import Source

    def source(text):
        return Source(text.encode(), Options(), None, lambda share: None)

    ledger = source(LEDGER_HEAD + "2021,1,KR,2020-04-06,L101,USD,100,130\n2021,1,KR,2020-04-07,L101,CAD,5,5\n")
    found = documents.read_documents(read_table(sheets_of(ledger), ledger_fields.layout("CAD"), ledger), ledger)[1]
    assert found[["invoice", "abroad", "spend"]].to_numpy().tolist() == [[True, True, True], [True, False, False]]
    headings = dict.fromkeys(["date", "fund", "currency", "amount", "project"], "")
    payments = source("date,fund,currency,amount\n2021-04-06,L101,USD,7\n")
    assert flows.read_flows(payments, headings, optional=["project"])[1]["amount_cents"].tolist() == [700]
