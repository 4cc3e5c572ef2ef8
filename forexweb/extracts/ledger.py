"""An FMAS ledger, filtered to spend: the positive vendor invoices in a foreign currency.

Rows: row, fiscal_year, period, month, posted, fund, currency, foreign_cents, home_cents, cost_centre, fund_centre,
account, capability.
"""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from forexweb.extracts import fiscal
from forexweb.extracts.currencies import NOT_A_CURRENCY, currency_code
from forexweb.extracts.dates import read_dates
from forexweb.extracts.extract import Extract, Options
from forexweb.extracts.numbers import read_amounts
from forexweb.extracts.sheets import fold, sheets_of
from forexweb.extracts.table import Layout, Table, read_table
from riskcore.messages import Message

VENDOR_INVOICE = "KR"
LONGEST_FUND = 20

_REQUIRED = {
    "BFY": ("Fiscal year", "Budget fiscal year", "FY", "Exercice", "Exercice financier", "Année financière"),
    "FP": ("Period", "Fiscal period", "Posting period", "Période", "Période comptable"),
    "AMOUNT": ("Amount in local currency", "Home amount", "Montant", "Montant en devise interne"),
    "FRNAMT": ("Foreign amount", "Amount in foreign currency", "Amount in document currency", "Montant en devise"),
    "CK": ("Currency", "Currency key", "Document currency", "Devise"),
    "FUND": ("Fund code", "Fonds"),
    "DT": ("Document type", "Doc type", "Type de pièce", "Type de document"),
}
_OPTIONAL = {
    "PDATE": ("Posting date", "Date comptable"),
    "CCTR": ("Cost centre", "Cost center", "Centre de coûts"),
    "FCTR": ("Fund centre", "Fund center", "Funds center", "Centre financier"),
    "GL": ("GL account", "Account", "Compte", "Compte général"),
    "CC": ("Capability component", "Capability"),
}
_FIELDS = {fold(name): field for field, names in (_REQUIRED | _OPTIONAL).items() for name in (field, *names)}
FIELDS = (*_REQUIRED, *_OPTIONAL, "SHKZG")
_DRILL_DOWN = {"cost_centre": "CCTR", "fund_centre": "FCTR", "account": "GL", "capability": "CC"}

_NOT_A_TYPE = Message("Row %(row)s, column %(column)s: “%(value)s” is not a document type such as KR.")
_TOO_LONG = Message("Row %(row)s, column %(column)s: “%(value)s” is too long for a fund code.")
_OPPOSITE_SIGNS = Message(
    "Row %(row)s, column %(column)s: “%(value)s” and the amount in the home currency have opposite signs."
)


def _lacking(fields: Collection[str]) -> list[str]:
    return [field for field in _REQUIRED if field not in fields]


_LAYOUT = Layout(lambda heading: _FIELDS.get(fold(heading)), _lacking, keys=("BFY", "FP", "DT"), optional=_OPTIONAL)


def read(content: bytes, options: Options) -> Extract:
    table = read_table(sheets_of(content), _LAYOUT)
    columns = table.columns
    years, periods = fiscal.read_years(columns["BFY"]), fiscal.read_periods(columns["FP"])
    months = fiscal.month_numbers(years, periods, options.first_month)

    # A document that is left out anyway may leave its other cells empty.
    invoice = columns["DT"].parse(_document_type, _NOT_A_TYPE) == VENDOR_INVOICE
    currencies = columns["CK"].parse(currency_code, NOT_A_CURRENCY, required=invoice)
    abroad = invoice & (currencies != options.home_currency)
    home, foreign = _amounts(table, options, required=abroad)
    home_cents, foreign_cents = (home * 100).round(), (foreign * 100).round()
    spend = abroad & (home_cents > 0) & (foreign_cents > 0)
    funds = columns["FUND"].only(spend).parse(_fund, _TOO_LONG)
    posted = _posting_dates(table, months, options)
    table.problems.refuse_if_any()

    names = {number: fiscal.month_name(int(number)) for number in sorted(months.unique())}
    kept = spend.to_numpy()
    rows = pd.DataFrame(
        {
            "row": spend.index[kept],
            "fiscal_year": years.to_numpy("int64")[kept],
            "period": periods.to_numpy("int64")[kept],
            "month": _text(months[kept].map(names)),
            "posted": posted.to_numpy()[kept],
            "fund": _text(funds),
            "currency": _text(currencies[kept]),
            "foreign_cents": foreign_cents[kept].to_numpy("int64"),
            "home_cents": home_cents[kept].to_numpy("int64"),
            **{
                name: _text(columns.pop(field).cells[kept]) if field in columns else ""
                for name, field in _DRILL_DOWN.items()
            },
        },
        copy=False,
    )
    reasons = np.select([~invoice[~kept], ~abroad[~kept]], ["not_invoice", "home_currency"], "not_positive")
    left_out = table.left_out(pd.Series(reasons, spend.index[~kept], dtype=object))
    notes = [*_date_notes(posted, months, periods), *_amount_notes(home[spend], foreign[spend])]
    return Extract("ledger", rows, left_out, tuple(notes), tuple(names.values()))


def _document_type(cell: str) -> str | None:
    return cell.upper() if re.fullmatch(r"[A-Za-z0-9]{2}", cell) else None


def _fund(cell: str) -> str | None:
    return cell.upper() if 0 < len(cell) <= LONGEST_FUND else None


def _text(values: pd.Series) -> pd.api.extensions.ExtensionArray:
    return values.astype("str").array


def _amounts(table: Table, options: Options, required: pd.Series) -> tuple[pd.Series, pd.Series]:
    # Their text is most of a large file's memory, so it leaves the table here.
    home_column, foreign_column = table.columns.pop("AMOUNT"), table.columns.pop("FRNAMT")
    home, foreign = read_amounts([home_column, foreign_column], options.decimal, required)
    foreign_column.reject(required & (home * foreign < 0), _OPPOSITE_SIGNS)
    return home, foreign


def _posting_dates(table: Table, months: pd.Series, options: Options) -> pd.Series:
    if "PDATE" not in table.columns:
        return pd.Series(pd.NaT, months.index, dtype="datetime64[s]")

    def within_their_period(posted: pd.Series) -> int:
        return int((fiscal.months_late(posted, months) == 0).sum())

    return read_dates(table.columns["PDATE"], options.date_order, within_their_period, required=False)


def _date_notes(posted: pd.Series, months: pd.Series, periods: pd.Series) -> list[Message]:
    late = fiscal.months_late(posted, months)[periods <= 12].dropna()
    astray = late.abs() > 1
    if astray.sum() * 2 <= len(late):
        return []
    row = astray.idxmax()
    return [
        Message(
            "Most posting dates lie outside their period: row %(row)s, posted %(date)s, counts in %(month)s. "
            "Check the month in which the fiscal year starts, and that a fiscal year is named for the year it ends.",
            row=int(row),
            date=posted[row].date(),
            month=fiscal.month_name(int(months[row])),
        )
    ]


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
