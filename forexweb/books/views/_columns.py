"""The remembered column mappings: listing, changing and forgetting them."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from forexweb.accounts.access import Request, may, needs
from forexweb.books import _column_names
from forexweb.books._kinds import KINDS
from forexweb.display.formats import all_said
from riskcore import Refusal


@needs("inspect", post="inspect")
def columns(request: Request) -> HttpResponse:
    listed = {
        str(mapping.pk): (mapping, kind, may(request.user, kind.right))
        for name, kind in KINDS.items()
        for _heading, mapping in sorted(_column_names.in_force(name).items())
    }
    if request.method != "POST":
        return render(request, "books/columns.html", {"mappings": listed.values()})
    if request.POST.get("mapping") not in listed:
        messages.error(request, _("Someone has changed or removed this one in the meantime, so nothing was saved."))
        return redirect("columns")
    mapping, _kind, allowed = listed[request.POST["mapping"]]
    if not allowed:
        raise PermissionDenied
    try:
        _column_names.change(mapping, None if "forget" in request.POST else request.POST.get("field", ""), request.user)
        messages.success(request, _("Saved."))
    except Refusal as refusal:
        messages.error(request, all_said(refusal))
    return redirect("columns")
