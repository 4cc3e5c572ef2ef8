"""What a backtest's pages show of its scores. A large one has 100,000, so this is worked out once and stored."""

from typing import TypedDict

import pandas as pd

from forexweb.runs.stored import _Naming
from riskcore.backtest.coverage import Coverage, Tails, coverage
from riskcore.backtest.scores import accuracy

Key = tuple[str, str, str, str, bool]  # method, what, fund, currency, and whether over the whole horizon

CHARTED = ["first", "actual", "lower", "percentile"]


class Trials(TypedDict, total=False):
    """The independent outcomes of one forecast. The fields after `crps` depend on what was forecast."""

    count: int
    crps: float | None  # as a share of the actual's average size, since the two methods count in different units
    above: int  # the band
    below: int
    cfe: float
    mad: float
    mse: float
    mape: float | None
    signal: float
    coverage: Coverage
    charted: dict[str, list[float | str]]


class Digest(_Naming):
    version: str  # of FOREX, since a later one may judge the same scores better
    trials: list[tuple[Key, Trials]]
    tails: list[tuple[Key, Tails]]  # of every outcome of a variance, overlapping or not


def summed_up(what: str, scores: pd.DataFrame, confidence: float) -> Trials:
    actual, lower, upper = (scores[name].to_numpy() for name in ("actual", "lower", "upper"))
    size = abs(actual).mean()
    trials: Trials = {"count": len(scores), "crps": float(scores["crps"].mean() / size) if size else None}
    if what == "variance":
        return trials | {"coverage": coverage(scores, confidence), "charted": scores[CHARTED].to_dict("list")}
    if what == "rate":
        return trials | {"above": int((actual > upper).sum()), "below": int((actual < lower).sum())}
    errors = accuracy(scores["mean"].to_numpy(), actual)
    return trials | {
        "above": int((actual > upper * (1 + 1e-9)).sum()),
        "cfe": errors["cfe"],
        "mad": errors["mad"],
        "mse": errors["mse"],
        "mape": errors["mape"],
        "signal": errors["signals"][-1],
    }


def pooled(parts: list[Tails]) -> Tails:
    outcomes, breached, beaten = (
        sum(getattr(each, name) for each in parts) for name in ("outcomes", "breached", "beaten")
    )
    return Tails(outcomes, breached, beaten, breached / outcomes, beaten / outcomes)
