"""Give each corrected report its one successor, and make the latest report current where an older one displaced it."""

from typing import Any

from django.db import migrations
from django.db.models import F
from django.utils import timezone


def mend(apps: Any, schema_editor: Any) -> None:
    reports = apps.get_model("reports", "Report").objects.all()
    corrections = list(reports.exclude(replaces=None).order_by("published_at"))
    for correction in corrections:
        # Of two corrections of one report and date, the later also took the place of the earlier.
        rivals = reports.filter(replaces=correction.replaces, as_of=correction.as_of, corrected_by=None)
        rivals.filter(published_at__lt=correction.published_at).update(corrected_by=correction.pk)
        reports.filter(pk=correction.replaces).update(corrected_by=correction.pk)
    latest_first = ("-as_of", F("run__rates_to").desc(nulls_last=True), "-published_at")
    latest = reports.filter(corrected_by=None).order_by(*latest_first).first()
    if latest and not latest.current:
        reports.filter(current=True).update(current=False, archived_at=timezone.now())
        reports.filter(pk=latest.pk).update(current=True, archived_at=None)


class Migration(migrations.Migration):
    dependencies = [("reports", "0009_successors_and_ended_requests")]

    operations = [migrations.RunPython(mend, migrations.RunPython.noop)]
