# SPDX-License-Identifier: GPL-2.0-only
"""Extract the cells of the tables in an HTML page or fragment.

stage1_cells.py calls read_rows() when the user's pin table is in HTML.
"""

from html.parser import HTMLParser
from typing import Optional

from . import stage1_sheets


class TableParser(HTMLParser):
    """Collects the rows of all tables, with an empty row before each table.

    A cell with rowspan or colspan puts its text in its top left position. The
    other positions that the cell covers are left empty.
    """

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        # The (row, column) positions that the cells seen so far cover
        self.covered: set[tuple[int, int]] = set()
        # The column of the cell being parsed, or None outside a cell
        self.current_column: Optional[int] = None

    def handle_starttag(self, tag: str,
                        attrs: list[tuple[str, Optional[str]]]) -> None:
        def span(attribute: str) -> int:
            """Return the attribute's value if it is 0 to 999, else 1."""
            value = dict(attrs).get(attribute) or ""
            return int(value) if value.isdecimal() and len(value) <= 3 else 1

        if tag in ("table", "tr"):
            self.rows.append([])
            self.current_column = None
        elif tag in ("td", "th") and self.rows:
            row_number, row = len(self.rows), self.rows[-1]
            while (row_number, len(row)) in self.covered:
                row.append("")
            column = self.current_column = len(row)
            row.append("")
            self.covered.update((row_number + down, column + across)
                                for down in range(span("rowspan"))
                                for across in range(span("colspan")))
            stage1_sheets.check_cell_count(len(self.covered))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self.current_column = None

    def handle_data(self, data: str) -> None:
        if self.current_column is not None:
            self.rows[-1][self.current_column] += data


def read_rows(html: str) -> list[list[str]]:
    """Return the rows of all tables in `html`, as lists of cell texts."""
    parser = TableParser()
    # Microsoft Word writes markup such as <![endif]>. Browsers treat it as a
    # comment, but it can make HTMLParser fail. The added space turns it into a
    # comment for HTMLParser too.
    parser.feed(html.replace("<![", "<! ["))
    parser.close()
    return parser.rows
