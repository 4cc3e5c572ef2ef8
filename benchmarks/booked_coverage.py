"""How often the VaR is breached, and the 95th percentile beaten, by what the books then show.

python -m benchmarks.booked_coverage RATES.csv [LEDGER.csv BUDGET.csv]

Rates have a `date` column and one for each currency; the ledger is in FMAS layout and budget rates are by `month`.
Without a ledger, a generated fund pays the same amount of each currency every day, at the market's rate.
"""

import sys

import pandas as pd

from riskcore.backtest._outcomes import score_against
from riskcore.risk._resolve.models import fit_models
from riskcore.risk._resolve.simulation import simulate
from riskcore.risk.inputs import ALL, Books, Settings

FEWEST_MONTHS = 12  # of ledger, behind the first forecast


def books_of(postings: pd.DataFrame, rates: pd.DataFrame, budget: pd.DataFrame) -> Books:
    """`postings` has a `date`, `fund`, `currency`, and the `foreign` and `home` amounts."""
    postings = postings.assign(month=postings["date"].dt.to_period("M"))
    months = pd.period_range(postings["month"].min(), postings["month"].max())
    sums = postings.groupby(["month", "fund", "currency"])[["foreign", "home"]].sum()
    foreign, home = (sums[unit].unstack([1, 2]).reindex(months).fillna(0).sort_index(axis=1) for unit in sums)
    return Books(rates, foreign, home, budget, dict.fromkeys(postings["fund"], "FUNDS"), postings=postings)


def ledger_books(ledger: pd.DataFrame, rates: pd.DataFrame, budget: pd.DataFrame) -> Books:
    names = {"FUND": "fund", "CK": "currency", "FRNAMT": "foreign", "AMOUNT": "home"}
    postings = ledger.rename(columns=names)[[*names.values()]].assign(date=pd.to_datetime(ledger["PDATE"]))
    return books_of(postings[postings["foreign"] > 0], rates, budget.set_axis(pd.PeriodIndex(budget.index, freq="M")))


def steady_books(rates: pd.DataFrame) -> Books:
    """A fund for each currency, budgeted at the last rate of the month before."""
    paid = rates.stack().dropna().rename_axis(["date", "currency"]).rename("rate").reset_index()
    postings = paid.assign(fund=paid["currency"], foreign=1e5, home=1e5 * paid["rate"]).drop(columns="rate")
    closing = rates.groupby(rates.index.to_period("M")).last()
    return books_of(postings, rates, closing.set_axis(closing.index + 1))


def tail_shares(books: Books, months: int = 3, settlement: str = "dated", paths: int = 4000) -> pd.DataFrame:
    """By `months` ahead (the first alone, and all together) and `line` (the funds pooled, and their total)."""
    scores = []
    for number, last in enumerate(books.foreign.index[FEWEST_MONTHS - 1 : -1]):
        ahead = min(months, (books.foreign.index[-1] - last).n)
        settings = Settings(last.end_time.date(), ahead, paths, settlement=settlement, seed=number)
        models = fit_models(books, settings)
        periods = {ALL: months} if ahead == months > 1 else {}
        for each in score_against(simulate(models, settings), books):
            horizon = (periods | {str(last + 1): 1}).get(each["period"])
            if horizon and each["what"] == "variance" and each["fund"] != "FUNDS":
                line = "total" if each["fund"] == ALL else "funds"
                scores.append((horizon, line, each["actual"] < each["lower"], each["actual"] > each["upper"]))
    table = pd.DataFrame(scores, columns=["months", "line", "breached", "beaten"]).groupby(["months", "line"])
    return table.mean().assign(outcomes=table.size())


if __name__ == "__main__":
    history = pd.read_csv(sys.argv[1], index_col="date", parse_dates=True)
    if sys.argv[2:]:
        chosen = ledger_books(pd.read_csv(sys.argv[2]), history, pd.read_csv(sys.argv[3], index_col="month"))
    else:
        chosen = steady_books(history.dropna())
    for rule in ("dated", "end"):
        print(f"\n{rule}\n{tail_shares(chosen, settlement=rule).round(3)}")
