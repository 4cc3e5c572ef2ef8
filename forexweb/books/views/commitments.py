"""Planned payments and the hedge book."""

import re
from functools import partial
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from forexweb._storage.locks import exclusively
from forexweb.accounts.access import Request, needs
from forexweb.books import _typing, commitments
from forexweb.books.entry_forms import CommitmentForm
from forexweb.books.forms import UploadForm
from forexweb.books.models import Fund, Hedge, Payment
from forexweb.display.formats import all_said, said
from forexweb.display.paging import page_of
from riskcore import Refusal


@needs("inspect", post="analyse")
def listing(request: Request, model: type[Payment | Hedge], form_class: type[CommitmentForm]) -> HttpResponse:
    step = request.POST.get("step")
    entry = form_class(request.POST if step == "add" else None)
    asked = request.GET.get("edit", "")
    # Saving over a row that no longer counts is refused on the form, which keeps what was typed.
    edited = _numbered(model.objects.all() if entry.is_bound else model.objects.current(), asked) if asked else None
    entry.initial = entry.as_typed(edited) if edited else {}
    upload = UploadForm(request, form_class.extract, bound=request.method == "POST" and not step)
    if upload.is_valid():
        return redirect(upload.save())
    if source := _typing.saved(entry, partial(entry.save_over, edited) if edited else entry.save, request.user):
        for note in source.notes:
            messages.warning(request, said(note))
    elif step == "planned_only":
        commitments.set_planned_only(
            {fund.code for fund in Fund.objects.all()} & set(request.POST.getlist("funds")), request.user
        )
    elif step and step.isnumeric():
        try:
            with exclusively("books"):
                commitments._require_current(removed := _numbered(model.objects.all(), step))
                commitments.remove(removed, request.user)
        except Refusal as refusal:
            messages.error(request, all_said(refusal))
            return redirect(request.path)
    else:
        page = page_of(request, model.objects.current().select_related("fund").order_by("-date", "pk"))
        context = {"entry": entry, "form": upload, "page": page, "edited": edited, "funds": Fund.objects.all()}
        return render(request, f"books/{form_class.extract}.html", context)
    messages.success(request, _("Saved. It counts in runs started from now on."))
    return redirect(request.path)


def _numbered(entries: QuerySet, number: str) -> Any:
    if not re.fullmatch("[0-9]{1,18}", number):
        raise Http404
    return get_object_or_404(entries, pk=number)
