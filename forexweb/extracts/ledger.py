"""An FMAS ledger, filtered to spend: the positive vendor invoices in a foreign currency.

Rows: row, fiscal_year, period, month, posted, fund, currency, foreign_cents, home_cents, cost_centre, fund_centre,
account, capability.
"""

import re

import numpy as np
import pandas as pd

from forexweb.extracts import fiscal, ledger_fields
from forexweb.extracts.columns import Column, read_funds
from forexweb.extracts.conversion import foreign_amounts
from forexweb.extracts.currencies import NOT_A_CURRENCY, currency_code
from forexweb.extracts.extract import SLICE, Extract, NeedsRates, Source
from forexweb.extracts.formats import sheets_of
from forexweb.extracts.numbers import read_amounts
from forexweb.extracts.postings import read_postings
from forexweb.extracts.sheets import POINT, fold
from forexweb.extracts.table import Table, read_table
from forexweb.extracts.totals import adding_up
from riskcore.messages import Message

VENDOR_INVOICE = "KR"
FIELDS = ledger_fields.FIELDS

_DRILL_DOWN = {"cost_centre": "CCTR", "fund_centre": "FCTR", "account": "GL", "capability": "CC"}
_SIDES = dict.fromkeys(["s", "d", "dr", "debit"], 1) | dict.fromkeys(["h", "c", "cr", "credit"], -1)
_REASONS = np.array(["not_invoice", "home_currency", "not_positive"], dtype=object)

_NOT_A_TYPE = Message("Row %(row)s, column %(column)s: “%(value)s” is not a document type such as KR.")
_NOT_A_SIDE = Message("Row %(row)s, column %(column)s: “%(value)s” is neither S (debit) nor H (credit).")
_OPPOSITE_SIGNS = Message(
    "Row %(row)s, column %(column)s: “%(value)s” and the amount in the home currency have opposite signs."
)
_ONLY_CREDITS = Message(
    "Every vendor invoice in a foreign currency is a credit, as it is on the vendor's line. "
    "Spend is the debits: extract the expense lines instead."
)
_NO_SIDES = Message("SAP's amounts carry no sign and the file has no column SHKZG, so any credit counts as spend.")
_CONVERTED = Message(
    "The file has no foreign amounts (FRNAMT), so they were worked out from AMOUNT at each posting date's rate."
)


def read(source: Source) -> Extract:
    table = read_table(sheets_of(source), ledger_fields.layout(source.options.home_currency), source)
    if "PDATE" in table.columns and "FRNAMT" in table.columns and not table.columns["FRNAMT"].filled.any():
        del table.columns["FRNAMT"]
    converted = "FRNAMT" not in table.columns
    table, documents = _documents(table, source)
    when, notes = read_postings(table, source.options)
    spend = documents["spend"]
    if converted:
        table.columns["PDATE"].require(spend)
    table.problems.refuse_if_any()
    source.progress(0.85)

    kept = spend.to_numpy()
    home, currencies = documents["home"][kept], documents["currency"][kept]
    if not converted:
        foreign = documents["foreign"][kept]
    elif source.rates:
        foreign = foreign_amounts(home, currencies, when["posted"][kept], source.rates)
        notes.append(_CONVERTED)
        if table.ignored:  # one of them may be the foreign amount
            notes.append(Message("These columns were not used: %(columns)s.", columns=", ".join(table.ignored)))
    else:
        raise NeedsRates("The file has no foreign amounts (FRNAMT). Daily rates are needed to work them out.")
    notes += [*_amount_notes(home, foreign), *_code_notes(table)]

    names = {number: fiscal.month_name(int(number)) for number in sorted(when["month"].unique())}
    rows = pd.DataFrame(
        {
            "row": spend.index[kept],
            "fiscal_year": when["year"].to_numpy("int64")[kept],
            "period": when["period"].to_numpy("int64")[kept],
            "month": _text(when["month"][kept].map(names)),
            "posted": when["posted"].to_numpy()[kept],
            "fund": _text(documents["fund"][kept]),
            "currency": _text(currencies),
            "foreign_cents": (foreign * 100).round().to_numpy("int64"),
            "home_cents": (home * 100).round().to_numpy("int64"),
            **{
                name: _text(table.columns.pop(field).map(str)[kept]) if field in table.columns else ""
                for name, field in _DRILL_DOWN.items()
            },
        },
        copy=False,
    )
    table.columns.clear()
    slices = _slices(when, documents, names, source.options.home_currency)
    passed = documents["invoice"].astype(int) + documents["abroad"]
    del when, documents
    source.progress(0.9)
    left_out = table.left_out(pd.Series(_REASONS[passed[~kept]], spend.index[~kept], dtype=object))
    return table.extract("ledger", rows, left_out, notes, months=tuple(names.values()), slices=slices)


def _documents(table: Table, source: Source) -> tuple[Table, pd.DataFrame]:
    """The table less its unlabelled totals, and what each row is: its amounts, currency, fund, and filters passed."""
    amounts = _amounts(table, source.options.decimal)
    source.progress(0.75)
    if (totals := _unlabelled_totals(table, amounts)).any():
        table, amounts = table.without(totals, "total"), amounts[~totals]
    columns = table.columns

    # A document that is left out anyway may leave its other cells empty.
    invoice = columns["DT"].parse(_document_type, _NOT_A_TYPE) == VENDOR_INVOICE
    currencies = columns["CK"].parse(currency_code, NOT_A_CURRENCY, required=invoice)
    abroad = invoice & (currencies != source.options.home_currency)
    home, foreign = amounts["AMOUNT"], amounts.get("FRNAMT", amounts["AMOUNT"])
    if "FRNAMT" in columns:
        columns["FRNAMT"].reject(abroad & (home * foreign < 0), _OPPOSITE_SIGNS)
    if "SHKZG" not in columns and fold(columns["AMOUNT"].heading) in ledger_fields.UNSIGNED and not (home < 0).any():
        table.notes.append(_NO_SIDES)
    for field in ("AMOUNT", "FRNAMT", "SHKZG"):
        # The amounts' text is most of a large file's memory, so it leaves the table here.
        if column := columns.pop(field, None):
            column.require(abroad)
    spend = abroad & ((home * 100).round() > 0) & ((foreign * 100).round() > 0)
    if not spend.any() and (home[abroad] < 0).any() and "SHKZG" in table.header.places:
        table.notes.append(_ONLY_CREDITS)
    found = {"home": home, "foreign": foreign, "currency": currencies, "fund": read_funds(columns["FUND"], spend)}
    return table, pd.DataFrame(found | {"invoice": invoice, "abroad": abroad, "spend": spend}, copy=False)


def _amounts(table: Table, decimal: str | None) -> pd.DataFrame:
    fields = [field for field in ("AMOUNT", "FRNAMT") if field in table.columns]
    read = read_amounts([table.columns[field] for field in fields], decimal, required=False)
    if sides := table.columns.get("SHKZG"):
        # Some lists show the sign as well as the side.
        credit = sides.parse(lambda cell: _SIDES.get(fold(cell)), _NOT_A_SIDE, float, required=False) < 0
        read = [amounts.mask(credit, -amounts.abs()) for amounts in read]
    return pd.DataFrame(dict(zip(fields, read, strict=True)), copy=False)


def _unlabelled_totals(table: Table, amounts: pd.DataFrame) -> pd.Series:
    columns = table.columns
    suspects = ~(columns["BFY"].filled & columns["FP"].filled & columns["DT"].filled)
    if "PDATE" in columns and suspects.any():
        suspects &= ~columns["PDATE"].filled
    if not suspects.any():
        return suspects
    labels = [columns[field] for field in ("BFY", "FP", "DT", "FUND", "CK")]
    first = amounts["AMOUNT"]
    totals = adding_up(suspects, first, labels) | adding_up(suspects, first.abs(), labels)
    if "FRNAMT" in amounts:
        totals |= adding_up(suspects, amounts["FRNAMT"], labels) & first.isna()
    last = suspects.index[-1]
    if suspects[last] and not totals[last] and not any(column.cells[last] for column in labels):
        totals[last] = True
        table.notes.append(
            Message("Row %(row)s was taken for a total, but the rows above do not add up to it.", row=int(last))
        )
    return totals


def _slices(when: pd.DataFrame, documents: pd.DataFrame, names: dict[float, str], home: str) -> pd.DataFrame:
    keys = [when["year"].rename("fiscal_year"), when["period"], when["month"], documents["fund"], documents["currency"]]
    slices = documents.groupby(keys).size().index.to_frame(index=False)  # without rows that lack a fund or currency
    slices = slices[slices["currency"] != home].reset_index(drop=True)
    slices["month"] = slices["month"].map(names)
    return slices.astype(dict.fromkeys(SLICE[:2], "int64") | dict.fromkeys(SLICE[2:], "str"))


def _document_type(cell: str) -> str | None:
    return cell.upper() if re.fullmatch(r"[A-Za-z0-9]{2}", cell) else None


def _text(values: pd.Series) -> pd.api.extensions.ExtensionArray:
    return values.astype("str").array


def _code_notes(table: Table) -> list[Message]:
    codes = [table.columns[field] for field in ("FUND", *_DRILL_DOWN.values()) if field in table.columns]
    numeric = [column.heading for column in codes if table.header.sheet.name and _holds_numbers(column)]
    if not numeric:
        return []
    return [
        Message(
            "The workbook holds codes as numbers in these columns, so leading zeros may be lost: %(columns)s.",
            columns=", ".join(numeric),
        )
    ]


def _holds_numbers(column: Column) -> bool:
    return any(POINT in cell for cell in column.cells.unique())


def _amount_notes(home: pd.Series, foreign: pd.Series) -> list[Message]:
    if home.empty:
        return [Message("The file holds no positive vendor invoice in a foreign currency.")]
    # The margin passes over a spreadsheet's binary noise, such as 0.30000000000000004.
    rounded = ((home - home.round(2)).abs() > 1e-4) | ((foreign - foreign.round(2)).abs() > 1e-4)
    if not rounded.any():
        return []
    return [
        Message("Amounts with more than two decimals were rounded, first in row %(row)s.", row=int(rounded.idxmax()))
    ]


def printed(rows: pd.DataFrame) -> pd.DataFrame:
    """Monthly totals, summed as Python integers, which cannot overflow."""
    cents = rows[["foreign_cents", "home_cents"]].astype(object).set_axis(["foreign", "home"], axis="columns")
    totals = cents.groupby([rows["month"], rows["fund"], rows["currency"]]).sum()
    return totals.map(lambda total: f"{total // 100}.{total % 100:02}").reset_index()
