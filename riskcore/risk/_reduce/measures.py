"""Measures of one simulated sample. All take the paths already sorted, so that one sort serves every measure."""

import math
from collections.abc import Sequence
from typing import Literal, NotRequired, TypedDict

import numpy as np

from riskcore.arrays import Floats

FAN = {"p5": 0.05, "p25": 0.25, "p50": 0.5, "p75": 0.75, "p95": 0.95}
MIDDLE_BINS = 24
ROUNDING = 1e-6  # what is left where a hedge and its payment cancel


MeasureName = Literal["var", "var_error", "es", "median", "mean", "p95", "worst", "loss_chance"]


class Measures(TypedDict):
    var: float
    var_error: float  # the Monte Carlo standard error of `var`
    es: float
    median: float
    mean: float
    p95: float
    worst: float
    loss_chance: float
    tied: NotRequired[bool]  # more paths stand at the VaR than the shortfall's tail has room for


class Histogram(TypedDict):
    first: float  # the left edge of the first bin
    width: float
    shares: list[float]  # of all paths; the far tails are in no bin
    lower: float  # where the two tails begin
    upper: float


def quantile(ordered: Floats, level: float) -> float:
    """As `numpy.quantile`, without sorting again."""
    place = (0.0 if level < 0 else 1.0 if level > 1 else level) * (len(ordered) - 1)
    below, above = ordered.item(int(place)), ordered.item(math.ceil(place))
    return below + (above - below) * (place % 1) + 0.0  # adding zero turns −0.0 into 0.0


def value_at_risk(paths: Floats, confidence: float) -> float:
    """The VaR alone, of paths in any order."""
    return quantile(np.sort(paths), 1 - confidence)


def tail_size(paths: int, confidence: float) -> int:
    """How many paths are the worst `1 − confidence` of them."""
    return math.floor((1 - confidence) * (paths - 1)) + 1


def measure(ordered: Floats, confidence: float = 0.95) -> Measures:
    """Raises on NaN or infinity, which sorting puts at the ends."""
    if not (math.isfinite(ordered[0]) and math.isfinite(ordered[-1])):
        raise FloatingPointError("A simulated variance is not a finite number.")
    tail = 1 - confidence
    var = quantile(ordered, tail)
    # The rank of a quantile is binomial, so two standard deviations of rank either way span four of value.
    reach = 2 * math.sqrt(tail * confidence / len(ordered))
    worst = tail_size(len(ordered), confidence)
    measures: Measures = {
        "var": var,
        "var_error": (quantile(ordered, tail + reach) - quantile(ordered, tail - reach)) / 4,
        "es": float(ordered[:worst].sum()) / worst + 0.0,
        "median": quantile(ordered, 0.5),
        "mean": float(ordered.sum()) / len(ordered) + 0.0,
        "p95": quantile(ordered, 0.95),
        "worst": float(ordered[0]) + 0.0,
        "loss_chance": float(ordered.searchsorted(-ROUNDING) / len(ordered)),
    }
    if worst < len(ordered) and ordered[worst] - var < ROUNDING < var - ordered[0]:
        measures["tied"] = True
    return measures


def fan(ordered: Floats) -> dict[str, float]:
    return {name: quantile(ordered, level) for name, level in FAN.items()} | {
        "mean": float(ordered.sum(dtype=float)) / len(ordered)
    }


def histogram(ordered: Floats, confidence: float = 0.95) -> Histogram:
    """Bins with an edge where each tail begins, so that a chart can shade the tails exactly."""
    lower, upper = quantile(ordered, 1 - confidence), quantile(ordered, confidence)
    least, most = quantile(ordered, 0.001), quantile(ordered, 0.999)
    width = (upper - lower) / MIDDLE_BINS
    if upper - lower < 0.01:  # nearly every path is the same, to the cent
        width = max((most - least) / MIDDLE_BINS, 1.0)
    before = min(math.ceil((lower - least) / width), MIDDLE_BINS)
    after = min(int((most - lower) / width) + 1, 2 * MIDDLE_BINS)
    edges = lower + width * np.arange(-before, after + 1)
    below = ordered.searchsorted(edges)
    shares = (below[1:] - below[:-1]) / len(ordered)
    return {"first": float(edges[0]), "width": width, "shares": shares.tolist(), "lower": lower, "upper": upper}


def shared_bins(samples: Sequence[Floats], bins: int = 48) -> dict[str, list]:
    """The share of each sample, in any order, that falls in each of the same bins: for overlaying them."""
    lows, highs = np.quantile(samples, [0.002, 0.998], axis=1)
    edges = np.linspace(lows.min() - 1, highs.max() + 1, bins + 1)
    shares = [(np.histogram(sample, edges)[0] / len(sample)).tolist() for sample in samples]
    return {"middles": ((edges[1:] + edges[:-1]) / 2).tolist(), "shares": shares}
