"""What is asked of someone who types a rate, before it is stored."""

from decimal import Decimal

import numpy as np
import pandas as pd
from django.utils.formats import localize

from forexweb.books import frames
from forexweb.books.imports import plausibility, project_checks
from forexweb.extracts.extract import Ambiguity, Source
from forexweb.extracts.kinds import market_checks
from forexweb.extracts.kinds.commitments import off_market
from forexweb.extracts.values.codes import is_commodity
from forexweb.extracts.values.market import market_rates
from riskcore import Message, Refusal


class Doubt(Refusal):
    """Typed rows look wrong. They are stored if they are entered again as confirmed."""


def of_codes(rows: pd.DataFrame) -> list[Message]:
    unknown = set(filter(is_commodity, rows.get("currency", ()))) - set(frames.priced_codes())
    return [
        Message("%(code)s is not a currency, nor a commodity that the books have prices for.", code=code)
        for code in sorted(unknown)
    ]


def of_budget_rates(rows: pd.DataFrame, source: Source) -> list[Message]:
    return plausibility.odd_budget_rates(rows, _market(rows, source))


def of_approved_rates(rows: pd.DataFrame, source: Source) -> list[Message]:
    """A rate that the project already has is not asked about again."""
    rows, key = rows.astype({"rate": float}), ["project", "currency", "rate"]
    rows = rows[~pd.MultiIndex.from_frame(rows[key]).isin(pd.MultiIndex.from_frame(frames.projects()[key]))]
    if rows.empty or (market := _market(rows, source)).empty:
        return []
    rows = rows.assign(spot=rows["currency"].map(market.ffill().iloc[-1]))
    gap, turned = np.log(rows["rate"] / rows["spot"]).abs(), np.log(rows["rate"] * rows["spot"]).abs()
    return [
        Message(
            "The latest %(currency)s rate is %(spot)s, so this approved rate looks inverted or mistyped.",
            currency=each.currency,
            spot=_shown(each.spot),
        )
        for each in rows[plausibility._inverted(gap, turned) | project_checks._far(rows, market)].itertuples()
    ]


def of_quotes(rows: pd.DataFrame, source: Source) -> list[Message]:
    try:
        market_checks.check(source, rows)
    except Ambiguity as question:
        spot = _shown(question.reasons[0].values["spot"])
        return [
            Message(
                "The spot rate was %(spot)s, so this forward rate looks inverted, in points or mistyped.", spot=spot
            )
        ]
    return []


def of_contracts(rows: pd.DataFrame, source: Source) -> list[Message]:
    """Only the first row was typed: any others are its deal's other legs, entered again as they stood."""
    rows = rows[:1].assign(against=source.options.home_currency)
    market = off_market.around(source, rows)
    if off_market.far_rates(rows["rate"], rows["kind"], market).any():
        spot, day = _shown(market["spot"].iloc[0]), market["day"].iloc[0]
        return [
            Message("The rate or strike is far from the market's, which was %(spot)s on %(day)s.", spot=spot, day=day)
        ]
    if off_market.unexplained_premiums(rows["premium"], rows, market).any():
        return [Message("No likely volatility explains this premium. Give it per unit, not as a total or in pips.")]
    return []


def _market(rows: pd.DataFrame, source: Source) -> pd.DataFrame:
    return market_rates(source, set(rows["currency"])).dropna(how="all", axis=1).sort_index()


def _shown(rate: object) -> str:
    return str(localize(Decimal(off_market.shown(float(str(rate))))))
