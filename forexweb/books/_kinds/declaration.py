"""What a kind of import says of itself. The defaults suit a table of rows that are stored as they were read."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd
from django.db.models import QuerySet

from forexweb._storage.documents import Document
from forexweb.accounts.access import Right
from forexweb.books._replacing import Rule
from forexweb.books.models import Import
from forexweb.extracts.extract import Extract, Source
from riskcore import Message
from riskcore.risk.inputs import Books


class Frozen(NamedTuple):
    """One part of a run's inputs: how it is taken from the books, and how it is cut to a manager's funds."""

    freeze: Callable[[Books, int], Any]  # also given how many months before the last a forecast may start from
    limit: Callable[[Any, Collection[str]], Any]


@dataclass(frozen=True, kw_only=True)
class ImportKind:
    name: str
    label: Any
    reader: Any  # a module of `extracts.kinds`, with `read`, `printed` and `FIELDS`
    model: Any  # an `Entry`
    rule: Rule | None  # its key, and which earlier rows give way; None if the model's readers decide that
    right: Right  # that is needed to bring it or withdraw it
    frozen: Mapping[str, Frozen]

    # Reading
    columns_are_currencies: bool = False  # so that a heading can be mapped to a currency
    as_entered: Mapping[str, Any] = field(default_factory=dict)  # the reader's options for rows that the program wrote

    # Checks. `prepare` may refuse a file, or adapt it and its import. `doubts` are put to whoever typed the rows.
    prepare: Callable[[Import, Extract], Extract] = lambda source, extract: extract
    warnings: Callable[[Extract, bool], list[Message]] = lambda extract, adds: []
    doubts: Callable[[pd.DataFrame, Source], list[Message]] = lambda rows, source: []
    preview: Callable[[Extract, bool], Document] = lambda extract, adds: {}  # beside or instead of the usual entries

    # Storing
    may_add: bool = False  # to what the books hold, instead of replacing it
    keeps_the_past: bool = False  # its rule reads the last day that was past when the import was stored
    write: Callable[[Import, Extract, dict[str, int]], None] | None = None  # given the funds' keys by their codes
    settle: Callable[[Import], None] = lambda source: None  # works out what follows from storing or withdrawing it
    outdated: Callable[[Import, Import], bool] | None = None  # whether a file's earlier import no longer stands for it

    # The audit trail gives what a typed row holds, and what the rows that it displaces held, by label.
    values: Callable[[Any], dict[object, object]] | None = None
    counting: Callable[[Any], QuerySet] = lambda model: model.objects.current()

    @property
    def fields(self) -> set[str]:
        return {each.name for each in self.model._meta.fields}
