from django import forms
from django.utils.translation import gettext_lazy as _

from forexweb.books.models import Kind


class UploadForm(forms.Form):
    kind = forms.ChoiceField(label=_("What the file holds"), choices=Kind.choices)
    file = forms.FileField(label=_("File"))
