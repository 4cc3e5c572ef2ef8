"""The base of everything that a document is made of."""

from dataclasses import make_dataclass
from functools import cache
from typing import Any

import msgspec


@cache
def _fields_of(kind: type[msgspec.Struct]) -> Any:
    return vars(make_dataclass(kind.__name__, kind.__struct_fields__))["__dataclass_fields__"]


class _Fields:
    def __get__(self, instance: object, kind: type[msgspec.Struct]) -> Any:
        return _fields_of(kind)


class Part(msgspec.Struct, frozen=True, gc=False):  # parts form no cycles, and a report has very many
    """A part is stored as JSON, and checked against the types of its fields when it is read."""

    __dataclass_fields__ = _Fields()  # so that `dataclasses.replace` and `asdict` accept a part
