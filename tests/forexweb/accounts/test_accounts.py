from datetime import timedelta

import pandas as pd
import pytest
from axes.models import AccessAttempt
from django.test import Client
from django.utils import timezone

from forexweb._storage.write_once import Unchangeable
from forexweb.accounts.downloads import csv_download
from forexweb.accounts.models import Event, Token, User
from tests.support import PASSWORD, text_of


def attempt(name, password=PASSWORD, client=None):
    return (client or Client()).post("/sign-in/", {"username": name, "password": password})


def later(monkeypatch, **delay):
    now = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: now + timedelta(**delay))


def test_five_failures_lock_an_account_for_a_while(manager, analyst):
    for _ in range(5):
        attempt("manager", "wrong")
    assert "locked for 15 minutes" in text_of(attempt("manager"))
    assert attempt("analyst").status_code == 302
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert attempt("manager").status_code == 302


def test_an_idle_sign_in_expires_and_a_busy_one_does_not(manager, monkeypatch):
    for minutes, status in [(20, 200), (20, 200), (31, 302)]:
        later(monkeypatch, minutes=minutes)
        monkeypatch.setattr("forexweb.accounts.idle.time.time", lambda: timezone.now().timestamp())
        assert manager.get("/account/").status_code == status


def test_a_new_user_must_change_the_password_that_the_administrator_saw(administrator):
    password = administrator.post("/admin/users/", {"username": "newcomer", "roles": ["manager"]}).context["password"]
    attempt("newcomer", password, client := Client())
    assert client.get("/reports/archive/").url == "/account/password/"
    assert client.get("/api/v1/reports/").status_code == 403
    client.post("/account/password/", {"old_password": password, "new_password1": PASSWORD, "new_password2": PASSWORD})
    assert client.get("/reports/archive/").status_code == 200


def test_a_reset_unlocks_and_ends_the_old_sign_ins(administrator, manager):
    for _ in range(5):
        attempt("manager", "wrong")
    password = administrator.post(f"/admin/users/{manager.user.pk}/password/").context["password"]
    assert manager.get("/account/").url.startswith("/sign-in/")
    assert attempt("manager", password).status_code == 302


def test_tokens_are_hashed_revocable_and_die_with_the_account(administrator, manager):
    def status(key):
        return Client().get("/api/v1/reports/", headers={"Authorization": f"Bearer {key}"}).status_code

    first, second = (manager.post("/account/", {"name": name}).context["key"] for name in ("Excel", "script"))
    assert first not in str(list(Token.objects.values()))
    manager.post(f"/account/tokens/{Token.objects.get(name='Excel').pk}/revoke/")
    assert (status(first), status(second)) == (401, 200)
    for active in ({}, {"is_active": "on"}):
        administrator.post(f"/admin/users/{manager.user.pk}/", {"roles": ["manager"]} | active)
        assert status(second) == 401


def test_nobody_revokes_a_colleagues_token(manager, analyst):
    manager.post("/account/", {"name": "Excel"})
    assert analyst.post(f"/account/tokens/{Token.objects.get().pk}/revoke/").status_code == 404


def test_the_last_administrator_keeps_the_role(administrator):
    page = administrator.post(f"/admin/users/{administrator.user.pk}/", {"roles": ["manager"], "is_active": "on"})
    assert "last administrator" in text_of(page)
    assert User.objects.get().may_administer


def test_the_audit_trail_records_what_matters_and_only_grows(report, administrator, manager):
    attempt("manager")
    manager.get(f"/reports/{report.pk}/en.pdf")
    administrator.post(f"/admin/users/{manager.user.pk}/", {"roles": ["analyst"], "is_active": "on"})
    assert set(Event.objects.values_list("action", flat=True)) == {
        "import",
        "run",
        "publication",
        "user",
        "sign_in",
        "download",
    }
    assert "manager · Roles: Manager → Analyst" in text_of(administrator.get("/admin/audit/", {"action": "user"}))
    for edit in (Event.objects.all().delete, Event.objects.first().save, lambda: Event.objects.update(actor="")):
        with pytest.raises(Unchangeable):
            edit()


def test_csv_cells_and_file_names_stay_text(transactional_db):
    sent = csv_download(None, pd.DataFrame({"a": ["=1+1", "+x", "-x", " @x", "plain", -1.5]}), 'a"\r\n/b.csv')
    assert sent.content.decode("utf-8-sig").splitlines() == ["a", "'=1+1", "'+x", "'-x", "' @x", "plain", "-1.5"]
    assert sent["Content-Disposition"] == 'attachment; filename="a\\"___b.csv"'
