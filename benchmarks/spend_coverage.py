"""How often real spending left the 5% to 95% band. Usage: python -m benchmarks.spend_coverage PANEL.csv

The panel has the columns series, month and amount. A series' name starts with its body's and a hyphen.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from riskcore.spend import fit_spend

VIEWS = {
    "a series, months 1 to 3": lambda spend: spend[:, :3],
    "a series, months 10 to 12": lambda spend: spend[:, 9:],
    "a series, the quarter": lambda spend: spend[:, :3].sum(axis=1),
    "a series, the year": lambda spend: spend.sum(axis=1),
    "a body, months 1 to 3": lambda spend: spend[:, :3].sum(axis=0),
    "a body, months 10 to 12": lambda spend: spend[:, 9:].sum(axis=0),
    "a body, the quarter": lambda spend: spend[:, :3].sum(axis=(0, 1)),
    "a body, the year": lambda spend: spend.sum(axis=(0, 1)),
}


def bodies(panel: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Each body's spending, months × series."""
    for _, rows in panel.groupby(panel["series"].str.partition("-")[0]):
        body = rows.set_index(["month", "series"])["amount"].unstack()
        yield body.set_axis(pd.PeriodIndex(body.index, freq="M"))


def tail_shares(panel: pd.DataFrame, every: int = 2, paths: int = 2000) -> pd.DataFrame:
    """For each view: the shares above and below the band, and its width and the error as shares of recent spending."""
    found = defaultdict(list)
    for body in bodies(panel):
        for origin in range(36, len(body) - 12, every):
            history = body.iloc[:origin].loc[:, body.iloc[:origin].any()]
            simulated = fit_spend(history).simulate(12, paths, origin)
            actual = body[history.columns].iloc[origin : origin + 12].to_numpy().T
            usual = np.tile(history.tail(36).mean().to_numpy()[:, None], 12)
            for name, view in VIEWS.items():
                low, median, high = np.quantile(view(simulated), [0.05, 0.5, 0.95], axis=-1)
                seen, size = view(actual), np.sum(view(usual)) / np.size(low)
                columns = (seen > high + 0.01, seen < low - 0.01, (high - low) / size, np.abs(seen - median) / size)
                found[name].append([np.ravel(column) for column in columns])
    means = {name: np.hstack(parts).mean(axis=1) for name, parts in found.items()}
    return pd.DataFrame(means, ["above", "below", "width", "error"]).T


if __name__ == "__main__":
    print(tail_shares(pd.read_csv(sys.argv[1])).round(3))
