"""Daily market rates, in home currency per foreign unit. Rows: date, currency, rate, legacy."""

from functools import partial

import pandas as pd

from forexweb.extracts import valet
from forexweb.extracts.currencies import series_of
from forexweb.extracts.dates import read_dates
from forexweb.extracts.extract import Extract, Options
from forexweb.extracts.quotes import layout, printed_rates, read_quotes
from forexweb.extracts.sheets import sheets_of
from forexweb.extracts.table import read_table
from riskcore.messages import Message

FIELDS = ("date", "currency", "rate")
_DATE_HEADINGS = ("date", "day", "jour")
_COARSE_STEP = 0.005  # of the rate: about an ordinary day's move
_FEWEST_TO_JUDGE = 20


def read(content: bytes, options: Options) -> Extract:
    download = valet.open_download(content, options.home_currency)
    if download:
        table = read_table([download.sheet], layout(_DATE_HEADINGS, download.series.get))
    else:
        table = read_table(sheets_of(content), layout(_DATE_HEADINGS, partial(series_of, home=options.home_currency)))
    dates = read_dates(table.columns["when"], options.date_order, required=True)
    quotes, left_out, notes = read_quotes(table, dates, options)
    rows = quotes.assign(date=quotes["when"], legacy=quotes["heading"].isin(download.legacy if download else ()))
    notes += [*(download.notes if download else ()), *_rounding_notes(rows)]
    return Extract("rates", rows[["date", "currency", "rate", "legacy"]], left_out, tuple(notes))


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
