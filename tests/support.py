"""Helpers for tests that go through the database and the pages."""

import html
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from functools import cache
from io import StringIO

import pandas as pd
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connection

from forexweb.demo.ledger import generated_budget_rates, generated_ledger
from forexweb.demo.rates import ecb_rates
from forexweb.jobs import queue, tasks
from riskcore import Refusal

AS_OF = date(2020, 12, 31)
PASSWORD = "a long pass phrase"
LEDGER_HEAD = "BFY,FP,DT,PDATE,FUND,CK,FRNAMT,AMOUNT\n"
RUN_FORM = {
    "as_of": AS_OF,
    "months": 3,
    "confidence": 95,
    "method": "calibrated",
    "settlement": "dated",
    "paths": 2000,
    "seed": 1,
}


@cache
def small_department():
    """Generated files for three funds in two currencies, January 2017 to June 2021."""
    rates = ecb_rates(["USD", "GBP", "EUR"]).loc["2016-12":"2021-06"].round(4)
    ledger = generated_ledger(rates, pd.period_range("2017-01", "2021-06", freq="M"))
    ledger = ledger[ledger.FUND.isin(["L101", "L501", "C503"]) & (ledger.CK != "GBP")]
    budget = generated_budget_rates(rates, pd.period_range("2017-01", "2022-03", freq="M"))
    return {
        "rates": rates.to_csv().encode(),
        "ledger": ledger.to_csv(index=False).encode(),
        "budget": budget.to_csv().encode(),
    }


def work():
    """Do what a worker would: every job that is waiting."""
    for model in queue.job_models():
        for job in model.objects.filter(status="queued").order_by("pk"):
            tasks.work(model._meta.label, job.pk)


def worked_out(client, address, terms=None):
    """A study's page, once a worker has done what it asked for."""
    client.get(address, terms)
    work()
    return client.get(address, terms)


def command(*words):
    out = StringIO()
    call_command(*map(str, words), stdout=out, stderr=StringIO())
    return out.getvalue()


def text_of(response):
    """What a reader sees of a page, with single plain spaces."""
    markup = re.sub(r"<script.*?</script>", "", response.content.decode(), flags=re.S)
    markup = re.sub(r'<span class="unbroken">(.*?)</span>', r"\1", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", markup)).split())


def preview(client, kind, content, name="extract.csv", page="/books/imports/"):
    """Upload through the page, let the worker act, and return the import's page."""
    content = content.encode() if isinstance(content, str) else content
    address = client.post(page, {"kind": kind, "file": SimpleUploadedFile(name, content)}).url
    work()
    return client.get(address)


def press(client, page, step, **fields):
    """A button on an import's page."""
    client.post(page.request["PATH_INFO"], {"step": step} | fields)
    work()
    return client.get(page.request["PATH_INFO"])


def upload(client, *file, **options):
    return press(client, preview(client, *file, **options), "confirm")


def at_once(*calls):
    """Each on a thread and a database connection of its own. Returns their results, or the refusals."""
    start = threading.Barrier(len(calls))

    def attempt(call):
        start.wait()
        try:
            return call()
        except Refusal as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(attempt, calls))
