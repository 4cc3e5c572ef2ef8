"""The current report and the archive."""

from functools import lru_cache
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from forexweb._storage.documents import Document
from forexweb.accounts.access import Request, needs
from forexweb.display import formats
from forexweb.display.blocks import from_plain
from forexweb.display.forms import MenuForm
from forexweb.display.tables import Cell, Table, estimate, row
from forexweb.display.tags import show_blocks
from forexweb.reports import files, record
from forexweb.reports.models import Policy, Report
from forexweb.reports.own_funds import NothingOwn, shown, var_shown
from forexweb.reports.sections import quarter_name


def section_of(page: Document, slug: str) -> dict[str, Any]:
    """What the report's template needs. An unknown section falls back to the first."""
    chosen = next((section for section in page["sections"] if section["slug"] == slug), page["sections"][0])
    return {
        "title": page["title"],
        "subtitle": page["subtitle"],
        "tabs": [(section["slug"], section["title"]) for section in page["sections"]],
        "slug": chosen["slug"],
        "body": show_blocks(from_plain(chosen).blocks),
    }


@lru_cache(maxsize=128)
def _published_section(report: Report, name: str, checksum: str, slug: str) -> dict[str, Any]:
    return section_of(report.load(name), slug)


@needs("read")
def current(request: Request) -> HttpResponse:
    report = Report.objects.filter(current=True).first()
    if not report:
        return render(request, "reports/none.html")
    return redirect("?".join(filter(None, [report.get_absolute_url(), request.GET.urlencode()])))


@needs("read")
def report(request: Request, pk: int) -> HttpResponse:
    chosen, name = get_object_or_404(Report, pk=pk), f"{formats.language()}.page"
    context = {
        "report": chosen,
        "kept_until": chosen.kept_until(Policy.current()),
        "correction": Report.objects.filter(replaces=pk).first(),
    }
    content, slug = shown(chosen, request.user), request.GET.get("section", "")[:20]
    try:
        whole = content is chosen
        section = (
            _published_section(chosen, name, chosen.checksums[name], slug)
            if whole
            else section_of(content.load(name), slug)
        )
    except NothingOwn as nothing:
        return render(request, "reports/none.html", {"reason": formats.all_said(nothing)})
    return render(request, "reports/report.html", context | section)


@needs("read")
def file(request: Request, pk: int, language: str, kind: str) -> HttpResponse:
    try:
        return files.send(get_object_or_404(Report, pk=pk), language, kind, request.user)
    except NothingOwn:
        raise Http404 from None


@needs("read")
def archive(request: Request) -> HttpResponse:
    reports, policy = list(Report.objects.defer("checksums").select_related("run")), Policy.current()
    corrections = {each.replaces: each.pk for each in reports}
    years = {str(each.fiscal_year): formats.fiscal_year(each.fiscal_year) for each in reports}
    form = MenuForm(
        request.GET,
        year=(_("Fiscal year"), {"": _("All")} | years),
        quarter=(_("Quarter"), {"": _("All")} | {quarter: quarter for quarter in "1234"}),
    )

    def standing(each: Report) -> str:
        if each.pk in corrections:
            return _("Corrected by report %(number)s") % {"number": corrections[each.pk]}
        return _("Current") if each.current else _("Archived")

    rows = [
        row(
            Cell(quarter_name(each.fiscal_year, each.quarter), link=each.get_absolute_url()),
            str(each.pk),
            formats.day(each.as_of),
            estimate(var_shown(each, request.user)),
            formats.day(each.published_at),
            standing(each),
            _("On hold")
            if each.on_hold
            else formats.day(until)
            if (until := each.kept_until(policy))
            else formats.DASH,
        )
        for each in reports
        if form.chosen["year"] in ("", str(each.fiscal_year)) and form.chosen["quarter"] in ("", str(each.quarter))
    ]
    head = [
        _("Quarter"),
        _("Report"),
        _("As-of date"),
        _("Value-at-Risk"),
        _("Published on"),
        _("Status"),
        _("Kept until"),
    ]
    context = {
        "form": form,
        "reports": Table(_("Latest first"), head, rows),
        "record": record.blocks(reports, request.user),
    }
    return render(request, "reports/archive.html", context)
