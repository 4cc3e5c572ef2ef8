from importlib.util import find_spec
from pathlib import Path
from typing import Any

from django.contrib.staticfiles.finders import BaseFinder
from django.core.files.storage import FileSystemStorage

SCRIPT = "plotly.min.js"


class PlotlyFinder(BaseFinder):
    """Serves the one script of Plotly's Python package, without the sample data that lies beside it."""

    def __init__(self) -> None:
        package = find_spec("plotly")
        assert package
        self.storage = FileSystemStorage(Path(str(package.origin)).parent / "package_data")

    def find(self, path: str, find_all: bool = False, **kwargs: Any) -> Any:
        if path != SCRIPT:
            return []
        return [self.storage.path(SCRIPT)] if find_all else self.storage.path(SCRIPT)

    def list(self, ignore_patterns: Any) -> Any:
        return [(SCRIPT, self.storage)]
