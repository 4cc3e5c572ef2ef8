"""From quotes in any direction, base and unit to home currency per unit."""

from decimal import Decimal

import pandas as pd

from forexweb.extracts.extract import Rates
from forexweb.extracts.kinds.rates._monthly import a_month_apart
from forexweb.extracts.values.codes import is_commodity
from riskcore.arrays import days_of
from riskcore.messages import Message
from riskcore.rates._frequency import in_force

_KEY = ["when", "currency"]


def to_home(quotes: pd.DataFrame, home: str, books: Rates | None) -> tuple[pd.DataFrame, pd.DataFrame, list[Message]]:
    """The quotes that give a rate, now with `currency`; those that nothing links to the home currency; notes.

    `quotes` has when, unit, money and rate, which is for one unit. A published rate is the record: an inverse or a
    cross, which rounding keeps from ever quite agreeing with it, only fills its gaps.
    """
    direct, inverse = quotes[quotes["money"] == home], quotes[quotes["unit"] == home]
    rates = direct.assign(currency=direct["unit"])
    turned = _new(inverse.assign(currency=inverse["money"], rate=[1 / rate for rate in inverse["rate"]]), rates)
    rates = pd.concat([rates, turned])
    notes = []
    if len(turned):
        notes.append(
            Message(
                "The rates of %(currencies)s were given in foreign units per %(home)s, and have been inverted.",
                currencies=_listed(turned["currency"]),
                home=home,
            )
        )
    rest = quotes.drop([*direct.index, *inverse.index])
    rates, rest, crossed = _through_the_file(rates, rest)
    if len(crossed):
        notes.append(
            Message(
                "%(currencies)s: converted to %(home)s with the file's own rates of %(through)s.",
                currencies=_listed(crossed["currency"]),
                home=home,
                through=_listed(crossed["through"]),
            )
        )
    if books and len(rest):
        borrowed, rest = _through_the_books(rest, books)
        if len(borrowed := _new(borrowed, rates)):
            notes.append(
                Message(
                    "%(currencies)s: converted to %(home)s with the books' rates of %(through)s on the same days.",
                    currencies=_listed(borrowed["currency"]),
                    home=home,
                    through=_listed(borrowed["through"]),
                )
            )
            rates, rest, _ = _through_the_file(pd.concat([rates, borrowed]), rest)
    return rates, rest, notes


def bases(quotes: pd.DataFrame) -> list[str]:
    """The currencies of these quotes, first the one that the others are quoted against."""
    pairs = quotes[["money", "unit"]].drop_duplicates()
    counts, named = pd.concat([pairs["money"], pairs["unit"]]).value_counts(), set(quotes["name"])
    codes = [code for code in counts.index if not is_commodity(code)]
    return sorted(codes, key=lambda code: (code in named, -counts[code], code != "USD", code != "EUR", code))


def _listed(codes: pd.Series) -> str:
    return ", ".join(sorted(set(codes)))


def _new(found: pd.DataFrame, rates: pd.DataFrame) -> pd.DataFrame:
    found = found.drop_duplicates(_KEY)
    return found[~pd.MultiIndex.from_frame(found[_KEY]).isin(pd.MultiIndex.from_frame(rates[_KEY]))]


def _cross(quotes: pd.DataFrame, known: pd.Series) -> pd.DataFrame:
    """The quotes with a side that is `known`, by time and currency, as rates of their other side."""
    found = []
    for through, other in (("money", "unit"), ("unit", "money")):
        prices = known.reindex(pd.MultiIndex.from_frame(quotes[["when", through]])).set_axis(quotes.index).dropna()
        own = quotes.loc[prices.index]
        pairs = zip(prices, own["rate"], strict=True)
        rates = [price * rate if through == "money" else price / rate for price, rate in pairs]
        found.append(own.assign(currency=own[other], through=own[through], rate=pd.Series(rates, own.index, object)))
        quotes = quotes.drop(own.index)
    return pd.concat(found)


def _through_the_file(rates: pd.DataFrame, rest: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    before = len(rates)
    while len(rest) and len(rates) and len(found := _cross(rest, rates.set_index(_KEY)["rate"])):
        rates, rest = pd.concat([rates, _new(found, rates)]), rest.drop(found.index)
    return rates, rest, rates.iloc[before:]


def _through_the_books(rest: pd.DataFrame, books: Rates) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Through the file's base alone: its other currencies are what it brings, and must not rewrite the base."""
    found = [rest.iloc[:0].assign(currency="", through="")]
    order = bases(rest)
    held = books(order)
    for base in order:
        own = rest[(rest["money"] == base) | (rest["unit"] == base)]
        if base in held and len(own) and len(prices := held[base].dropna()):
            if a_month_apart(own["when"]):  # a month may start on a day when markets are closed
                wanted = pd.DatetimeIndex(own["when"].unique())
                prices = pd.Series(in_force(prices, days_of(wanted)), wanted).dropna()
            days = pd.DatetimeIndex(prices.index).astype(rest["when"].dtype)
            known = pd.Series([Decimal(str(price)) for price in prices], pd.MultiIndex.from_product([days, [base]]))
            found.append(_cross(own, known))
            order = [each for each in order if each == base or each not in {*own["money"], *own["unit"]}]
            held = held[[each for each in held if each in order]]
    crossed = pd.concat(found)
    crossed = crossed[~crossed.index.duplicated()]
    return crossed, rest.drop(crossed.index)
