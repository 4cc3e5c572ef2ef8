from django import forms
from django.utils.translation import gettext_lazy as _

from forexweb.accounts.access import Request
from forexweb.books import importing
from forexweb.books.models import Import, Kind
from forexweb.display.forms import posted


class UploadForm(forms.Form):
    file = forms.FileField(label=_("File"))

    def __init__(self, request: Request, *kinds: Kind) -> None:
        super().__init__(posted(request), request.FILES or None, initial={"kind": kinds[0]})
        self.user = request.user
        self.fields["kind"] = forms.ChoiceField(
            label=_("What the file holds"),
            choices=[(kind.value, kind.label) for kind in kinds],
            widget=forms.Select if len(kinds) > 1 else forms.HiddenInput,
        )
        self.order_fields(["kind"])

    def save(self) -> Import:
        file = self.cleaned_data["file"]
        return importing.upload(self.cleaned_data["kind"], file.name, file.read(), self.user)
