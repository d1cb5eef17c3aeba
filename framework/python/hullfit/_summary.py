"""How objects show themselves, in a terminal and in a notebook."""

import html
import re
import shutil
from typing import Any

from . import _core

# As the program's, where there is no terminal.
_DEFAULT_WIDTH = 110
_LEAST_WIDTH = 40


class Summary(dict[str, Any]):
    """As `report::Summary` in the library. Its text is raw."""

    def __init__(
        self,
        headline: str,
        notes: list[str] | None = None,
        groups: list[dict[str, Any]] | None = None,
        refusals: list[str] | None = None,
        grid: list[list[str]] | None = None,
    ) -> None:
        if grid is not None:
            groups = [{"heading": "", "grid": grid, "notes": []}]
        super().__init__(
            headline=headline, notes=notes or [], groups=groups or [], refusals=refusals or []
        )


def _escaped(text: str) -> str:
    # A notebook would typeset what lies between two dollar signs.
    return html.escape(_core.printable(text)).replace("$", "<span>$</span>")


def _paragraphs(sentences: list[str]) -> str:
    return "".join(f"<p>{_escaped(sentence)}</p>" for sentence in sentences if sentence)


def _table(grid: list[list[str]]) -> str:
    header, *rows = grid
    lines = []
    for name, *cells in filter(None, rows):
        span = f' colspan="{len(header) - 1}"' if len(cells) == 1 else ""
        line = "".join(f"<td{span}>{_escaped(cell)}</td>" for cell in cells)
        lines.append(f"<tr><th>{_escaped(name)}</th>{line}</tr>")
    names = "".join(f"<th>{_escaped(name)}</th>" for name in header)
    return f"<table><thead><tr>{names}</tr></thead><tbody>{''.join(lines)}</tbody></table>"


class Displayed:
    """Shows its summary as text or as HTML."""

    def _summary(self) -> Summary:
        raise NotImplementedError

    def __repr__(self) -> str:
        width = shutil.get_terminal_size((_DEFAULT_WIDTH, 0)).columns
        text = _core.text_of(self._summary(), max(width, _LEAST_WIDTH))
        # A group with no heading leaves blank lines in its place.
        return re.sub("\n{3,}", "\n\n", text).rstrip("\n")

    def _repr_html_(self) -> str:
        summary = self._summary()
        parts = [f"<p><b>{_escaped(summary['headline'])}</b></p>", _paragraphs(summary["notes"])]
        for group in summary["groups"]:
            parts += [_paragraphs([group["heading"]]), _table(group["grid"])]
            parts.append(_paragraphs(group["notes"]))
        return f"<div>{''.join(parts)}{_paragraphs(summary['refusals'])}</div>"
