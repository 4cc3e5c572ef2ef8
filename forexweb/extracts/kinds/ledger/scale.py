"""Amounts with the point in another place. SAP's tables give every currency two decimals, so 100 yen is 1.00."""

import numpy as np
import pandas as pd
from babel.numbers import get_currency_precision

from forexweb.extracts.extract import Ambiguity, Answer, Source
from forexweb.extracts.files.sheets import fold
from forexweb.extracts.kinds.ledger import headings
from forexweb.extracts.tables.table import Table
from forexweb.extracts.values.currencies import _iso_code, currency_code
from forexweb.extracts.values.market import market_rates
from riskcore.messages import Message

_OFTEN_WHOLE = ("COP", "HUF", "IDR", "TWD")  # they have cents, but many SAP systems give them none
_NEAR = np.log10(1.5)  # to a power of ten
_OLDEST_RATE = pd.Timedelta(days=730)  # good enough to tell 1 from 10
_SAMPLE = 50_000  # rows

_CORRECT = Answer(Message("Correct them: they are as SAP's tables hold them"), {"scale": "sap"})
_KEEP = Answer(Message("The amounts are right as written"), {"scale": "as-written"})


def in_whole_units(table: Table, documents: pd.DataFrame, months: pd.Series, source: Source) -> pd.DataFrame:
    """The documents, with amounts corrected where their implied rates show the need."""
    options = source.options
    lines = documents.loc[documents["spend"] | documents["credit"], ["currency", "home", "foreign"]]
    lines = lines.assign(month=months).dropna(subset=["home", "foreign", "month"])
    lines = lines[lines["foreign"] != 0]
    if options.scale == "as-written" or lines.empty:
        return documents
    step = len(lines) // _SAMPLE + 1
    by_currency = {code: own[::step] for code, own in lines.groupby("currency") if currency_code(code)}
    market = market_rates(source, by_currency)
    powers = {code: _power(own, market[code].dropna()) for code, own in by_currency.items()}
    shifts = _shifts(by_currency, powers, options.home_currency)
    from_tables = fold(table.header.headings[table.header.places["FRNAMT"]]) in headings.INTERNAL

    for code, power in powers.items():
        if power is None:
            if from_tables and _shift(code) and code not in shifts:
                table.notes.append(
                    Message(
                        "SAP's tables hold %(currency)s with the decimal point moved, and there is no rate to check "
                        "these amounts against. Load its daily rates first.",
                        currency=code,
                    )
                )
        elif abs(power - shifts.get(code, 0) + shifts.get(options.home_currency, 0)) in (2, 3):
            raise Ambiguity(_far(code, by_currency[code], power), "scale", ("as-written",), {"as-written": _KEEP})
    if shifts and not from_tables and options.scale is None:
        code = next(code for code in by_currency if powers[code] or code in shifts)
        question = _far(code, by_currency[code], powers[code] or shifts[code])
        raise Ambiguity(question, "scale", ("sap", "as-written"), {"sap": _CORRECT, "as-written": _KEEP})
    if not shifts:
        return documents
    table.notes.extend(
        Message(
            "Amounts in %(currency)s were multiplied by %(factor)s, as SAP's tables give each currency two decimals.",
            currency=code,
            factor=10**shift,
        )
        for code, shift in shifts.items()
    )
    return documents.assign(
        foreign=documents["foreign"] * 10.0 ** documents["currency"].map(shifts).fillna(0),
        home=documents["home"] * 10.0 ** shifts.get(options.home_currency, 0),
    )


def _power(lines: pd.DataFrame, market: pd.Series) -> int | None:
    """The power of ten by which most implied rates exceed the market's: 0 if there is none, None without rates."""
    if market.empty:
        return None
    days = (lines["month"].to_numpy("int64") - 1970 * 12).astype("datetime64[M]").astype("datetime64[s]")
    rates = market.sort_index().reindex(days, method="nearest", tolerance=_OLDEST_RATE).to_numpy()
    gaps = np.log10((lines["home"] / lines["foreign"]).abs() / rates).dropna()
    if gaps.empty:
        return None
    power = round(gaps.median())
    return power if ((gaps - power).abs() < _NEAR).mean() > 0.5 else 0


def _shift(currency: str) -> int:
    return 2 if currency in _OFTEN_WHOLE else 2 - get_currency_precision(_iso_code(currency))


def _shifts(by_currency: dict[str, pd.DataFrame], powers: dict[str, int | None], home: str) -> dict[str, int]:
    """The places by which to move each currency's point, where SAP's way of storing explains the rates."""
    at_home = _shift(home) if any(power == -_shift(home) for code, power in powers.items() if not _shift(code)) else 0
    shifts = {code: _shift(code) for code, power in powers.items() if power == _shift(code) - at_home} | {home: at_home}
    proven = any(shifts.values())
    for code, power in powers.items():
        # Without a rate: a currency that has no cents follows the others, or gives itself away by showing some.
        if power is None and code not in _OFTEN_WHOLE:
            has_cents = _shift(code) == 2 and (by_currency[code]["foreign"] % 1 != 0).mean() > 0.5
            shifts[code] = _shift(code) if proven or has_cents else 0
    return {code: shift for code, shift in shifts.items() if shift}


def _far(currency: str, lines: pd.DataFrame, power: int) -> Message:
    return Message(
        "The amounts in %(currency)s, as in row %(row)s, imply a rate about %(factor)s times the market's. "
        "One of the two columns may be in hundredths or in thousands.",
        currency=currency,
        row=int(lines.index[0]),
        factor=10**power,
    )
