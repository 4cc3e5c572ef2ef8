"""Monthly budget rates. Rows: month, currency, rate."""

from functools import partial

import pandas as pd

from forexweb.extracts.currencies import series_of
from forexweb.extracts.dates import read_months
from forexweb.extracts.extract import Extract, Options
from forexweb.extracts.quotes import layout, printed_rates, read_quotes
from forexweb.extracts.sheets import sheets_of
from forexweb.extracts.table import read_table

FIELDS = ("month", "quarter", "year", "currency", "rate")
_MONTH_HEADINGS = ("month", "mois", "date", "period", "periode")


def read(content: bytes, options: Options) -> Extract:
    table = read_table(sheets_of(content), layout(_MONTH_HEADINGS, partial(series_of, home=options.home_currency)))
    quotes, left_out, notes = read_quotes(table, read_months(table.columns["when"], options.date_order), options)
    rows = quotes.assign(month=quotes["when"].dt.strftime("%Y-%m"))
    return Extract("budget", rows[["month", "currency", "rate"]], left_out, tuple(notes))


def printed(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(rate=printed_rates(rows["rate"]))
