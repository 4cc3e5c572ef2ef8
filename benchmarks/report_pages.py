"""The first opening of each page of reports, for each kind of reader, in an installation that has reports.

    FOREX_DATA_DIR=FOLDER python -m benchmarks.report_pages

FOLDER holds the generated ministry (`benchmarks.ministry`). Jobs that wait there are done first, but only one
limited manager's copies.
"""

import os
import time
from functools import partial

import django
import django.test

from benchmarks.timing import show


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "forexweb.settings")
    django.setup()
    from django.urls import reverse

    from forexweb.accounts.models import User
    from forexweb.jobs import execution
    from forexweb.reports import _copies, _record
    from forexweb.reports.models import Draft, Report
    from forexweb.runs.outcome import _opened

    reverse("home")  # a web process loads the views as it starts
    reports, limited = list(Report.objects.all()), User.objects.exclude(funds=[]).latest("pk")
    for job in [*_copies.wanted(reports, limited.funds), *_record.ask(reports)]:
        if not job.finished:
            show(f"make {job._meta.verbose_name} of report {job.report_id}", _cpu(partial(execution.execute_here, job)))
    sections = [f"{reports[0].get_absolute_url()}?section={slug}" for slug in ("summary", "rates", "funds", "USD")]
    everyone = ["/", "/reports/archive/", *sections]
    drafts = [
        f"{each.get_absolute_url()}?section={slug}" for each in Draft.objects.all() for slug in ("summary", "rates")
    ]
    for user, addresses in (
        (limited, everyone),
        (User.objects.get(username="analyst"), [*everyone, "/today/", *drafts]),
    ):
        client = django.test.Client(HTTP_HOST="localhost")
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        for address in addresses:
            _opened.cache_clear()
            show(f"{user.username} opens {address}", _cpu(partial(client.get, address, follow=True)))


def _cpu(work: partial) -> str:
    start = time.process_time()
    work()
    return f"{1000 * (time.process_time() - start):.0f} ms"


if __name__ == "__main__":
    main()
