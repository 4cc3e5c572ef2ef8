"""Two steps of reading as version 1.0.0 took their arguments, for programs written against it."""

from collections.abc import Collection, Mapping

import pandas as pd

from forexweb.extracts.extract import Source
from forexweb.extracts.kinds.commitments.settlements import flows_of
from forexweb.extracts.kinds.ledger.sorting import records_of, sort_documents
from forexweb.extracts.tables.table import Table
from riskcore.messages import Message


def read_documents(table: Table, source: Source) -> tuple[Table, pd.DataFrame]:
    table, amounts = records_of(table, source.options.decimal)
    found = sort_documents(table, amounts, pd.Series(False, amounts.index), source.options)
    abroad = found["reason"].isin(["", "not_positive"])
    return table, found.assign(invoice=abroad | (found["reason"] == "home_currency"), abroad=abroad)


def read_flows(
    source: Source, headings: Mapping[str, str], optional: Collection[str], numbers: Collection[str] = ()
) -> tuple[Table, pd.DataFrame]:
    shared = ("date", "fund", "currency", "amount")
    return flows_of(source, headings, [field for field in headings if field not in (*optional, *shared)], {})


LEK = "ALL"
RESERVED = Message(
    "Row %(row)s, column %(column)s: ALL stands for every currency in results, so the Albanian lek cannot be used."
)


def is_lek(codes: pd.Series) -> pd.Series:
    """By the code that files give it, or by the books'."""
    return codes.isin([LEK, f"1/{LEK}", "LEK", "1/LEK"])
