"""Market prices: the curves in force and their age, typing a quote in, and uploading a file of them."""

from datetime import date
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from forexweb.accounts.access import Request, needs
from forexweb.books import frames, market_figures
from forexweb.books.entry_forms import QuoteForm
from forexweb.books.forms import UploadForm
from forexweb.books.models import Kind
from forexweb.display import formats


@needs("inspect", post="analyse")
def market(request: Request) -> HttpResponse:
    typing, today = request.POST.get("step") == "add", timezone.localdate()
    # A forward rate needs the spot rate of its day, and a run reads no quote later than the rates.
    last_priced = min(today, frames.latest_rate_date() or today)
    initial: dict[str, str | date] = {
        "date": request.GET.get("date", last_priced),
        "currency": request.GET.get("currency", ""),
    }
    entry = QuoteForm(request.POST if typing else None, initial=initial)
    upload = UploadForm(request, Kind.MARKET, bound=request.method == "POST" and not typing)
    if upload.is_valid():
        return redirect(upload.save())
    if source := entry.save_or_ask(request.user):
        messages.success(request, _("Saved. It counts in runs started from now on."))
        for note in source.notes:
            messages.warning(request, formats.said(note))
        # A curve is typed a term at a time, so the next one starts with the same day and currency.
        return redirect(request.path + "?" + urlencode({name: entry.cleaned_data[name] for name in initial}))
    context = {"entry": entry, "form": upload, "figures": market_figures.blocks(today, request.GET.get("currency"))}
    return render(request, "books/market.html", context)
