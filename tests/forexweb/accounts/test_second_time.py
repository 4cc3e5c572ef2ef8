"""Accounts that are reset, come back or look alike."""

from django.test import Client

from forexweb.accounts import tokens
from forexweb.accounts.models import User
from forexweb.accounts.users import reset_password
from tests.forexweb.accounts.test_accounts import attempt
from tests.support import PASSWORD, text_of


def test_the_temporary_password_cannot_be_kept(administrator, manager):
    temporary, client = reset_password(manager.user, administrator.user), Client()
    attempt("manager", temporary, client)
    page = client.post(
        "/account/password/", dict.fromkeys(["old_password", "new_password1", "new_password2"], temporary)
    )
    assert "other than the one that you have now" in text_of(page)
    assert User.objects.get(username="manager").must_change_password


def test_a_session_does_not_come_back_with_its_account(administrator, manager):
    address = f"/admin/users/{manager.user.pk}/"
    assert "manager is signed out" in text_of(administrator.post(address, {"roles": "manager"}, follow=True))
    administrator.post(address, {"roles": "manager", "is_active": "on"})
    assert manager.get("/account/").url.startswith("/sign-in/")
    trail = text_of(administrator.get("/admin/audit/", headers={"accept-language": "fr"}))
    assert "Oui → Non" in trail
    assert "Non → Oui" in trail


def test_a_reset_revokes_the_tokens_and_says_which(administrator, analyst):
    key = tokens.issue(analyst.user, "Power BI")
    assert "revoked: Power BI" in text_of(administrator.post(f"/admin/users/{analyst.user.pk}/password/"))
    User.objects.update(must_change_password=False)
    assert Client().get("/api/v1/runs/", headers={"authorization": f"Bearer {key}"}).status_code == 401


def test_a_name_that_differs_only_in_case_is_refused(administrator, manager):
    page = administrator.post("/admin/users/", {"username": "Manager", "roles": "manager"})
    assert "already a user called manager" in text_of(page)


def test_such_names_from_an_earlier_version_do_not_lock_each_other_out(manager):
    User.objects.create_user("Manager", password=PASSWORD, roles=["manager"])
    for _ in range(5):
        attempt("manager", "wrong")
    assert "locked" in text_of(attempt("manager"))
    assert attempt("Manager").status_code == 302
