"""What is still open to hedge: expected payments, less what booked hedges cover."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from riskcore.arrays import Floats, days_of
from riskcore.contracts import Contract
from riskcore.risk._reduce.sums import Means
from riskcore.risk._resolve.exposures import Exposure, month_numbers
from riskcore.risk._resolve.simulation import Simulation
from riskcore.risk.inputs import Settings

COLUMNS = ["fund", "month", "day", "amount", "margin", "covered"]


def positions(simulation: Simulation, means: Means, currency: str) -> pd.DataFrame:
    """A row for each `fund`, `month` and `day`: the `amount` expected, its `margin`, and how much is `covered`.

    A forecast stands near its mean day. A hedge counts by its delta, on the day of the payment that it is for.
    What falls on a day whose rate is known is past hedging, and left out.
    """
    settings, held = simulation.settings, [each for each in simulation.exposures if each.currency == currency]
    rows = [row for each in held for row in _expected(each, means[each][:, 0], settings)]
    forecast = {each.fund for each in held if each.kind == "forecast"}
    # Forecasts come first, so a fund's first row in a month is its forecast's.
    days = {(fund, month): day for fund, month, day, *_ in reversed(rows) if fund in forecast}
    hedges = [each for each in _hedges(simulation, held) if 0 <= month_numbers(each[1], settings) < settings.months]
    settling = simulation.rates[currency].on(days_of([contract.day for *_, contract in hedges]))
    for (fund, day, planned, contract), rates in zip(hedges, settling, strict=True):
        month = int(month_numbers(day, settings))
        rows.append((fund, month, day if planned else days.get((fund, month), day), 0.0, 0.0, contract.cover(rates)))
    table = pd.DataFrame(rows, columns=COLUMNS).astype({"month": int, "amount": float, "covered": float})
    if not settings.dated:
        table["day"] = settings._month_ends[table["month"].to_numpy()]
    return table.groupby(COLUMNS[:3], as_index=False).agg({"amount": "sum", "margin": "max", "covered": "sum"})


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


def _expected(exposure: Exposure, amounts: Floats, settings: Settings) -> Iterator[tuple]:
    """The rows of a planned payment on its own days, or of a forecast on one day for each month."""
    pricing, known = exposure.pricing.expected(), days_of(settings.rates_day)
    for month, days in sorted(pricing.days.items()):
        shares, ahead = pricing.weights[month], days > known
        if exposure.pricing.deck is None:
            for day, share in zip(days[ahead], shares[ahead], strict=True):
                yield exposure.fund, month, day, amounts[month] * share, abs(pricing.margin), 0.0
        elif len(days) == 1:  # an accounting rate is settled on the day that fixes it, in the month before
            if ahead[0]:
                yield exposure.fund, int(month_numbers(days[0], settings)), days[0], amounts[month], 0.0, 0.0
        elif left := shares[ahead].sum():
            last = settings._month_ends[month]
            first = days_of(last.astype("datetime64[M]"))
            mean = shares[ahead] @ (days[ahead] - first).astype(int) / left
            weekly = min(first + 7 * max(round(mean / 7), 0), last)  # so that funds share contracts
            earliest = np.busday_offset(max(first, known + 1), 0, "forward")
            day = max(np.busday_offset(weekly, 0, "backward"), earliest)
            yield exposure.fund, month, day, amounts[month] * (1 - shares[~ahead].sum()), 0.0, 0.0


def _hedges(simulation: Simulation, held: list[Exposure]) -> list[tuple[str, np.ndarray, bool, Contract]]:
    """Each part's fund, the day that it covers, whether that is a planned payment's, and its terms."""
    if not (simulation.models and held):
        return [
            (each.fund, days_of([contract.day])[0], False, contract) for each in held for contract in each.contracts
        ]
    books, settings = simulation.models.books, simulation.settings
    parts = books.hedge_parts
    parts = parts[(parts["currency"] == held[0].currency) & parts["fund"].isin({each.fund for each in held})]
    parts = parts[parts["date"] > pd.Timestamp(settings.rates_day)]
    covered = days_of(parts["covers"].fillna(parts["date"]))
    return [
        (row.fund, day, pd.notna(row.covers), Contract(row.kind, 0, row.amount, row.rate, day=row.date.date()))
        for row, day in zip(parts.itertuples(), covered, strict=True)
    ]
