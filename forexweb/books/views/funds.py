"""Funds and categories."""

from typing import Any

from django import forms
from django.db import transaction
from django.db.models import ProtectedError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from forexweb.accounts import audit
from forexweb.accounts.access import Request, needs
from forexweb.accounts.models import Action
from forexweb.books.models import Category, Fund
from forexweb.display import _numbers
from forexweb.display.forms import posted
from forexweb.display.tables import Cell, Table, money, row


@needs("inspect")
def funds(request: Request) -> HttpResponse:
    def named(each: Fund | Category, route: str) -> Cell:
        return Cell(str(each), link=reverse(route, args=[each.pk]) if request.user.may_administer else "")

    rows = []
    for category in Category.objects.prefetch_related("funds"):
        rows.append(row(named(category, "category"), category.code, "", style="group"))
        rows += [
            row(named(each, "fund"), each.code, money(each.tolerance), style="member") for each in category.funds.all()
        ]
    table = Table(_("Funds by category"), [_("Name"), _("Code"), _("Tolerance, as an amount")], rows)
    return render(request, "books/funds.html", {"funds": table})


@needs("administer", post="administer")
def edit(request: Request, model: type[Fund | Category], pk: int | None = None) -> HttpResponse:
    instance: Any = get_object_or_404(model, pk=pk) if pk else None
    form = forms.modelform_factory(model, fields="__all__", formfield_callback=_numbers.formfield)(
        posted(request), instance=instance
    )
    form.fields["code"].disabled = bool(pk)  # extracts and earlier reports know a fund by its code
    if form.is_valid():
        try:
            with transaction.atomic():
                if instance and "delete" in request.POST:
                    instance.delete()
                    changes = "deleted"
                else:
                    form.save()
                    changes = ", ".join(f"{name}={form.cleaned_data[name]}" for name in form.changed_data)
                audit.record(request.user, Action.FUND, f"{form.instance.code}: {changes}")
            return redirect("funds")
        except ProtectedError:
            form.add_error(None, _("It cannot be deleted while the books refer to it."))
    return render(request, "books/fund.html", {"form": form})
