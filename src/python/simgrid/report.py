"""A study's HTML report."""

from __future__ import annotations

import html
import webbrowser
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Report:
    """A notebook shows it in the cell. Elsewhere `open()` shows it in a browser. It can be used as a path."""

    path: Path

    def open(self) -> None:
        webbrowser.open(self.path.as_uri())

    def __fspath__(self) -> str:
        return str(self.path)

    def _repr_html_(self) -> str:
        page = html.escape(self.path.read_text(encoding="utf-8"))
        return f'<iframe srcdoc="{page}" style="width: 100%; height: 80vh; border: 0"></iframe>'
