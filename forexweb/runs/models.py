from dataclasses import fields

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from forexweb import documents
from forexweb.jobs.models import Job
from riskcore.risk.inputs import Settings


class Method(models.TextChoices):
    CALIBRATED = "calibrated", _("Calibrated")
    CLASSIC = "classic", _("Classic (2009)")


class SettlementRule(models.TextChoices):
    END = "end", _("At the month’s last rate")
    AVERAGE = "average", _("At the month’s average rate")


class Run(Job):
    performer = "forexweb.runs.performing.perform"

    as_of = models.DateField()
    months = models.PositiveSmallIntegerField()
    paths = models.PositiveIntegerField()
    confidence = models.FloatField()
    settlement = models.CharField(max_length=10, choices=SettlementRule)
    method = models.CharField(max_length=10, choices=Method)
    seed = models.BigIntegerField()
    var = models.FloatField(null=True)  # the department's, for lists

    class Meta:
        ordering = ["-pk"]

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def settings(self) -> Settings:
        return Settings(**{each.name: getattr(self, each.name) for each in fields(Settings)})

    def load(self, name: str) -> documents.Document:
        return documents.unpack(self.parts.get(name=name).content)


class Part(models.Model):
    """One of a run's documents, written once: its inputs, its results."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="parts")
    name = models.CharField(max_length=20)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "name"], name="one_part_of_each_name")]
