"""The report's tables and keys. Text from the user is escaped here."""

from collections.abc import Iterable, Sequence
from html import escape


def key(**labels: str) -> str:
    return "<p>" + "".join(f'<span class="key {style}">{label}</span>' for style, label in labels.items()) + "</p>"


def table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        opening = [f'<{tag} class="text">'] * text_columns + [f"<{tag}>"] * len(cells)
        return "<tr>" + "".join(f"{o}{escape(cell)}</{tag}>" for o, cell in zip(opening, cells, strict=False)) + "</tr>"

    body = "\n".join(line("td", row) for row in rows)
    return f'<div class="scroll"><table><thead>{line("th", header)}</thead><tbody>{body}</tbody></table></div>'
