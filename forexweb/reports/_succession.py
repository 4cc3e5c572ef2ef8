"""Which report is current, and which one corrects another."""

from django.db.models import F

from forexweb.reports.models import Report
from riskcore import Refusal


def require_correctable(number: int | None) -> None:
    """A report has one successor, so that everything that names its correction names the same one."""
    if successor := Report.objects.filter(pk=number).values_list("corrected_by", flat=True).first():
        raise Refusal(
            "Report %(number)s is already corrected by report %(successor)s, and cannot be corrected again.",
            number=number,
            successor=successor,
        )


def take_place(report: Report) -> None:
    """Mark what a new report corrects, and let the latest stand. The caller holds the lock on reports."""
    require_correctable(report.replaces)
    Report.objects.filter(pk=report.replaces).update(corrected_by=report.pk)
    latest_first = ("-as_of", F("run__rates_to").desc(nulls_last=True), "-published_at")
    latest = Report.objects.filter(corrected_by=None).order_by(*latest_first)[0].pk
    Report.objects.filter(archived_at=None).exclude(pk=latest).update(current=False, archived_at=report.published_at)
    Report.objects.filter(pk=latest).update(current=True, archived_at=None)
    report.refresh_from_db()
