"""The pieces that a simulation sums: forecast spending, planned payments and hedges."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from riskcore.arrays import Floats
from riskcore.contracts import Contract
from riskcore.risk.inputs import Books, Settings

HEDGES = "(hedges)"  # stands where a project's name would


@dataclass(frozen=True)
class Exposure:
    """One fund's stake in one currency. Its paths are drawn on demand, since all of them may not fit in memory."""

    fund: str
    category: str
    currency: str
    amounts: Callable[[], Floats]  # months × paths, or months × 1 where they are known
    kind: Literal["forecast", "planned", "hedge"] = "forecast"
    project: str = ""
    contracts: tuple[Contract, ...] = ()
    in_home_currency: bool = False  # the classic method's unit


def known_exposures(books: Books, settings: Settings) -> list[Exposure]:
    """The planned payments and hedges that count within the horizon."""
    found = []
    for (fund, currency, project), own in books.payments_in(settings).groupby(["fund", "currency", "project"]):
        amounts = np.bincount(_steps(own, settings), own["amount"], settings.months)[:, None]
        found.append(Exposure(fund, books.categories[fund], currency, amounts.astype(float).view, "planned", project))
    nothing = partial(np.zeros, (settings.months, 1))
    for (fund, currency), own in books.hedges_in(settings).groupby(["fund", "currency"]):
        terms = zip(own["kind"], _steps(own, settings), own["amount"], own["rate"], own["premium"], strict=True)
        contracts = tuple(Contract(*each) for each in terms)
        found.append(Exposure(fund, books.categories[fund], currency, nothing, "hedge", HEDGES, contracts))
    return found


def _steps(rows: pd.DataFrame, settings: Settings) -> list[int]:
    return [(pd.Period(day, "M") - settings.last_month).n - 1 for day in rows["date"]]
