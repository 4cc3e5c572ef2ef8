import hashlib
import io
import zipfile
from datetime import timedelta

from django.utils import timezone

from forexweb.accounts.models import Event
from forexweb.reports import retention
from forexweb.reports.models import Policy, Report
from tests.support import text_of


def test_an_expired_report_waits_for_its_export_and_an_approval(report, administrator):
    def press(step):
        return administrator.post(f"/admin/disposal/{report.pk}/", {"step": step}, follow=True)

    Policy(pk=1, disposal_approval=True).save()
    assert "has not expired" in text_of(press("approve"))
    Report.objects.update(current=False, archived_at=timezone.now() - timedelta(days=800))
    assert retention.purge() == []
    assert "Export report" in text_of(press("approve"))

    export = press("export").content
    with zipfile.ZipFile(io.BytesIO(export)) as archive:
        assert archive.read("fr.pdf") == report.content("fr.pdf")
        assert {"inputs.json.gz", "results.json.gz", "en.xlsx", "about.json"} <= set(archive.namelist())
    retention.set_hold(report, True, administrator.user)
    assert "on hold" in text_of(press("approve"))
    retention.set_hold(report, False, administrator.user)
    assert f"Dispose of report {report.pk}" in text_of(press("approve"))
    assert Report.objects.exists()
    assert "No report is waiting" in text_of(press("confirm"))
    assert not Report.objects.exists()
    line = Event.objects.get(action="disposal")
    assert (line.actor, line.subject[-64:]) == ("administrator", hashlib.sha256(export).hexdigest())
