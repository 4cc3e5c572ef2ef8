import json

import pytest
from django.core.management import CommandError

from forexweb.books.imports.importing import import_now
from forexweb.books.models import Fund
from forexweb.runs.models import Run
from tests.support import AS_OF, RUN_FORM, command, text_of, work


def start(analyst, **changes):
    return analyst.post("/runs/new/", RUN_FORM | changes, follow=True)


def test_a_run_waits_shows_progress_then_gives_the_figures_of_the_command(books, analyst):
    assert "Waiting for a worker" in text_of(start(analyst))
    run = Run.objects.get()
    assert b"<progress" in analyst.get(run.get_absolute_url(), headers={"HX-Request": "true"}).content
    work()
    assert analyst.get(run.get_absolute_url(), headers={"HX-Request": "true"})["HX-Refresh"] == "true"
    printed = json.loads(command("run_var", "--as-of", AS_OF, "--paths", 2000, "--json"))
    assert [row["var"] for row in printed["rows"]] == [row["var"] for row in run.load("results")["rows"]]


def test_imports_and_renamings_after_the_start_do_not_reach_the_run(run, analyst):
    start(analyst)
    import_now("budget", [("new.csv", b"month,USD\n2021-01,2.0\n")])
    Fund.objects.filter(code="L101").update(name_en="Renamed")
    work()
    later = Run.objects.first()
    assert later != run
    assert later.load("results")["rows"] == run.load("results")["rows"]
    assert "Renamed" not in text_of(analyst.get(later.get_absolute_url()))


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"months": 17}, "There is no USD budget rate for 2022-04 – 2022-05."),
        ({"as_of": "2021-07-31"}, "The ledger does not cover 2021-07."),
        ({"as_of": "2021-07-31"}, "The last EUR rate is of 2021-06-30"),
        ({"as_of": "2020-12-30"}, "last day of a month"),
        ({"as_of": "0001-01-31"}, "valid date"),
        ({"months": 25}, "less than or equal to 24"),
        ({"confidence": "nan"}, "Enter a number"),
    ],
)
def test_what_is_missing_is_named_before_anything_is_queued(books, analyst, changes, reason):
    assert reason in text_of(start(analyst, **changes))
    assert not Run.objects.exists()


def test_the_command_has_the_limits_of_the_page(books):
    with pytest.raises(CommandError, match=r"paths: .* 1000000"):
        command("run_var", "--as-of", AS_OF, "--paths", 1_000_001)


def test_a_cancelled_run_is_never_simulated(books, analyst):
    start(analyst)
    run = Run.objects.get()
    assert "cancelled" in text_of(analyst.post(f"/runs/{run.pk}/cancel/", follow=True))
    work()
    assert [part.name for part in run.parts.all()] == ["inputs"]


def test_every_view_of_the_results_opens(run, analyst):
    for fund, currency, period in [("ALL", "ALL", "ALL"), ("OPERATING", "USD", "2021-02"), ("L501", "EUR", "nonsense")]:
        page = analyst.get(f"/runs/{run.pk}/detail/", {"fund": fund, "currency": currency, "period": period})
        assert page.context["key_figures"][0].value in text_of(page)
    for measure in ("var", "es", "median", "worst"):
        table = analyst.get(f"/runs/{run.pk}/months/", {"measure": measure}).context["funds"]
        assert table.rows[0].cells[-1].value == run.load("results")["rows"][-1][measure]
