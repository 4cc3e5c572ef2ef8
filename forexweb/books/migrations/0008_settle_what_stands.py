from typing import Any

from django.db import migrations


def settle(apps: Any, schema_editor: Any) -> None:
    if not apps.get_model("books", "Import").objects.exists():
        return  # and a new installation is spared loading pandas
    from forexweb.books import _kinds, _rate_history, _replacing

    def rows_of(name: str) -> Any:
        return apps.get_model("books", name).objects.all()

    for name in ("ledger", "budget", "market", "projects", "payments", "hedges"):
        kind: Any = _kinds.KINDS[name]
        _replacing.settle(kind.rule, rows_of(kind.model.__name__))
    _rate_history.pack(rows_of("DailyRate"), rows_of("RateHistory"), {})


class Migration(migrations.Migration):
    dependencies = [("books", "0007_what_stands")]

    operations = [migrations.RunPython(settle, migrations.RunPython.noop)]
