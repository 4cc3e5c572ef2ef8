from datetime import UTC, datetime, timedelta

from django.utils import timezone

from forexweb.accounts.models import Event
from forexweb.reports import tasks
from forexweb.reports.models import File, Policy, Report
from forexweb.reports.publishing import publish_run
from forexweb.runs.models import Run
from forexweb.runs.starting import run_here
from tests.support import command, text_of


def test_an_archived_report_is_kept_two_years_unless_on_hold(report, next_run, administrator, monkeypatch):
    publish_run(next_run, None, datetime(2024, 2, 29, 17, tzinfo=UTC))
    assert "kept until February 28, 2026" in text_of(administrator.get(report.get_absolute_url()))
    archive = administrator.get("/reports/archive/", {"year": 2021, "quarter": 3}).context["reports"]
    assert [row.cells[-1].text for row in archive.rows] == ["February 28, 2026"]
    administrator.post(f"/reports/{report.pk}/hold/", {"hold": "on"})
    assert command("purge_reports") == "Nothing is due.\n"
    administrator.post(f"/reports/{report.pk}/hold/", {"hold": "off"})

    monkeypatch.setattr(timezone, "now", lambda: datetime(2026, 2, 28, 17, tzinfo=UTC))
    assert command("purge_reports") == "Nothing is due.\n"
    monkeypatch.setattr(timezone, "now", lambda: datetime(2026, 3, 1, 17, tzinfo=UTC))
    assert "Would remove report" in command("purge_reports", "--dry-run")
    tasks.purge()
    assert list(Run.objects.all()) == [next_run]
    assert set(File.objects.values_list("report", flat=True)) == {next_run.pk}
    assert Event.objects.filter(action="purge").count() == 1


def test_old_unpublished_runs_go_and_the_current_report_never_does(report, next_run):
    Policy(pk=1, retention_months=1).save()
    Run.objects.update(created_at=timezone.now() - timedelta(days=5000))
    recent = run_here(next_run.settings)
    assert command("purge_reports") == f"Removed run {next_run.pk}.\n"
    assert set(Run.objects.all()) == {recent, Report.objects.get().run}
