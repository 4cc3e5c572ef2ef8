from datetime import date

import pytest
from django.core.cache import cache
from django.db.models.signals import post_migrate
from django.test import Client
from django.utils import translation

from forexweb.accounts.users import add_user
from forexweb.books.imports.importing import import_now
from forexweb.books.models import Import
from forexweb.reports.models import Report
from forexweb.reports.publishing import publish_run
from forexweb.runs import outcome
from forexweb.runs.models import Run
from forexweb.runs.starting import run_here
from riskcore.risk.inputs import Settings
from tests.forexweb.snapshots import remembered
from tests.support import AS_OF, PASSWORD, small_department

# Roles are used instead of Django's permissions, which would be made again after every test.
post_migrate.disconnect(dispatch_uid="django.contrib.auth.management.create_permissions")


@pytest.fixture(autouse=True)
def _afresh():
    cache.clear()  # of the API's counts
    outcome._opened.cache_clear()
    with translation.override("en"):
        yield


@pytest.fixture
def sign_in(transactional_db):
    def client_of(name, *roles):
        client = Client()
        client.user = add_user(name, PASSWORD, roles)
        client.force_login(client.user, "django.contrib.auth.backends.ModelBackend")
        return client

    return client_of


@pytest.fixture
def manager(sign_in):
    return sign_in("manager", "manager")


@pytest.fixture
def analyst(sign_in):
    return sign_in("analyst", "analyst")


@pytest.fixture
def administrator(sign_in):
    return sign_in("administrator", "administrator")


@pytest.fixture
def books(transactional_db):
    remembered("books", lambda: [import_now(kind, [(f"{kind}.csv", own)]) for kind, own in small_department().items()])
    return {each.kind: each for each in Import.objects.order_by("pk")}


@pytest.fixture
def run(books):
    remembered("run", lambda: run_here(Settings(AS_OF, paths=2000, settlement="dated")))
    return Run.objects.first()


@pytest.fixture
def report(run):
    remembered(f"report {run.pk}", lambda: publish_run(run, None))
    return Report.objects.get(pk=run.pk)


@pytest.fixture
def open_run(books):
    """A run whose months are still to come."""
    remembered("open run", lambda: run_here(Settings(date(2021, 6, 30), paths=2000, settlement="dated")))
    return Run.objects.first()


@pytest.fixture
def next_run(books):
    return run_here(Settings(date(2021, 3, 31), paths=2000, settlement="dated"))
