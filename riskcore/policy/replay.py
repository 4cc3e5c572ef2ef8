"""A policy on the department's own history. Each quarter's decision reads only what was known on its day."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import TypedDict

import numpy as np
import pandas as pd

from riskcore.arrays import days_of
from riskcore.fiscal import fiscal_year, months_of
from riskcore.messages import Message, Refusal
from riskcore.policy._prices import forwards, spot_and_volatility, steady, unpriced
from riskcore.policy.bands import Policy
from riskcore.policy.cover import quarter_of, shortfall
from riskcore.policy.outlay import expected_spend
from riskcore.rates._cleaning import cleaned
from riskcore.rates.curves import STALE_DAYS, Curve, curves_at
from riskcore.risk._resolve.coverage import in_latest_units, small_currencies, with_ledger_rates
from riskcore.risk._statements.realized import settlement_rates
from riskcore.risk.inputs import DORMANT_MONTHS, Books, Settings, by_currency, ledger_gaps, list_months
from riskcore.spend import fit_spend

LEARNT_MONTHS = 24  # of ledger before the first review
STRATEGIES = ("none", "policy", "full")


@dataclass(frozen=True)
class Purchase:
    """A forward that settles at its month's average rate, as spending spread over the month does."""

    strategy: str
    decided: date
    currency: str
    month: pd.Period
    amount: float
    rate: float
    spot: float  # on the day decided
    quoted: bool  # its rate came from stored prices


class Year(TypedDict):
    year: int
    spent: float
    variances: dict[str, float]  # by strategy: the budget, less what was paid after hedges
    costs: dict[str, float]  # by strategy: what its forwards stood above the spot when bought, fee included


def replay(
    books: Books,
    policy: Policy,
    first_month: int,
    carry: float = 0.0,
    fee: float = 0.0,
    progress: Callable[[float], None] = lambda share: None,
) -> tuple[list[Year], list[Message]]:
    """Each whole fiscal year after the first review. `carry` is a yearly share, and `fee` a share of the amount."""
    months = books.foreign.index
    if len(months) and (problems := ledger_gaps(books, months[-1])):
        raise Refusal(problems)
    later = months[LEARNT_MONTHS:]
    years = [
        year
        for year in sorted({fiscal_year(month, first_month) for month in later})
        if months_of(year, first_month).isin(later).all()
    ]
    if not years:
        raise Refusal("A replay needs two years of ledger to learn from, and a whole fiscal year after them.")
    books = with_ledger_rates(books.ledger_only(), Settings(months[-1].end_time.date()))[0]
    restated = _in_one_unit(books)
    bought, left_out = _decided(restated, policy, first_month, carry, fee, progress)
    averages = settlement_rates(restated.rates, "average")
    found, notes = [], []
    for year in years:
        own = months_of(year, first_month)
        budget, guessed, unbudgeted = _budget(books, own)
        small = small_currencies(books, Settings(own[-1].end_time.date()))
        left_out |= unbudgeted
        spent = float(books.home.loc[own].to_numpy().sum())
        gains, costs = dict.fromkeys(STRATEGIES, 0.0), dict.fromkeys(STRATEGIES, 0.0)
        for each in (each for each in bought if own[0] <= each.month <= own[-1]):
            if np.isnan(paid := averages[each.currency].get(each.month, np.nan)):
                if each.currency in small:
                    left_out.add(each.currency)
                    continue
                raise Refusal(
                    "The %(currency)s rates do not cover %(month)s.", currency=each.currency, month=each.month
                )
            gains[each.strategy] += each.amount * (float(paid) - each.rate)
            costs[each.strategy] += each.amount * (each.rate - each.spot)
        variances = {name: budget - spent + gain for name, gain in gains.items()}
        found.append(Year(year=year, spent=spent, variances=variances, costs=costs))
        notes += guessed
    if left_out:
        text = Message(
            "Left out of the replay in the months that lack a rate: %(currencies)s. "
            "Each was then at most 1%% of the foreign spending.",
            currencies=", ".join(sorted(left_out)),
        )
        notes.append(text)
    return found, notes + _unquoted(bought, carry)


def _in_one_unit(books: Books) -> Books:
    """A forward that is bought before a currency's change of unit must not be settled at a rate in the new one."""
    rates = books.rates.copy()
    for currency, column in books.rates.items():
        if len(known := column[column > 0]) and len((history := cleaned(known)).new_units):
            rates[currency] = history.rates
    return replace(books, rates=rates, foreign=in_latest_units(books))


def decisions(
    books: Books,
    policy: Policy,
    first_month: int,
    carry: float = 0.0,
    fee: float = 0.0,
    progress: Callable[[float], None] = lambda share: None,
) -> list[Purchase]:
    """At each fiscal quarter's end, for the policy and for a full hedge, starting from no hedges at all."""
    return _decided(books, policy, first_month, carry, fee, progress)[0]


def _decided(
    books: Books, policy: Policy, first_month: int, carry: float, fee: float, progress: Callable[[float], None]
) -> tuple[list[Purchase], set[str]]:
    """With the small currencies that some review passed over, for lack of a rate."""
    months, strategies = books.foreign.index[LEARNT_MONTHS - 1 :], {"policy": policy, "full": policy.full()}
    ledger = replace(books.ledger_only(), postings=books.postings[:0])
    held: dict[tuple[str, str, pd.Period], float] = defaultdict(float)
    bought, left_out = [], set()
    reviews = months[months == quarter_of(months, first_month)]
    for done, now in enumerate(reviews):
        progress(done / len(reviews))
        day = now.end_time.date()
        history = by_currency(ledger.known_at(Settings(day)).foreign)
        history = history.loc[:, history.tail(DORMANT_MONTHS).any()]
        if history.empty:
            continue
        forecast = expected_spend(fit_spend(history), now, policy.reach)
        quarters = quarter_of(forecast.index, first_month)
        passed_over = unpriced(ledger, Settings(day), day, list(forecast))
        left_out |= passed_over
        for currency in forecast.columns.drop([*passed_over]):
            curve, quoted = _curve(books, day, currency, carry)
            rates = forwards(curve, days_of(forecast.index.start_time) + 14) * (1 + fee)
            amounts = forecast[currency].to_numpy()
            for first in range(0, len(amounts) - 2, 3):
                quarter, expected = quarters[first], amounts[first : first + 3].sum()
                for name, rule in strategies.items():
                    if buy := shortfall(rule, currency, first + 3, expected, held[name, currency, quarter]):
                        held[name, currency, quarter] += buy
                        terms = curve.spot, quoted
                        bought += [
                            Purchase(name, day, currency, now + 1 + at, buy * amounts[at] / expected, rates[at], *terms)
                            for at in range(first, first + 3)
                        ]
    return bought, left_out


def _curve(books: Books, day: date, currency: str, carry: float) -> tuple[Curve, bool]:
    """The day's curve, and whether it was quoted. Where it was not, or long before, a steady carry stands in."""
    spot = spot_and_volatility(books.rates, day, currency)[0]
    stored = curves_at(books.market, books.rates.loc[: pd.Timestamp(day)], day, [currency])[0].get(currency)
    if stored and (day - stored.quoted).days <= STALE_DAYS:
        return replace(stored, spot=spot), True
    return replace(steady(currency, day, carry), spot=spot), False


def _budget(books: Books, months: pd.PeriodIndex) -> tuple[float, list[Message], set[str]]:
    """What was spent, at the budget rates. The rate at the year's start stands in for any that is missing.

    A small currency that has neither counts at what it cost, and is returned.
    """
    foreign = by_currency(books.foreign.loc[months])
    rates, notes = books.budget.reindex(index=months, columns=foreign.columns), []
    day = (months[0] - 1).end_time.date()
    unbudgeted = foreign.columns[(rates.isna() & (foreign != 0)).any()]
    left_out = unpriced(books, Settings(months[-1].end_time.date()), day, list(unbudgeted))
    for currency in unbudgeted.drop([*left_out]):
        lacking = months[rates[currency].isna()]
        rates[currency] = rates[currency].fillna(spot_and_volatility(books.rates, day, currency)[0])
        text = Message(
            "There is no %(currency)s budget rate for %(months)s, so the market’s at the year’s start stands in.",
            currency=currency,
            months=list_months(lacking),
        )
        notes.append(text)
    return float((foreign * rates).fillna(by_currency(books.home.loc[months])).to_numpy().sum()), notes, left_out


def _unquoted(bought: list[Purchase], carry: float) -> list[Message]:
    days: dict[str, set[date]] = defaultdict(set)
    for each in bought:
        days[each.currency] |= set() if each.quoted else {each.decided}
    return [
        Message(
            "Reviews with no %(currency)s forward rates: %(count)s, from %(first)s to %(last)s. "
            "They use the spot and a carry of %(carry)s%% a year.",
            currency=currency,
            count=len(own),
            first=min(own),
            last=max(own),
            carry=round(100 * carry, 2),
        )
        for currency, own in sorted(days.items())
        if own
    ]
