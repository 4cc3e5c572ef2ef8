from django.http import Http404, HttpResponse

from forexweb.accounts.downloads import download
from forexweb.reports.models import Report
from forexweb.reports.own_funds import shown

TYPES = {"pdf": "application/pdf", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}


def send(report: Report, language: str, kind: str, user: object) -> HttpResponse:
    name = f"{language}.{kind}"
    if kind not in TYPES or name not in report.checksums:
        raise Http404
    corrected = f"-corrected-by-{report.corrected_by}" if report.corrected_by else ""
    file_name = f"forex-{report.as_of}-{report.pk}{corrected}-{name}"
    return download(user, shown(report, user).content(name), file_name, TYPES[kind])
