"""How a run's time and memory grow with its paths and series."""

from dataclasses import replace
from functools import partial

import pandas as pd

from benchmarks.sample import sample_as_of
from benchmarks.timing import measured, seconds, show
from forexweb.books.frames import read_books
from forexweb.runs.performing import compute
from riskcore.risk.inputs import Books, Settings
from riskcore.risk.simulation import fit_models


def main() -> None:
    as_of = sample_as_of()
    for paths in (10_000, 100_000, 1_000_000):
        took, memory = measured("run_var", "--as-of", str(as_of), "--months", "12", "--paths", str(paths))
        show(f"run_var, start-up included: 30 series × 12 months × {paths:,} paths", f"{took:.1f} s, {memory:.0f} MB")
    books = read_books()
    for copies in (1, 10):
        took = seconds(partial(_run, _copied(books, copies), Settings(as_of, 12)), 1)
        show(f"fitting and simulating {30 * copies} series × 12 months × 10,000 paths", f"{took:.1f} s")


def _run(books: Books, settings: Settings) -> None:
    compute(fit_models(books, settings), settings)


def _copied(books: Books, copies: int) -> Books:
    def times(spend: pd.DataFrame) -> pd.DataFrame:
        return pd.concat([spend.rename(columns=f"{{}}-{copy}".format, level=0) for copy in range(copies)], axis=1)

    categories = {f"{fund}-{copy}": category for fund, category in books.categories.items() for copy in range(copies)}
    return replace(books, foreign=times(books.foreign), home=times(books.home), categories=categories)
