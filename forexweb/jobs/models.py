from typing import ClassVar

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Status(models.TextChoices):
    QUEUED = "queued", _("Waiting")
    RUNNING = "running", _("Running")
    FINISHED = "finished", _("Finished")
    FAILED = "failed", _("Failed")
    CANCELLED = "cancelled", _("Cancelled")


UNDER_WAY = (Status.QUEUED, Status.RUNNING)


class Job(models.Model):
    """A row that a worker acts on. `performer` names the function that does it: see `execution.Performer`."""

    performer: ClassVar[str]
    # Jobs that come by the hundred take turns: one at a time, in the model's order, and behind every other job.
    in_turn: ClassVar[bool] = False

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    progress = models.PositiveSmallIntegerField(default=0)  # per cent
    reasons = models.JSONField(default=list)  # why it failed, as stored messages
    attempts = models.PositiveSmallIntegerField(default=0)
    heard_at = models.DateTimeField(
        default=timezone.now
    )  # the last ring while queued, the last heartbeat while running
    created_at = models.DateTimeField(default=timezone.now)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    ended_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    @property
    def under_way(self) -> bool:
        return self.status in UNDER_WAY

    @property
    def finished(self) -> bool:
        return self.status == Status.FINISHED

    @property
    def own_row(self) -> models.QuerySet:
        """For updates that hold only if the stored state is still the expected one."""
        return type(self)._default_manager.filter(pk=self.pk)


class Pulse(models.Model):
    """When a worker or the scheduler was last known to be alive."""

    part = models.CharField(max_length=10)
    host = models.CharField(max_length=255)
    pid = models.PositiveIntegerField()
    seen_at = models.DateTimeField()
