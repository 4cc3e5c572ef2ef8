from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from forexweb.accounts.access import Request, needs
from forexweb.books.forms import UploadForm
from forexweb.books.models import ADMINISTRATORS_KINDS, Import
from forexweb.display import formats
from forexweb.display.paging import page_of
from forexweb.display.tables import Cell, Table, number, row
from forexweb.jobs.pages import progress_reply


@needs("inspect", post="administer")
def imports(request: Request) -> HttpResponse:
    form = UploadForm(request, *ADMINISTRATORS_KINDS)
    if form.is_valid():
        return redirect(form.save())
    page = page_of(request, Import.objects.select_related("created_by"))
    rows = [
        row(
            Cell(str(each), link=each.get_absolute_url()),
            each.get_kind_display(),
            each.get_status_display(),
            number(each.rows_kept),
            formats.moment(each.created_at),
            str(each.created_by or formats.DASH),
        )
        for each in page
    ]
    table = Table(_("Imports"), [_("File"), _("Kind"), _("State"), _("Rows"), _("Date"), _("By")], rows)
    return render(request, "books/imports.html", {"form": form, "page": page, "imports": table})


@needs("inspect")
def one_import(request: Request, pk: int) -> HttpResponse:
    source = get_object_or_404(Import, pk=pk)
    return progress_reply(request, source) or render(request, "books/import.html", {"job": source})
