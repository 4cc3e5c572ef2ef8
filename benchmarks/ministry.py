"""A generated foreign ministry, which is the size that FOREX is built to carry.

    python -m benchmarks.ministry FOLDER [--no-commitments]

writes its files into FOLDER/files, unless they are there, and imports them into the data folder FOLDER. This file
uses only what version 1.1.0 has, so that the same data can be loaded into both versions.
"""

import argparse
import os
from functools import partial
from pathlib import Path

import django
import numpy as np
import pandas as pd

from forexweb.demo.rates import ecb_rates

FIRST_AS_OF, AS_OF = "2021-03-31", "2021-06-30"  # of a first report and of the next; the ledger ends with the second
RATES_TO, LATER_RATES_TO = "2021-07-15", "2021-08-16"
PASSWORD = "a long pass phrase"  # of every generated user
FUNDS, SERIES, YEARS, PROJECTS, PAYMENTS, HEDGES, MANAGERS = 40, 400, 10, 300, 10_000, 2_000, 100

REAL = "USD EUR GBP JPY CHF CNY INR AUD BRL MXN ZAR KRW SGD HKD SEK NOK DKK PLN CZK HUF RON TRY ILS IDR MYR PHP THB NZD"
GENERATED = (
    "AED AFN AMD AOA ARS AZN BAM BBD BDT BHD BIF BND BOB BWP CDF CLP COP CRC DJF DOP DZD EGP ETB FJD GEL GHS GMD GNF "
    "GTQ GYD HNL HTG IQD JMD JOD KES KGS KHR KWD KZT LAK LKR MAD MDL MGA MKD MMK MNT MUR MWK MZN NAD NGN NIO NPR OMR "
    "PEN PGK PKR PYG QAR RSD RWF SAR TND TZS UAH UGX UYU VND XOF ZMW"
)
CURRENCIES = [*REAL.split(), *GENERATED.split()]
REGIONS = [("Africa", "Afrique"), ("Americas", "Amériques"), ("Asia", "Asie"), ("Europe", "Europe")]
REGIONS += [("Middle East", "Moyen-Orient"), ("Pacific", "Pacifique")]
PROGRAMMES = {
    "OPERATING": ("Missions", "Missions"),
    "CAPITAL": ("Buildings", "Immeubles"),
    "PROCUREMENT": ("Security", "Sécurité"),
    "INVESTMENT": ("Trade", "Commerce"),
    "OTHER": ("Aid", "Aide"),
}
STARTING_FUNDS = ["L101", "L501", "L518", "C503", "C113", "V510", "V511", "C001", "C107", "C160"]
CODES = [*STARTING_FUNDS, *(f"M{number:03}" for number in range(FUNDS - len(STARTING_FUNDS)))]


def generated_rates(generator: np.random.Generator) -> pd.DataFrame:
    """Real rates for the main currencies. The others float against the US dollar, in calm and rough spells."""
    real = ecb_rates(REAL.split()).loc["2011":LATER_RATES_TO].ffill()
    codes = GENERATED.split()
    shocks = generator.standard_t(6, (len(real), len(codes))) / 1.5**0.5
    variance, moves = np.ones(len(codes)), np.empty_like(shocks)
    for day, shock in enumerate(shocks):
        moves[day] = variance**0.5 * shock
        variance = 0.02 + 0.07 * moves[day] ** 2 + 0.91 * variance
    yearly = generator.uniform(0.03, 0.12, len(codes))
    per_dollar = 10 ** generator.uniform(-3, 0.3, len(codes)) * np.exp((yearly / 252**0.5 * moves).cumsum(axis=0))
    return real.join(pd.DataFrame(per_dollar, real.index, codes).mul(real["USD"], axis=0)).rename_axis("date")


def generated_series(generator: np.random.Generator) -> pd.DataFrame:
    """Every fund pays in US dollars and euros, and every currency is paid by some fund."""
    pairs = {(fund, currency) for fund in CODES for currency in CURRENCIES[:2]}
    pairs |= {(str(generator.choice(CODES)), currency) for currency in CURRENCIES}
    while len(pairs) < SERIES:
        pairs.add((str(generator.choice(CODES)), str(generator.choice(CURRENCIES))))
    series = pd.DataFrame(sorted(pairs), columns=["fund", "currency"])
    return series.assign(
        monthly=generator.lognormal(12, 1, SERIES) * np.where(series["currency"].isin(CURRENCIES[:3]), 5, 1),
        noise=generator.uniform(0.15, 0.7, SERIES),
        march=generator.uniform(1, 2.5, SERIES),
        active=generator.choice([1, 0.7, 0.3], SERIES, p=[0.8, 0.15, 0.05]),
        invoices=generator.choice([2, 4, 20], SERIES, p=[0.4, 0.5, 0.1]),
        margin=generator.uniform(0.002, 0.02, SERIES),
    )


def generated_ledger(rates: pd.DataFrame, series: pd.DataFrame, generator: np.random.Generator) -> pd.DataFrame:
    months = pd.period_range(end=AS_OF, periods=12 * YEARS, freq="M")
    firsts, ends = rates.index.searchsorted(months.start_time), rates.index.searchsorted(months.end_time)
    tempo = generator.normal(0, 0.1, len(months))  # busy months are busy for every fund
    parts = []
    for each in series.itertuples():
        market = rates[each.currency].to_numpy()
        spend = each.monthly / market.mean() * np.exp(tempo + generator.normal(0, each.noise, len(months)))
        spend *= np.where(months.month == 3, each.march, 1)
        month = np.flatnonzero(generator.random(len(months)) < each.active).repeat(each.invoices)
        day, size = generator.integers(firsts[month], ends[month]), generator.gamma(2, size=len(month))
        foreign = (spend[month] * size / np.bincount(month, size)[month] + 100 / market.mean()).round(2)
        paid = market[day - generator.integers(0, 3, len(day))] * (
            1 + each.margin * generator.normal(1, 0.25, len(day))
        )
        invoices = {"PDATE": rates.index[day], "FRNAMT": foreign, "AMOUNT": (foreign * paid).round(2)}
        parts.append(pd.DataFrame(invoices).assign(FUND=each.fund, CK=each.currency))
    return pd.concat(parts).sort_values("PDATE", kind="stable")


def generated_budget_rates(rates: pd.DataFrame) -> pd.DataFrame:
    """Each fiscal year is budgeted at the average rate of the February before it, or the last that is known."""
    months = pd.period_range("2011-04", "2024-03", freq="M", name="month")
    averages = rates.groupby(rates.index.to_period("M")).mean().loc[:FIRST_AS_OF]
    return averages.reindex(months.asfreq("Y-MAR").asfreq("M", "start") - 2, method="ffill").set_axis(months)


def generated_payments(spots: pd.Series, series: pd.DataFrame, generator: np.random.Generator) -> pd.DataFrame:
    """A project belongs to one fund, and pays in two of its currencies for two to ten years."""
    parts = []
    for number, count in enumerate(map(len, np.array_split(range(PAYMENTS), PROJECTS))):
        fund = CODES[number % FUNDS]
        pair = generator.choice(series["currency"][series["fund"] == fund], 2, replace=False)
        currencies = np.resize(pair, count)
        ahead = generator.choice(365 * generator.integers(2, 11), count, replace=False) + 1
        payments = {
            "date": pd.Timestamp(FIRST_AS_OF) + pd.to_timedelta(np.sort(ahead), "D"),
            "fund": fund,
            "currency": currencies,
            "amount": (generator.lognormal(12, 1, count) / spots[currencies].to_numpy()).round(),
        }
        parts.append(pd.DataFrame(payments).assign(project=f"Project {number + 1:03}"))
    return pd.concat(parts, ignore_index=True)


def generated_terms(spots: pd.Series, payments: pd.DataFrame, generator: np.random.Generator) -> pd.DataFrame:
    terms = payments[["project", "currency"]].drop_duplicates()
    cost = (payments["amount"] * payments["currency"].map(spots)).groupby(payments["project"]).sum()
    delay = pd.Series(generator.choice([0, 3, 6], len(cost)), cost.index)
    return terms.assign(
        rate=terms["currency"].map(spots),
        contingency=terms["project"].map((0.1 * cost).round(-3)),
        delay=terms["project"].map(delay),
        longest_delay=terms["project"].map(3 * delay),
        escalation=2,
    )


def generated_hedges(spots: pd.Series, payments: pd.DataFrame, generator: np.random.Generator) -> pd.DataFrame:
    """Forwards, and a call option in ten, on payments of the next three years."""
    covered = payments[payments["date"] <= "2024-03-31"].sample(HEDGES, random_state=generator).sort_values("date")
    spot, option = covered["currency"].map(spots), generator.random(HEDGES) < 0.1
    return covered.assign(
        kind=np.where(option, "call", "forward"),
        amount=(0.8 * covered["amount"]).round(),
        rate=spot * generator.normal(1, 0.01, HEDGES),
        premium=0.02 * spot * option,
        reference=[f"D{number:05}" for number in range(HEDGES)],
        traded=FIRST_AS_OF,
    )


def write_files(folder: Path) -> None:
    generator = np.random.default_rng(2009)
    rates, series = _significant(generated_rates(generator)), generated_series(generator)
    spots = rates.loc[FIRST_AS_OF]
    payments = generated_payments(spots, series, generator)
    hedges = generated_hedges(spots, payments, generator)
    folder.mkdir(parents=True)
    for name, table in {
        "rates": rates.loc[:RATES_TO].reset_index(),
        "later-rates": rates[rates.index > RATES_TO].reset_index(),
        "budget": _significant(generated_budget_rates(rates)).reset_index(),
        "ledger": generated_ledger(rates, series, generator),
        "payments": payments,
        "projects": generated_terms(spots, payments, generator),
        "hedges": hedges.assign(**_significant(hedges[["rate", "premium"]])),
    }.items():
        table.to_csv(folder / f"{name}.csv", index=False, float_format=partial(np.format_float_positional, trim="-"))


def _significant(rates: pd.DataFrame) -> pd.DataFrame:
    return rates.map(lambda rate: float(f"{rate:.6g}"))


def import_files(folder: Path, *kinds: str) -> None:
    from django.core.management import call_command

    for kind in kinds:
        # The lira later fell so far that its hedges would be taken for mistakes.
        flags = ["--off-market", "accept"] if kind == "hedges" else []
        call_command("import_extract", kind, folder / f"{kind}.csv", *flags)


def add_funds_and_users() -> None:
    """An analyst who is also the administrator, a manager of everything, and managers of one to three funds."""
    from django.contrib.auth.hashers import make_password
    from django.core.management import call_command

    from forexweb.accounts.models import User
    from forexweb.books.models import Category, Fund

    call_command("migrate", verbosity=0)
    places = [(category, region) for category in Category.objects.all() for region in REGIONS]
    for code, (category, region) in zip(CODES[len(STARTING_FUNDS) :], places, strict=True):
        english, french = (", ".join(words) for words in zip(PROGRAMMES[category.code], region, strict=True))
        Fund.objects.create(code=code, name_en=english, name_fr=french, category=category)
    generator, password = np.random.default_rng(1), make_password(PASSWORD)
    User.objects.create(username="analyst", roles=["administrator", "analyst"], password=password)
    User.objects.create(username="manager", roles=["manager"], password=password)
    for number in range(MANAGERS):
        funds = {CODES[number % FUNDS], *map(str, generator.choice(CODES, number // FUNDS))}
        User.objects.create(username=f"manager{number:03}", roles=["manager"], funds=sorted(funds), password=password)


def main() -> None:
    parser = argparse.ArgumentParser(description="Generate a foreign ministry, and import it.")
    parser.add_argument("folder", type=Path, help="the data folder, which must hold no database yet")
    parser.add_argument("--files", type=Path, help="where the files are, or are to be written")
    parser.add_argument("--no-commitments", action="store_true", help="leave out payments, projects and hedges")
    options = parser.parse_args()
    files = options.files or options.folder / "files"
    if not files.exists():
        write_files(files)
    os.environ |= {"FOREX_DATA_DIR": str(options.folder.resolve()), "DJANGO_SETTINGS_MODULE": "forexweb.settings"}
    django.setup()
    add_funds_and_users()
    import_files(files, "rates", "budget", "ledger")
    if not options.no_commitments:
        import_files(files, "payments", "projects", "hedges")


if __name__ == "__main__":
    main()
