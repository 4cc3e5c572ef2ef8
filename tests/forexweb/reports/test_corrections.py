"""The latest quarter stands, and a report has one successor."""

from importlib import import_module

import pytest
from django.apps import apps
from django.db.models import QuerySet
from django.utils import timezone

from forexweb.reports import preparing
from forexweb.reports.models import Draft, Report
from forexweb.reports.publishing import publish_run
from forexweb.runs.models import Run
from forexweb.runs.starting import run_here
from riskcore import Refusal
from tests.support import command, text_of


def test_correcting_an_earlier_quarter_leaves_the_latest_current_and_names_one_successor(report, next_run, manager):
    latest, first, second = publish_run(next_run, None), *(run_here(report.run.settings) for _ in range(2))
    preparing.prepare(second, None, here=True)
    assert "A later report stays current" in command("publish", first.pk)
    assert manager.get("/api/v1/reports/current/").json()["id"] == latest.pk
    assert Report.objects.get(pk=first.pk).archived_at
    assert Draft.objects.get().replaces == first.pk
    with pytest.raises(Refusal, match=f"already corrected by report {first.pk}"):
        publish_run(second, None, replaces=report.pk)

    assert f"Use report {first.pk} instead" in text_of(manager.get(report.get_absolute_url()))
    Run.objects.filter(pk=first.pk).delete()
    assert f"corrected by report {first.pk}, which has since" in text_of(manager.get(report.get_absolute_url()))
    assert f"Corrected by report {first.pk}" in text_of(manager.get("/reports/archive/"))
    assert manager.get(f"/api/v1/reports/{report.pk}/").json()["corrected_by"] == first.pk
    assert f"corrected-by-{first.pk}-en.pdf" in manager.get(f"/reports/{report.pk}/en.pdf")["Content-Disposition"]


def test_the_migration_mends_two_corrections_that_displaced_a_later_report(run, next_run):
    def stored(run, replaces=None):
        QuerySet(Report).update(current=False, archived_at=timezone.now())
        facts = {"fiscal_year": 2021, "quarter": 3, "var": 0, "checksums": {}, "published_at": timezone.now()}
        return Report.objects.create(run=run, as_of=run.as_of, replaces=replaces, **facts).pk

    december, march = stored(run), stored(next_run)
    first, second = (stored(run_here(run.settings), december) for _ in range(2))
    import_module("forexweb.reports.migrations.0010_latest_report_stands").mend(apps, None)
    assert {each.pk: (each.corrected_by, each.current, bool(each.archived_at)) for each in Report.objects.all()} == {
        december: (second, False, True),
        march: (None, True, False),
        first: (second, False, True),
        second: (None, False, True),
    }
