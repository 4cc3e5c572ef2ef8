"""Users and the audit trail."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from forexweb.accounts import audit, users
from forexweb.accounts._changes import shown
from forexweb.accounts._handover import hand_over
from forexweb.accounts.access import Request, needs
from forexweb.accounts.forms import AccessForm, AuditFilter, NewUserForm, SignInRulesForm
from forexweb.accounts.models import Event, Role, SignInRules, User
from forexweb.display import formats
from forexweb.display.forms import posted, show_refusal
from forexweb.display.paging import page_of
from forexweb.display.tables import Cell, Table, row
from riskcore import Refusal


@needs("administer", post="administer")
def user_list(request: Request) -> HttpResponse:
    form = NewUserForm(posted(request))
    if form.is_valid():
        password = users.new_password()
        asked = form.cleaned_data
        try:
            added = users.add_user(asked["username"], password, asked["roles"], request.user, asked["funds"])
            return hand_over(request, name=added.username, password=password)
        except ValidationError as error:
            form.add_error("username", error.messages)
    page = page_of(request, User.objects.order_by("username"))
    rows = [
        row(
            Cell(each.username, link=reverse("user", args=[each.pk])),
            ", ".join(str(Role(role).label) for role in each.roles) + "".join(f" · {code}" for code in each.funds),
            _("Yes") if each.is_active else _("No"),
            formats.moment(each.last_login) if each.last_login else formats.DASH,
        )
        for each in page
    ]
    table = Table(_("Users"), [_("User"), _("Roles"), _("May sign in"), _("Last sign-in")], rows)
    return render(request, "accounts/users.html", {"form": form, "page": page, "users": table})


@needs("administer", post="administer")
def one_user(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    form = AccessForm(
        posted(request), initial={"roles": person.roles, "is_active": person.is_active, "funds": person.funds}
    )
    if form.is_valid():
        try:
            asked = form.cleaned_data
            was_active = person.is_active
            users.set_access(person, asked["roles"], asked["is_active"], request.user, asked["funds"])
            if was_active and not person.is_active:
                ended = _("%(name)s is signed out, and their API tokens are revoked for good.")
                messages.success(request, ended % {"name": person.username})
            return redirect("users")
        except Refusal as refusal:
            show_refusal(form, refusal)
    return render(request, "accounts/user.html", {"form": form, "person": person, "tokens": person.tokens.all()})


@needs(post="administer")
def reset_password(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    if not person.has_usable_password():  # it is the directory's
        return redirect("user", pk)
    revoked = ", ".join(token.name for token in person.tokens.all())
    return hand_over(
        request, name=person.username, password=users.reset_password(person, request.user), revoked=revoked
    )


@needs("administer", post="administer")
def sign_in_rules(request: Request) -> HttpResponse:
    form = SignInRulesForm(posted(request), instance=SignInRules.current())
    if form.is_valid():
        audit.record_settings(request.user, form)
        messages.success(request, _("Saved."))
        return redirect("sign-in-rules")
    return render(request, "accounts/sign_in_rules.html", {"form": form})


@needs("administer")
def audit_trail(request: Request) -> HttpResponse:
    form = AuditFilter(request.GET)
    form.full_clean()
    page = page_of(request, Event.objects.filter(**{name: value for name, value in form.cleaned_data.items() if value}))
    rows = [
        row(formats.moment(each.at), each.actor or formats.DASH, each.get_action_display(), _details(each))
        for each in page
    ]
    note = _(
        "Nothing here can be changed or removed. "
        "A line without a user comes from a command, the scheduler or an unknown name."
    )
    table = Table(_("Audit trail"), [_("Date"), _("User"), _("Action"), _("Details")], rows, note)
    return render(request, "accounts/audit.html", {"form": form, "page": page, "events": table})


def _details(event: Event) -> str:
    """After its colon, a subject says in the log's words what the changes say in the reader's."""
    return (
        " · ".join(filter(None, [event.subject.partition(":")[0], shown(event.changes)]))
        if event.changes
        else event.subject
    )
