"""Market rates, daily or monthly, in home currency per foreign unit. Rows: date, currency, rate, legacy, monthly."""

import pandas as pd

from forexweb.extracts.extract import Extract, Source, UnknownColumns
from forexweb.extracts.kinds.rates import publishers
from forexweb.extracts.kinds.rates._monthly import monthly_rows
from forexweb.extracts.kinds.rates.headings import layout, without_words
from forexweb.extracts.kinds.rates.publishers import valet
from forexweb.extracts.kinds.rates.quotes import printed_rates, read_quotes
from forexweb.extracts.tables.table import read_table
from forexweb.extracts.values.dates import read_dates
from riskcore.messages import Message

FIELDS = ("date", "currency", "rate")
_DATE_HEADINGS = dict.fromkeys(["date", "day", "jour", "ratedate", "observationdate", "effectivedate"], "date")
_MONTHLY = Message("Monthly rates are used only where the books have no daily rates of the same currency.")
_COARSE_STEP = 0.005  # of the rate: about an ordinary day's move
_FEWEST_TO_JUDGE = 20


def read(source: Source) -> Extract:
    options = source.options
    published = publishers.recognise(source)
    try:
        table = read_table(published.sheets, layout(_DATE_HEADINGS, published=published), source)
    except UnknownColumns as unknown:
        valet.refuse_averages(unknown.headings)
        raise
    table = without_words(table)
    column = table.columns["date"]
    dates = read_dates(column, options.date_order or published.date_order, required=True)
    quotes, left_out, notes = read_quotes(table, dates, column.map(str), options, source=source, published=published)
    rows = quotes.assign(date=quotes["when"], legacy=quotes["heading"].str.upper().isin(published.legacy))
    rows["monthly"] = monthly_rows(rows, source.books) if published.daily else True
    notes += [_MONTHLY] if rows["monthly"].any() else []
    notes += [*published.notes, *_rounding_notes(rows)]
    return table.extract("rates", rows[["date", "currency", "rate", "legacy", "monthly"]], left_out, notes)


def _rounding_notes(rows: pd.DataFrame) -> list[Message]:
    """A rate that can only go from 0.16 to 0.17 stands still, then leaps: its volatility is that of the rounding."""
    coarse = set()
    # Year by year, since publishers add digits over time.
    for (currency, _), rates in rows.groupby(["currency", rows["date"].dt.year])["rate"]:
        step = 10.0 ** min(rate.as_tuple().exponent for rate in set(rates))
        if len(rates) >= _FEWEST_TO_JUDGE and step > _COARSE_STEP * rates.astype(float).median():
            coarse.add(currency)
    if not coarse:
        return []
    return [
        Message(
            "Some rates of %(currencies)s have so few digits that rounding distorts their daily moves.",
            currencies=", ".join(sorted(coarse)),
        )
    ]


def printed(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[["date", "currency"]].assign(rate=printed_rates(rows["rate"]))
