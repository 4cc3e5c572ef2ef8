"""Budget rates: those in force, typing one in, and every earlier value."""

from dataclasses import replace

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from forexweb.accounts.access import Request, needs
from forexweb.books import _typing, frames
from forexweb.books.entry_forms import BudgetRateForm
from forexweb.books.history_figures import known
from forexweb.books.models import BudgetRate
from forexweb.display import formats
from forexweb.display.forms import posted
from forexweb.display.paging import page_of
from forexweb.display.tables import Cell, Table, rate, row

_MOST_COLUMNS = 12


@needs("inspect", post="administer")
def budget_rates(request: Request) -> HttpResponse:
    form = BudgetRateForm(posted(request))
    if source := _typing.saved(form, form.save, request.user):
        messages.success(request, _("Saved."))
        for note in source.notes:
            messages.warning(request, formats.said(note))
        return redirect("budget-rates")
    budget = frames.budget_rates().sort_index(ascending=False)
    wide = len(budget.columns) > _MOST_COLUMNS
    page = page_of(request, budget.index, 6 if wide else 24)
    shown, title = budget.loc[page.object_list], _("Budget rates in force")
    months = [Cell(formats.month(month), link=f"?month={month}") for month in shown.index]
    if wide:  # the currencies then go down the page, and a row of links leads to each month's history
        rows = [row(_("History"), *(replace(each, unit="number") for each in months))]
        rows += [row(code, *(rate(known(each)) for each in rates)) for code, rates in shown.items()]
        head = [_("Currency"), *(each.text for each in months)]
    else:
        rows = [
            row(month, *(rate(known(each)) for each in rates))
            for month, rates in zip(months, shown.to_numpy(), strict=True)
        ]
        head = [_("Month"), *shown.columns]
    table = Table(title, head, rows, _("Select a month to see its history."))
    month = request.GET.get("month", "")
    context = {
        "form": form,
        "page": page,
        "rates": table,
        "history": _history(month) if month in budget.index.astype(str) else None,
    }
    return render(request, "books/budget.html", context)


def _history(month: str) -> Table:
    stored = BudgetRate.objects.filter(month=month).select_related("source__created_by").order_by("currency", "-pk")
    rows = [
        row(
            each.currency,
            rate(float(each.rate)),
            formats.moment(each.source.created_at),
            str(each.source.created_by or formats.DASH),
            Cell(str(each.source), link=each.source.get_absolute_url()),
            each.source.stage,
        )
        for each in stored
    ]
    head = [_("Currency"), _("Budget rate"), _("Date"), _("By"), _("File"), _("State")]
    return Table(_("History") + f" · {formats.month(month)}", head, rows)
