"""Setting up the sample department."""

import secrets
from datetime import date

import pandas as pd

from forexweb.accounts.models import Role, User
from forexweb.books.importing import import_now
from forexweb.demo.ledger import SHARES, generated_budget_rates, generated_ledger
from forexweb.demo.rates import ecb_rates
from forexweb.jobs.models import Status
from forexweb.runs.models import Run
from forexweb.runs.starting import run_here
from riskcore.risk.inputs import Settings

LEDGER_MONTHS = 120


def reset_users() -> dict[str, str]:
    """A user for each role, named after it, with a new password."""
    passwords = {role: secrets.token_urlsafe(9) for role in Role.values}
    for role, password in passwords.items():
        user, _ = User.objects.update_or_create(username=role, defaults={"roles": [role], "is_active": True})
        user.set_password(password)
        user.save()
    return passwords


def import_sample() -> date:
    """Fill the books up to the last whole quarter that the rates cover, and return its last day."""
    rates = ecb_rates(list(SHARES)).round(4)
    last = (rates.index[-1].to_period("Q") - 1).asfreq("M", "end")
    months = pd.period_range(end=last, periods=LEDGER_MONTHS)
    budget = generated_budget_rates(rates.loc[: last.end_time], pd.period_range(months[0], last + 24))
    import_now("rates", [("ecb-rates.csv", rates.to_csv().encode())])
    import_now("ledger", [("generated-ledger.csv", generated_ledger(rates, months).to_csv(index=False).encode())])
    import_now("budget", [("generated-budget-rates.csv", budget.to_csv().encode())])
    return last.end_time.date()


def prepare() -> None:
    """Does nothing the second time, so that what a visitor added is kept."""
    if not Run.objects.filter(status=Status.FINISHED).exists():
        run_here(Settings(import_sample()), User.objects.get(username=Role.ANALYST))
