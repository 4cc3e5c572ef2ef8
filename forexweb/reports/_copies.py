"""Asking for the copies that limited managers read. Nothing here simulates: `_copying` does, in a job."""

import hashlib
from collections.abc import Iterable, Sequence

from django.utils import timezone

from forexweb._storage.locks import exclusively
from forexweb.accounts.access import limit_of
from forexweb.accounts.models import User
from forexweb.jobs import queue
from forexweb.jobs.models import Status
from forexweb.reports.models import Copy, Report

Funds = frozenset[str]


def funds_in(report: Report, codes: Iterable[str]) -> Funds:
    """The funds that these codes of funds or categories stood for in the report."""
    codes = set(codes)
    return frozenset(fund for fund, category in report.categories.items() if {fund, category} & codes)


def digest(funds: Iterable[str]) -> str:
    return hashlib.sha256(" ".join(sorted(funds)).encode()).hexdigest()


def ask_for_report(report: Report) -> None:
    limits = {limit for user in User.objects.filter(is_active=True) if (limit := limit_of(user))}
    ask([(report, funds_in(report, limit)) for limit in sorted(limits, key=sorted)])


def ask_for_user(user: User) -> None:
    if user.is_active and (limit := limit_of(user)):
        ask([(report, funds_in(report, limit)) for report in Report.objects.all()])


def wanted(reports: Sequence[Report], limit: Iterable[str]) -> list[Copy]:
    """The copy of each report for a reader who is waiting. Those that are not made go before any that nobody awaits."""
    copies = ask([(report, funds_in(report, limit)) for report in reports])
    if waiting := [copy.pk for copy in copies if copy.status == Status.QUEUED and not copy.wanted_at]:
        Copy.objects.filter(pk__in=waiting).update(wanted_at=timezone.now())
    return copies


def ask(scopes: Sequence[tuple[Report, Funds]]) -> list[Copy]:
    """The copy of each report for its funds, which is queued if it is new."""
    keys = [(report.pk, digest(funds)) for report, funds in scopes]

    def stored() -> dict[tuple[int, str], Copy]:
        alike = Copy.objects.filter(report__in={pk for pk, _ in keys}, digest__in={each for _, each in keys})
        return {(copy.report_id, copy.digest): copy for copy in alike}

    if set(keys) - (copies := stored()).keys():
        with exclusively("copies"):
            copies = stored()
            for key, (report, funds) in zip(keys, scopes, strict=True):
                if key not in copies:
                    copies[key] = Copy.objects.create(report=report, funds=sorted(funds), digest=key[1])
            queue.submit(*(copy for copy in copies.values() if copy.status == Status.QUEUED))
    return [copies[key] for key in keys]


def retry(copy: Copy) -> None:
    queue.again(copy, copy.own_row.exclude(status=Status.FINISHED), wanted_at=timezone.now())
