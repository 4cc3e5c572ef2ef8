"""The workbench books only what still fits the books."""

from datetime import date

import pytest

from forexweb.books.imports.importing import import_now, withdraw
from forexweb.books.models import Hedge, Import
from forexweb.runs.starting import run_here
from riskcore.risk.inputs import Settings
from tests.support import at_once, text_of, worked_out


def book(analyst, run, strategy, **terms):
    return analyst.post(f"/api/v1/runs/{run.pk}/hedging/", {"book": strategy, **terms}, "application/json")


def test_a_second_strategy_waits_for_a_new_run_or_the_withdrawal_of_the_first(open_run, analyst):
    replies = at_once(lambda: book(analyst, open_run, "forward"), lambda: book(analyst, open_run, "option"))
    assert sorted(each.status_code for each in replies) == [200, 409]
    page = text_of(worked_out(analyst, f"/runs/{open_run.pk}/hedging/"))
    assert ("have changed since this run" in page, "Add to the hedge book" in page) == (True, False)
    withdraw(Import.objects.get(kind="hedges"), None)
    assert book(analyst, open_run, "collar").status_code == 200


def test_deals_whose_days_are_past_are_not_booked(run, analyst):
    assert "which is past" in text_of(analyst.post(f"/runs/{run.pk}/hedging/", {"book": "forward"}, follow=True))
    assert not Hedge.objects.exists()


def test_inverted_forwards_are_questioned_until_confirmed(open_run, analyst):
    address = f"/runs/{open_run.pk}/hedging/?forwards_USD=0.81+0.81+0.81"
    assert 'name="off_market"' in worked_out(analyst, address).text
    assert "USD forward rate of 0.81 is far" in book(analyst, open_run, "option", forwards_USD=[0.81] * 3).text
    assert "Nothing was added" in text_of(analyst.post(address, {"book": "forward"}, follow=True))
    assert not Hedge.objects.exists()
    confirmed = analyst.post(address, {"book": "forward", "off_market": "accept"}, follow=True)
    assert "taken as confirmed" in text_of(confirmed)


def test_its_own_collars_are_not_called_off_market(open_run, analyst):
    page = text_of(analyst.post(f"/runs/{open_run.pk}/hedging/?cap=10", {"book": "collar"}, follow=True))
    assert ("Stored in the books" in page, "far from the market" in page) == (True, False)


@pytest.mark.parametrize("settlement", ["dated", "end"])
def test_a_projects_hedge_keeps_its_project(books, analyst, settlement):
    payments = "date,fund,currency,amount,project\n2021-08-14,C503,USD,40000000,Ship\n2021-08-14,C503,USD,8000000,Jet\n"
    import_now("payments", [("planned.csv", payments.encode())])
    import_now(
        "hedges",
        [
            (
                "held.csv",
                b"date,fund,currency,kind,amount,rate,project\n2021-08-14,C503,USD,forward,10000000,1.24,Ship\n",
            )
        ],
    )
    run = run_here(Settings(date(2021, 6, 30), paths=500, settlement=settlement))
    booked = Hedge.objects.filter(source=book(analyst, run, "forward", forward=50).json()["import"])
    assert {each.project: each.amount for each in booked.exclude(project="")} == pytest.approx(
        {"Ship": 15e6, "Jet": 4e6}
    )
