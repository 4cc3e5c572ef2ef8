import gzip
import json
import zlib
from contextlib import suppress
from typing import Any

from django.db import migrations


def note_categories(apps: Any, schema_editor: Any) -> None:
    """A report whose inputs are damaged must not stop the upgrade. Verifying it tells of the damage."""
    reports, parts = apps.get_model("reports", "Report").objects, apps.get_model("runs", "Part").objects
    for pk in reports.values_list("pk", flat=True):
        for content in parts.filter(run=pk, name="inputs").values_list("content", flat=True):
            with suppress(OSError, EOFError, ValueError, KeyError, zlib.error):
                funds = json.loads(gzip.decompress(content))["funds"]
                reports.filter(pk=pk).update(categories={fund["code"]: fund["category"] for fund in funds})


class Migration(migrations.Migration):
    dependencies = [("reports", "0007_copies_in_jobs")]

    operations = [migrations.RunPython(note_categories, migrations.RunPython.noop)]
