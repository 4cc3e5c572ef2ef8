from django import forms
from django.utils.translation import gettext_lazy as _

from forexweb.accounts.models import Action, Role, Token, User


class AccessForm(forms.Form):
    roles = forms.MultipleChoiceField(
        label=_("Roles"),
        choices=Role.choices,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Managers read reports. Analysts run and publish. Administrators import and manage users."),
    )
    is_active = forms.BooleanField(label=_("May sign in"), required=False, initial=True)


class NewUserForm(forms.ModelForm):
    roles = AccessForm.base_fields["roles"]

    class Meta:
        model = User
        fields = ["username", "roles"]


class TokenForm(forms.ModelForm):
    class Meta:
        model = Token
        fields = ["name"]


class AuditFilter(forms.Form):
    action = forms.ChoiceField(label=_("Action"), choices=[("", _("All")), *Action.choices], required=False)
    actor = forms.CharField(label=_("User"), required=False)
