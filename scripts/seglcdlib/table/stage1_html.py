# SPDX-License-Identifier: GPL-2.0-only
"""The tables of a web page, as it is saved or pasted."""

from html.parser import HTMLParser
from typing import Optional

from . import stage1_sheets


class Tables(HTMLParser):
    """Gathers the rows of all tables, with an empty row between two."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        # The places that cells reach into from above or from the left
        self.spanned: set[tuple[int, int]] = set()
        self.open: Optional[int] = None

    def handle_starttag(self, tag: str,
                        attrs: list[tuple[str, Optional[str]]]) -> None:
        def span(name: str) -> range:
            value = dict(attrs).get(name) or ""
            return range(int(value) if value.isdecimal() and value[:-3] == ""
                         else 1)

        if tag in ("table", "tr"):
            self.rows.append([])
            self.open = None
        elif tag in ("td", "th") and self.rows:
            number, row = len(self.rows), self.rows[-1]
            while (number, len(row)) in self.spanned:
                row.append("")
            self.open = len(row)
            row.append("")
            self.spanned.update((number + down, self.open + across)
                                for down in span("rowspan")
                                for across in span("colspan"))
            stage1_sheets.check_span(len(self.spanned))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self.open = None

    def handle_data(self, data: str) -> None:
        if self.open is not None:
            self.rows[-1][self.open] += data


def rows(text: str) -> list[list[str]]:
    """The cells of a page's tables."""
    tables = Tables()
    # Word's <![endif]> is a comment to a browser, and can stop this parser.
    tables.feed(text.replace("<![", "<! ["))
    tables.close()
    return tables.rows
