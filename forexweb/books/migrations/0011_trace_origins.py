from typing import Any

from django.db import migrations

# How the notes of a ledger began, where an amount was worked out from the rates.
NOTES = {"foreign": "The file has no foreign amounts (FRNAMT)", "home": "The file has no amounts in the home currency"}


def trace(apps: Any, schema_editor: Any) -> None:
    """Mark the ledgers whose amounts follow the rates, and tie remembered columns to their imports."""
    imports, names = (apps.get_model("books", model).objects for model in ("Import", "ColumnName"))
    remembered = set(names.values_list("kind", "heading"))
    stored = imports.filter(stored_at__isnull=False).order_by("stored_at", "pk")
    for pk, kind, options, notes in list(stored.values_list("pk", "kind", "options", "notes")):
        for amount, start in NOTES.items():
            if any(note["text"].startswith(start) for note in notes):
                imports.filter(pk=pk).update(derived=amount)
        for heading, field in options.get("columns", {}).items():
            if (kind, heading) in remembered:
                names.filter(kind=kind, heading=heading, source=None).delete()
                names.create(kind=kind, heading=heading, field=field, source_id=pk)


class Migration(migrations.Migration):
    dependencies = [("books", "0010_origins")]

    operations = [migrations.RunPython(trace, migrations.RunPython.noop)]
