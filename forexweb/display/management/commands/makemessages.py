from typing import Any

from django.core.management.commands import makemessages


class Command(makemessages.Command):
    """Also collects the sentences of the mathematics and the readers, which know nothing of Django."""

    xgettext_options = [*makemessages.Command.xgettext_options, "--keyword=Message", "--keyword=Refusal"]
    msgmerge_options = [*makemessages.Command.msgmerge_options, "--no-fuzzy-matching", "--sort-output"]

    def handle(self, *args: Any, **options: Any) -> None:
        ignored = [*options["ignore_patterns"], "tests", "benchmarks", "var", "docs", "constraints.txt"]
        super().handle(
            *args, **options | {"ignore_patterns": ignored, "no_location": True, "no_obsolete": True, "no_wrap": True}
        )
