"""The one valuation, against a plain twin that holds every day of every path and loops over the payments."""

import zlib
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from riskcore import fit_spend
from riskcore.rates.draws import cut_decks
from riskcore.rates.kernel import walk_paths_plainly
from riskcore.risk._reduce.sums import total
from riskcore.risk._reduce.totals import add_up
from riskcore.risk._resolve.models import fit_models, limited
from riskcore.risk._resolve.simulation import simulate
from riskcore.risk._statements.outlook import outlook
from riskcore.risk.inputs import POSTING_COLUMNS, Settings
from tests.riskcore.plans import monthly, planned

SETTINGS = Settings(date(2020, 12, 31), paths=600, settlement="dated", seed=7)
PAYMENTS = [
    ("2021-01-16", "A", "USD", 5e6, "P"),
    ("2021-03-02", "C", "EUR", -2e6, ""),
    ("2021-03-09", "C", "EUR", 1e6, "P"),
]
HEDGES = [("2021-01-15", "A", "USD", "forward", 3e6, 1.26, 0), ("2021-02-19", "B", "EUR", "call", 2e6, 1.56, 0.02)]


@pytest.fixture(scope="module")
def models(books):
    """Each series pays on three random days a month, at a margin that scatters, and at rates of its own age."""
    generator, rows = np.random.default_rng(2), []
    for lag, (fund, currency) in enumerate(books.foreign):
        for month, amount in books.foreign[fund, currency].items():
            for day in generator.choice(pd.bdate_range(month.start_time, month.end_time), 3):
                rate = books.rates[currency].asof(day - pd.offsets.BDay(4 * lag)) * generator.normal(1.01, 0.0005)
                rows.append((month, pd.Timestamp(day), fund, currency, amount / 3, amount / 3 * rate))
    posted = replace(books, postings=pd.DataFrame(rows, columns=POSTING_COLUMNS))
    return fit_models(planned(posted, *PAYMENTS, hedges=HEDGES, ledger=True), SETTINGS)


def plain_variances(models):
    """By fund: months × paths."""
    books, months, paths, seed = models.books, SETTINGS.months, SETTINGS.paths, SETTINGS.seed
    days = models.rates.days_ahead(SETTINGS.horizon)
    walk, month_of = models.rates.walk(months), (days.astype("datetime64[M]") - np.datetime64("2021-01")).astype(int)
    walk = walk._replace(days=np.ones(len(days), int), volatility=walk.volatility[:, month_of.clip(max=months - 1)])
    walked = walk_paths_plainly(walk, cut_decks(models.rates.residuals.shape[1], len(days), paths, seed))
    for currency, fit, multiples in zip(models.rates.currencies, models.rates.fits, walked, strict=True):
        drifts = np.random.default_rng([seed, 6, zlib.crc32(currency.encode())]).standard_normal(paths, np.float32)
        spread = fit.drift * (days - np.datetime64(SETTINGS.as_of)).astype(float)[:, None] / 365.25
        multiples *= np.exp(spread * (drifts - drifts.mean()) - spread**2 / 2)

    def rate(currency, day):
        known, day = books.rates[currency], np.datetime64(day)
        ahead = walked[models.rates.currencies.index(currency), days <= day]
        return known.iloc[-1] * ahead[-1] if len(ahead) else np.full(paths, known.asof(day))

    variances = {fund: np.zeros((months, paths)) for fund in "ABC"}
    spend = fit_spend(books.foreign).simulate(months, paths, seed)
    past = np.random.default_rng([seed, 5]).integers(24, size=(months + 1, paths))
    for position, (fund, currency) in enumerate(books.foreign):
        timing, margin = models.conversion.timing(fund, currency), models.conversion.margin(fund, currency)
        generator = np.random.default_rng([seed, 4, position])
        for month, period in enumerate(SETTINGS.horizon):
            paid = timing.days(np.datetime64(str(period)))
            weights = timing.weights(len(paid))[:, timing.deck[generator.integers(256, size=paths)]]
            market = sum(weight * rate(currency, day) for weight, day in zip(weights, paid, strict=True))
            scatter = 0.8**0.5 * margin.deviations[past[month + 1]] + 0.2**0.5 * margin.deviations[past[0]]
            price = market * (1 + margin.level + scatter)
            variances[fund][month] += spend[position, month] * (books.budget[currency][period] - price)
    for day, fund, currency, amount, _project in PAYMENTS:
        price = rate(currency, day) * (1 + np.sign(amount) * models.conversion.margin(fund, currency).level)
        variances[fund][int(day[5:7]) - 1] += amount * (books.budget[currency][day[:7]] - price)
    delivered = rate("USD", "2021-01-15") * (1 + models.conversion.margin("A", "USD").level)
    variances["A"][0] += 3e6 * (delivered - 1.26)
    variances["B"][1] += 2e6 * (np.maximum(rate("EUR", "2021-02-19") - 1.56, 0) - 0.02)
    return variances


def test_every_path_matches_the_plain_twin(models):
    assert {timing.lag for timing in models.conversion.timings.values()} == {0, 4, 8, 12}
    for fund, variance in plain_variances(models).items():
        np.testing.assert_allclose(monthly(simulate(models, SETTINGS).of_fund(fund)), variance, atol=10)


def test_a_runs_rows_and_contributions_are_sums_of_the_twins_paths(models):
    plain, totals = plain_variances(models), add_up(simulate(models, SETTINGS))
    rows = {(row["fund"], row["period"]): row for row in totals.rows if row["currency"] == "ALL"}
    whole = sum(plain.values()).sum(axis=0)
    assert rows["ALL", "ALL"]["var"] == pytest.approx(np.quantile(whole, 0.05), abs=20)
    assert rows["OPERATING", "2021-02"]["median"] == pytest.approx(np.median((plain["A"] + plain["B"])[1]), abs=20)
    worst = np.argsort(whole)[:30]
    shortfalls = {each["name"]: each["es_contribution"] for each in totals.contributions["fund"]}
    assert shortfalls == pytest.approx({fund: each.sum(axis=0)[worst].mean() for fund, each in plain.items()}, abs=20)


def test_limited_models_hold_nothing_of_other_funds_and_keep_their_paths(models):
    cut = limited(models, frozenset("C"))
    tables = (cut.books.payments, cut.books.hedges, cut.books.postings)
    named = {fund for series in (cut.books.foreign, cut.spend_fits, cut.conversion.margins) for fund, _ in series}
    assert named | {fund for rows in tables for fund in rows["fund"]} | set(cut.conversion.by_fund) == {"C"}
    assert np.array_equal(total(simulate(cut, SETTINGS)), total(simulate(models, SETTINGS).of_fund("C")))
    lines = [outlook(each, SETTINGS, 7)["funds"]["C"] for each in (cut, models)]
    assert [line["var"] for line in lines] == pytest.approx([lines[1]["var"]] * 2)
