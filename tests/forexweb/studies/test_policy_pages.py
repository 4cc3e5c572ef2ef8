import io

import pandas as pd
import pytest

from forexweb.accounts.models import Event
from forexweb.books import frames
from forexweb.books.imports.importing import import_now
from forexweb.books.models import Hedge
from forexweb.reports.publishing import publish_run
from forexweb.studies.policy.setting import in_force
from riskcore.policy.bands import Band
from tests.support import command, text_of, worked_out

API = "/api/v1/policy/"


def typed(*bands, initial=0):
    cells = {
        f"form-{at}-{name}": value
        for at, band in enumerate(bands)
        for name, value in zip(("currency", "months", "least", "most", "DELETE"), band, strict=False)
    }
    return cells | {"form-TOTAL_FORMS": len(bands), "form-INITIAL_FORMS": initial, "aim": "edge"}


@pytest.fixture
def policy(books, analyst):
    assert analyst.post(API, {"bands": [{"months": 6, "least": 60, "most": 80}]}, "application/json").status_code == 200


def test_bands_are_set_checked_and_removed(books, analyst):
    assert "No hedging policy is set" in text_of(analyst.get("/books/policy/"))
    for bands, said in [
        ([("ALL", 12, 90, 80)], "lower edge cannot be above"),
        ([("ALL", 12, 1, 2), ("ALL", 12, 3, 4)], "both end 12 months ahead"),
    ]:
        assert said in text_of(analyst.post("/books/policy/bands/", typed(*bands)))
    assert in_force() is None
    analyst.post("/books/policy/bands/", typed(("USD", 6, 50, 100), ("ALL", 12, 60, 80), ("ALL", "", "", "")))
    assert in_force().bands == (Band(12, 0.6, 0.8), Band(6, 0.5, 1, "USD"))
    assert ["USD ≤6 (%)", None, [{"number": "50"}, {"number": "100"}]] in Event.objects.first().changes
    analyst.post("/books/policy/bands/", typed(("ALL", 12, 60, 80), ("USD", 6, 50, 100, "on"), initial=2))
    assert in_force().bands == (Band(12, 0.6, 0.8),)


def test_a_layer_is_booked_once_and_its_file_updates_it(policy, analyst):
    page = worked_out(analyst, "/books/policy/")
    assert "outside the policy in 4 of 4" in text_of(page)
    file = pd.read_csv(io.BytesIO(analyst.get("/books/policy/layer.csv").content))
    analyst.post("/books/policy/", {"seen": page.context["seen"]})
    assert "Nothing was added" in text_of(analyst.post("/books/policy/", {"seen": page.context["seen"]}, follow=True))
    assert "within the policy in every quarter" in text_of(worked_out(analyst, "/books/policy/"))
    import_now("hedges", [("dealt.csv", file.assign(rate=file["rate"] + 0.001).to_csv(index=False).encode())])
    held = sorted(float(each.rate) for each in Hedge.objects.current())
    assert held == pytest.approx(sorted(file["rate"] + 0.001))


def test_the_api_books_only_the_layer_that_was_seen(policy, analyst):
    found = analyst.get(API + "cover/").json()
    assert analyst.post(API + "layer/", {"signature": "other"}, "application/json").status_code == 409
    assert analyst.post(API + "layer/", {"signature": found["signature"]}, "application/json").status_code == 201
    assert Hedge.objects.count() == len(found["layer"])
    assert "least" in analyst.post(API, {"bands": [{"months": 3, "least": 9, "most": 8}]}, "application/json").text


def test_a_replay_without_hedges_is_the_ledgers_own_variance(policy, books, analyst):
    years = analyst.get(API + "replay/", {"carry": 1}).json()["years"]
    history = frames.read_books()
    months = pd.period_range("2020-04", "2021-03", freq="M")
    expected = sum(
        (history.foreign[series] * history.budget[series[1]] - history.home[series])[months].sum()
        for series in history.foreign
    )
    assert (years[-1]["year"], years[-1]["variances"]["none"]) == (2021, pytest.approx(expected))
    assert "carry of 1" in text_of(worked_out(analyst, "/books/policy/replay/", {"carry": 1}))


def test_breaches_go_into_the_report_but_not_to_a_limited_manager(policy, run, manager):
    report = publish_run(run, None)
    address = f"/reports/{report.pk}/?section=policy"
    assert "Breaches of the policy" in text_of(manager.get(address))
    assert "differ" not in command("verify_report", report.pk)
    manager.user.funds = ["L101"]
    manager.user.save()
    assert "Hedging policy" not in text_of(manager.get(address))
