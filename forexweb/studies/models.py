from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from forexweb.display.formats import language
from forexweb.runs.models import Run


class Scenario(models.Model):
    """A named list of `riskcore.risk.scenarios.Change`, for any run."""

    name_en = models.CharField(_("Name in English"), max_length=100)
    name_fr = models.CharField(_("Name in French"), max_length=100)
    changes = models.JSONField(default=list)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name_fr if language() == "fr" else self.name_en

    def get_absolute_url(self) -> str:
        return reverse("scenario", args=[self.pk])


class Attachment(models.Model):
    """A study for the run's report. It holds a copy of its terms, so later edits of a scenario do not reach it."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="attachments")
    kind = models.CharField(max_length=10, choices=[("what_if", _("What if")), ("hedging", _("Hedging"))])
    terms = models.JSONField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return " · ".join(filter(None, [self.get_kind_display(), self.terms.get(f"name_{language()}")]))
