"""Pages ask, a worker answers once, and no answer outlives what it was made from."""

import io
from dataclasses import asdict
from datetime import timedelta

import pandas as pd
import pytest
from django.utils import timezone

from forexweb._storage import documents
from forexweb.books.imports import importing
from forexweb.books.models import Hedge, Payment
from forexweb.runs.outcome import outcome_of
from forexweb.studies import _attachments as attachments
from forexweb.studies import _hedging as hedging
from forexweb.studies import _what_if as what_if
from forexweb.studies import budget_rate_figures, forms
from forexweb.studies._base_run import base_of
from forexweb.studies._calculations import keeping, questions
from forexweb.studies.models import Calculation, Scenario
from forexweb.studies.policy import reviewing, setting
from forexweb.studies.views import hedging as hedging_views
from forexweb.studies.views import policy as policy_views
from riskcore import Refusal
from riskcore.policy.bands import Band
from riskcore.risk._resolve.scenarios import Change
from tests.support import at_once, text_of, work, worked_out

COVER, POLL = "/books/policy/", {"headers": {"HX-Request": "true"}}


@pytest.fixture
def policy(books):
    setting.set_policy([Band(6, 0.6, 0.8)], "edge", None)
    return setting.required()


def plan_payment():
    content = b"date,fund,currency,amount,project\n2021-08-16,C503,USD,90000000,Ship\n"
    return importing.import_now("payments", [("ship.csv", content)])[0]


def test_a_page_shows_progress_until_a_worker_has_answered(policy, analyst):
    page = analyst.get(COVER)
    assert "Waiting for a worker" in text_of(page)
    poll = {"calculation": page.context["job"].key}
    assert "<progress" in analyst.get(COVER, poll, **POLL).text
    work()
    assert analyst.get(COVER, poll, **POLL).headers["HX-Refresh"] == "true"
    assert "outside the policy in 4 of 4" in text_of(analyst.get(COVER))
    assert keeping.ask(questions.Cover(policy))[1]["layer"] == reviewing.review_now(policy)["layer"]
    assert Calculation.objects.get().attempts == 1


def test_two_analysts_at_once_start_one_job(policy):
    first, second = at_once(*[lambda: keeping.ask(questions.Cover(policy))[0]] * 2)
    assert first == second == Calculation.objects.get()


def test_every_change_of_the_books_or_the_method_asks_afresh(policy, analyst, monkeypatch):
    keys = []
    for change in (
        lambda: None,
        plan_payment,
        lambda: analyst.post("/books/payments/", {"step": "planned_only", "funds": ["C503"]}),
        lambda: analyst.delete(f"/api/v1/payments/{Payment.objects.get().pk}/"),
        lambda: importing.withdraw(Payment.objects.get().source, analyst.user),
        lambda: setting.set_policy([Band(6, 0.5, 0.8)], "edge", None),
        lambda: monkeypatch.setattr(documents, "METHOD", documents.METHOD + 1),
    ):
        change()
        keys.append(analyst.get(COVER).context["job"].key)
    assert len(set(keys)) == 7
    assert {each.key for each in Calculation.objects.all()} == set(keys[-3:])  # those of earlier books are gone


def test_an_answer_is_dropped_if_the_books_change_while_it_is_worked_out(policy, analyst, monkeypatch):
    key, review = analyst.get(COVER).context["job"].key, reviewing.review_now
    monkeypatch.setattr(reviewing, "review_now", lambda policy: plan_payment() and review(policy))
    work()
    assert not Calculation.objects.exists()
    assert analyst.get(COVER, {"calculation": key}, **POLL).headers["HX-Refresh"] == "true"


def test_a_refusal_is_kept_and_said_in_each_readers_language(books, analyst):
    address = "/books/budget-rates/next-year/?as_of=2021-06-30&first=2022-08&months=12&chance=80"
    assert "within the 24 after" in text_of(worked_out(analyst, address))
    assert "24" in str(analyst.get(address, headers={"Accept-Language": "fr"}).context["form"].errors)
    assert "within the 24" not in text_of(analyst.get(address, headers={"Accept-Language": "fr"}))
    assert Calculation.objects.get().attempts == 1


def test_a_fault_can_be_tried_again(policy, analyst, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(reviewing, "review_now", lambda policy: 1 / 0)
        page = worked_out(analyst, COVER)
    assert "an error of its own" in text_of(page)
    assert "Waiting for a worker" in text_of(analyst.get(COVER, {"calculation": page.context["job"].key}, follow=True))
    assert "outside the policy" in text_of(worked_out(analyst, COVER))


def test_answers_go_when_old_or_with_their_run(run):
    keeping.ask(questions.ExhaustingMoves(run.pk, 1.0))
    Calculation.objects.update(created_at=timezone.now() - keeping.KEPT_FOR - timedelta(minutes=1))
    latest = keeping.ask(questions.ExhaustingMoves(run.pk, 2.0))[0]
    assert Calculation.objects.get() == latest
    run.delete()
    assert not Calculation.objects.exists()


def test_a_result_that_is_not_of_its_type_is_refused_on_reading(run):
    question = questions.ExhaustingMoves(run.pk, 1.0)
    keeping.ask(question)
    Calculation.objects.update(status="finished", result=documents.pack({"reserve": 1, "chance": "high", "moves": {}}))
    with pytest.raises(Refusal, match=r"damaged.*chance"):
        keeping.ask(question)
    with pytest.raises(Refusal, match=r"damaged.*fund"):
        attachments.SHOW["what_if"](outcome_of(run), {}, {"rows": [{}]})


def test_the_workbench_books_the_contracts_that_it_showed(open_run, analyst, monkeypatch):
    address = f"/runs/{open_run.pk}/hedging/?optimise=1&measure=variance"
    page = worked_out(analyst, address)
    shown = next(each for each in page.context["result"] if getattr(each, "caption", "") == "Contracts")
    monkeypatch.delattr(hedging, "optimise")  # so nothing can be chosen again
    press = {"book": "best", "seen": page.context["job"].key}
    assert "Nothing was done" in text_of(analyst.post(f"{address}&highest=50", press, follow=True))
    assert not Hedge.objects.exists()
    analyst.post(address, press)
    amounts = [each.cells[3].value for each in shown.rows]
    assert sum(each.amount for each in Hedge.objects.all()) == pytest.approx(sum(amounts), rel=5e-3)  # as rounded
    assert len({(each.currency, each.date) for each in Hedge.objects.all()}) == len(amounts)


def test_a_scenario_edited_since_the_page_showed_it_is_not_attached(run, analyst):
    scenario = Scenario.objects.create(name_en="Up", name_fr="Hausse", changes=[asdict(Change("jump", 1.1))])
    address = f"/runs/{run.pk}/what-if/?scenarios={scenario.pk}"
    seen = worked_out(analyst, address).context["seen"]
    direct = what_if.study(base_of(outcome_of(run)), {"changes": scenario.changes})
    assert keeping.ask(questions.WhatIf(run.pk, scenario.changes))[1]["rows"] == direct["rows"]
    Scenario.objects.update(changes=[asdict(Change("jump", 1.2))])
    assert "Nothing was done" in text_of(analyst.post(address, {"seen": seen}, follow=True))
    assert not run.attachments.exists()


def test_a_layer_that_has_changed_is_not_exported(policy, analyst):
    seen = {"seen": worked_out(analyst, COVER).context["seen"]}
    assert len(pd.read_csv(io.BytesIO(analyst.get(f"{COVER}layer.csv", seen).content)))
    plan_payment()
    assert "Look at it again" in text_of(analyst.get(f"{COVER}layer.csv", seen, follow=True))


def test_pages_group_their_currencies_when_there_are_many(policy, run, analyst, monkeypatch):
    for module in (forms, budget_rate_figures, policy_views):
        monkeypatch.setattr(module, "FEW_CURRENCIES", 1)
    page = worked_out(analyst, COVER, {"currency": "EUR"})
    assert ("Cover of EUR" in text_of(page), "Cover of USD" in text_of(page)) == (True, False)
    layer = pd.DataFrame(reviewing.review_now(policy)["layer"]).groupby("currency")["amount"].sum()
    assert [each.cells[2].value for each in page.context["layer"].rows] == layer.tolist()
    assert "budget the 2 rates below" in text_of(worked_out(analyst, "/books/budget-rates/next-year/"))
    for terms, fields in [({}, []), ({"prices_for": "USD"}, ["USD"]), ({"interest_EUR": "0"}, ["EUR"])]:
        page = analyst.get(f"/runs/{run.pk}/hedging/", terms)
        assert [code for code in ("EUR", "USD") if f'name="forwards_{code}"' in page.text] == fields


@pytest.mark.parametrize("terms", [{}, {"optimise": 1, "measure": "var"}])
def test_the_workbench_lists_a_page_of_currencies_at_a_time_and_answers_for_all(run, analyst, monkeypatch, terms):
    monkeypatch.setattr(hedging_views, "CURRENCIES_ON_A_PAGE", 1)
    pages = [worked_out(analyst, f"/runs/{run.pk}/hedging/", terms | {"page": page}) for page in (1, 2)]
    assert [("USD · " in text_of(page), "EUR · " in text_of(page)) for page in pages] == [(True, False), (False, True)]
    assert pages[0].context["result"][0] == pages[1].context["result"][0]
    assert ("a better hedge may exist" in text_of(pages[0])) == bool(terms)
    assert Calculation.objects.count() == 1
