"""Budget rates: those in force, typing one in, and every earlier value."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from forexweb.accounts.access import Request, needs
from forexweb.books import frames
from forexweb.books.entry_forms import BudgetRateForm
from forexweb.books.history_figures import known
from forexweb.books.models import BudgetRate
from forexweb.display import formats
from forexweb.display.forms import posted
from forexweb.display.paging import page_of
from forexweb.display.tables import Cell, Table, rate, row


@needs("inspect", post="administer")
def budget_rates(request: Request) -> HttpResponse:
    form = BudgetRateForm(posted(request))
    if form.is_valid():
        messages.success(request, _("Saved."))
        for note in form.save(request.user).notes:
            messages.warning(request, formats.said(note))
        return redirect("budget-rates")
    budget = frames.budget_rates().sort_index(ascending=False)
    page = page_of(request, budget.index, 24)
    rows = [
        row(Cell(formats.month(month), link=f"?month={month}"), *(rate(known(each)) for each in budget.loc[month]))
        for month in page.object_list
    ]
    table = Table(
        _("Budget rates in force"), [_("Month"), *budget.columns], rows, _("Select a month to see its history.")
    )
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
