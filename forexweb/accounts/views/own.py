"""A user's password and tokens."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from forexweb.accounts import audit, tokens
from forexweb.accounts._handover import hand_over, handed_over
from forexweb.accounts.access import Request, needs
from forexweb.accounts.forms import TokenForm
from forexweb.accounts.models import Action, Token
from forexweb.display.forms import posted


@needs("read", post="read")
def account(request: Request) -> HttpResponse:
    form = TokenForm(posted(request))
    if form.is_valid():
        return hand_over(request, key=tokens.issue(request.user, form.cleaned_data["name"]))
    return render(request, "accounts/account.html", {"form": form, "tokens": request.user.tokens.all()})


@needs("read")
def _handover(request: Request, key: str) -> HttpResponse:
    return render(request, "accounts/handover.html", handed_over(request, key))


@needs(post="read")
def revoke(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(Token if request.user.may_administer else request.user.tokens, pk=pk)
    tokens.revoke(token, request.user)
    return redirect("account") if token.user == request.user else redirect("user", token.user_id)


@needs("read", post="read")
def password(request: Request) -> HttpResponse:
    form = PasswordChangeForm(request.user, posted(request))
    form.fields["new_password1"].help_text = _("At least 10 characters, and not a common password.")
    if form.is_valid() and request.user.check_password(form.cleaned_data["new_password1"]):
        form.add_error("new_password1", _("Choose a password other than the one that you have now."))
    if form.is_valid():
        request.user.must_change_password = False
        update_session_auth_hash(request, form.save())
        audit.record(request.user, Action.PASSWORD, request.user.username)
        messages.success(request, _("Your password is changed."))
        return redirect("home")
    return render(request, "accounts/password.html", {"form": form})
