from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from forexweb.accounts.models import Action, Role, SignInRules, Token, User
from forexweb.accounts.users import checked_limit, fund_choices
from forexweb.display import _numbers
from forexweb.display.forms import require_both_languages


class LimitForm(forms.Form):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        # A fund that is gone stays on offer, or saving the form would lift the limit unseen.
        self.held = self.initial.get("funds", [])
        self.fields["funds"] = forms.MultipleChoiceField(
            label=_("Limited to"),
            choices=list(({code: code for code in self.held} | fund_choices()).items()),
            required=False,
            widget=forms.CheckboxSelectMultiple,
            help_text=_("For a manager. With nothing ticked, they see every fund."),
        )

    def clean(self) -> None:
        super().clean()
        if not self.errors:
            checked_limit(self.cleaned_data["funds"], self.cleaned_data["roles"], self.held)


class AccessForm(LimitForm):
    roles = forms.MultipleChoiceField(
        label=_("Roles"),
        choices=Role.choices,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Managers read reports. Analysts run and publish. Administrators import and manage users."),
    )
    is_active = forms.BooleanField(label=_("May sign in"), required=False, initial=True)


class NewUserForm(LimitForm, forms.ModelForm):
    roles = AccessForm.base_fields["roles"]

    class Meta:
        model = User
        fields = ["username", "roles"]


class TokenForm(forms.ModelForm):
    class Meta:
        model = Token
        fields = ["name"]


class SignInRulesForm(forms.ModelForm):
    class Meta:
        model = SignInRules
        fields = ["notice_en", "notice_fr", "token_days", "dormant_days"]
        widgets = {name: forms.Textarea({"rows": 4}) for name in fields[:2]}
        formfield_callback = _numbers.formfield

    def clean(self) -> None:
        require_both_languages(self, "notice", _("Write the notice in both languages."))


class AuditFilter(forms.Form):
    action = forms.ChoiceField(label=_("Action"), choices=[("", _("All")), *Action.choices], required=False)
    actor = forms.CharField(label=_("User"), required=False)
