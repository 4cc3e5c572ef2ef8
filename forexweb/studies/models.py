from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from forexweb.display.formats import language
from forexweb.jobs.models import Job
from forexweb.runs.models import Centre, Run


class Scenario(models.Model):
    """A named list of `riskcore.risk._resolve.scenarios.Change`, for any run."""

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
    kind = models.CharField(
        max_length=10, choices=[("what_if", _("What if")), ("hedging", _("Hedging")), ("projects", _("Projects"))]
    )
    terms = models.JSONField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return " · ".join(filter(None, [self.get_kind_display(), self.terms.get(f"name_{language()}")]))


class Costing(Job):
    """What the projects will cost, from inputs frozen when it was asked for."""

    performer = "forexweb.studies.projects.running.perform"

    as_of = models.DateField()
    paths = models.PositiveIntegerField()
    seed = models.BigIntegerField()
    centre = models.CharField(max_length=10, choices=Centre)
    name_en = models.TextField()  # of its scenarios, if any
    name_fr = models.TextField()
    inputs = models.BinaryField()
    results = models.BinaryField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return _("Costing %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("costing", args=[self.pk])

    @property
    def scenario(self) -> str:
        return self.name_fr if language() == "fr" else self.name_en


class Aim(models.TextChoices):
    EDGE = "edge", _("The band’s lower edge")
    MIDDLE = "middle", _("The middle of the band")


class HedgePolicy(models.Model):
    """The latest is in force. Earlier ones stay, to show what applied when."""

    bands = models.JSONField()  # of `riskcore.policy.bands.Band`
    aim = models.CharField(max_length=10, choices=Aim)
    set_at = models.DateTimeField(auto_now_add=True)
    set_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-pk"]


class Calculation(Job):
    """A study that a page asked for, and its result. It can always be worked out again."""

    performer = "forexweb.studies._calculations.keeping.perform"

    key = models.CharField(max_length=64, unique=True)  # of all that it is made from
    question = models.TextField()  # as JSON
    run = models.ForeignKey(Run, models.CASCADE, null=True, related_name="+")
    books = models.CharField(max_length=64)  # their state, for a study that is of no run
    result = models.BinaryField(null=True)  # a finished one has none if it was refused, and `reasons` says why
