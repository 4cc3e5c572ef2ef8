"""What is still open to hedge: expected payments, less what booked hedges cover."""

import numpy as np
import pandas as pd

from riskcore.arrays import Floats, Integers, days_of
from riskcore.contracts import Contract
from riskcore.risk._resolve.exposures import Exposure, month_numbers
from riskcore.risk._resolve.simulation import Simulation
from riskcore.risk._value.pricing import Schedule

COLUMNS = ["fund", "month", "day", "amount", "margin", "covered"]


def positions(simulation: Simulation, currency: str) -> pd.DataFrame:
    """A row for each `fund`, `month` and `day`: the `amount` expected, its `margin`, and how much is `covered`.

    A forecast stands near its mean day. A hedge counts by its delta, on the day of the payment that it is for.
    What falls on a day whose rate is known is past hedging, and left out.
    """
    own = [each for each in simulation.exposures if each.currency == currency]
    rows = [row for each in own if each.kind != "hedge" for row in _expected(simulation, each)]
    forecast = {each.fund for each in own if each.kind == "forecast"}
    # Forecasts come first, so a fund's first row in a month is its forecast's.
    days = {(fund, month): day for fund, month, day, *_ in reversed(rows) if fund in forecast}
    for fund, day, planned, contract in _hedges(simulation, currency, {each.fund for each in own}):
        month = int(month_numbers(day, simulation.settings))
        if 0 <= month < simulation.settings.months:
            source = simulation.source(currency)
            cover = contract.cover(source.on(contract.settles(source))[0])
            rows.append((fund, month, day if planned else days.get((fund, month), day), 0.0, 0.0, cover))
    table = pd.DataFrame(rows, columns=COLUMNS).astype({"month": int, "amount": float, "covered": float})
    if not simulation.settings.dated:
        table["day"] = simulation.source(currency).month_end(table["month"].to_numpy())
    return table.groupby(COLUMNS[:3], as_index=False).agg({"amount": "sum", "margin": "max", "covered": "sum"})


def uncovered_amounts(simulation: Simulation, currency: str) -> Floats:
    """By month, and zero where hedges cover it all."""
    return uncovered_by_month(positions(simulation, currency), simulation.settings.months)


def uncovered_by_month(table: pd.DataFrame, months: int) -> Floats:
    expected, covered = (np.bincount(table["month"], table[name], months) for name in ("amount", "covered"))
    return np.where((expected - covered) * expected > 0, expected - covered, 0)


def stakes(table: pd.DataFrame, uncovered: Floats) -> pd.DataFrame:
    """The positions on the side of their month's uncovered amount, each with its `share` of that.

    Where no single one has anything left on that side, gross amounts stand in.
    """
    side = np.sign(uncovered)[table["month"]]
    net, gross = ((table["amount"] - table["covered"]) * side).clip(0), (table["amount"] * side).clip(0)
    sizes = net.where(net.groupby(table["month"]).transform("any"), gross)
    return table.assign(share=sizes / sizes.groupby(table["month"]).transform("sum"))[sizes > 0]


def _expected(simulation: Simulation, exposure: Exposure) -> list[tuple]:
    amounts, pricing = exposure.amounts().mean(axis=1), exposure.pricing
    months: Integers = np.arange(len(amounts))
    days, margin = simulation.source(exposure.currency).month_end(months), 0.0
    known = days_of(simulation.settings.rates_day)
    if isinstance(pricing, Schedule):
        months, days, margin = pricing.months, pricing.days, abs(pricing.margin)
        amounts = amounts[months] * pricing.shares
    elif pricing:
        usual = pricing.expected()
        firsts, lasts = pricing.months.astype("datetime64[D]"), days
        ahead = usual.shares * (usual.days > known)
        left = np.where(np.bincount(usual.months, ahead) > 0, 1 - np.bincount(usual.months, usual.shares - ahead), 0)
        means = np.bincount(usual.months, ahead * usual.days.astype(int)) / left.clip(1e-12) - firsts.astype(int)
        weekly = np.minimum(firsts + 7 * np.rint(means / 7).clip(0).astype(int), lasts)  # so that funds share contracts
        earliest = np.busday_offset(np.maximum(firsts, known + 1), 0, "forward")
        days = np.maximum(np.busday_offset(weekly, 0, "backward"), earliest)
        months, days, amounts = months[left > 0], days[left > 0], (amounts * left)[left > 0]
    rows = zip(months.tolist(), days, amounts, strict=True)
    return [(exposure.fund, month, day, amount, margin, 0.0) for month, day, amount in rows if day > known]


def _hedges(simulation: Simulation, currency: str, funds: set[str]) -> list[tuple[str, np.ndarray, bool, Contract]]:
    """Each part's fund, the day that it covers, whether that is a planned payment's, and its terms."""
    if not simulation.models:
        source = simulation.source(currency)
        return [
            (each.fund, contract.settles(source)[0], False, contract)
            for each in simulation.exposures
            for contract in each.contracts
            if each.currency == currency
        ]
    books, settings = simulation.models.books, simulation.settings
    parts = books.hedge_parts
    parts = parts[(parts["currency"] == currency) & parts["fund"].isin(funds)]
    parts = parts[parts["date"] > pd.Timestamp(settings.rates_day)]
    covered = days_of(parts["covers"].fillna(parts["date"]))
    return [
        (row.fund, day, pd.notna(row.covers), Contract(row.kind, 0, row.amount, row.rate, day=row.date.date()))
        for row, day in zip(parts.itertuples(), covered, strict=True)
    ]
