# SPDX-License-Identifier: GPL-2.0-only
"""Read the cells of an .xlsx or .ods spreadsheet as text.

stage1_cells.py calls read_sheets() when the user's pin table is a spreadsheet.
These two formats are the only ones that need a third-party library, so each
library is imported on demand.

A small file can expand to a huge table. This module therefore also defines
check_cell_count(), which the code for every format uses to limit the size.
"""

import importlib
import io
import warnings
import zipfile
from typing import Any, Iterator

from .. import Problem

MAX_UNPACKED_BYTES = 2 * 1024 * 1024
MAX_CELLS = 200000

# A list of rows, each a list of cell texts
Sheet = list[list[str]]


def check_cell_count(count: int) -> None:
    """Reject a table that is far larger than any real pin table."""
    if count > MAX_CELLS:
        raise Problem(f"the table is too large; the limit is {MAX_CELLS} "
                      "cells, including empty ones")


def import_optional(module: str, debian_package: str) -> Any:
    """Import a module, or tell the user which package to install."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise Problem("reading this file needs a library: sudo apt install "
                      f"{debian_package}, or save it as CSV") from error


def read_xlsx(data: bytes) -> Iterator[Sheet]:
    """Yield the sheets of an Excel (Office Open XML) workbook."""
    workbook = import_optional("openpyxl", "python3-openpyxl").load_workbook(
        io.BytesIO(data), read_only=True, data_only=True)
    # The limit applies to all sheets together.
    cell_count = 0
    for sheet in workbook.worksheets:
        # Do not trust the size that the file declares for the sheet.
        sheet.reset_dimensions()
        rows: Sheet = []
        for row in sheet.iter_rows(values_only=True):
            # Add 1 so that empty rows also count towards the limit.
            cell_count += len(row) + 1
            check_cell_count(cell_count)
            rows.append(["" if value is None else str(value) for value in row])
        yield rows


def repeat_count(node: Any, direction: str) -> int:
    """Return how many times an .ods row or cell is repeated.

    `direction` is "rows" for a row, or "columns" for a cell. The result is
    capped at a value that is just enough to exceed MAX_CELLS.
    """
    count = int(node.getAttribute(f"number{direction}repeated") or 1)
    return min(count, MAX_CELLS + 1)


def read_ods_row(row: Any) -> list[str]:
    """Return the cell texts of an .ods row, without trailing empty cells."""
    extract_text = import_optional("odf.teletype", "python3-odf").extractText
    cells: list[str] = []
    pending_empty_cells = 0
    for cell in row.childNodes:
        text = " ".join(extract_text(child) for child in cell.childNodes
                        if child.tagName == "text:p")
        count = repeat_count(cell, "columns")
        if text:
            check_cell_count(len(cells) + pending_empty_cells + count)
            cells += [""] * pending_empty_cells + [text] * count
            pending_empty_cells = 0
        else:
            pending_empty_cells += count
    return cells


def read_ods(data: bytes) -> Iterator[Sheet]:
    """Yield the sheets of an OpenDocument spreadsheet.

    An .ods file pads each sheet with empty rows and cells that have very large
    repeat counts. Empty rows and cells are therefore only expanded when text
    follows them.
    """
    table = import_optional("odf.table", "python3-odf")
    document = import_optional("odf.opendocument", "python3-odf").load(
        io.BytesIO(data))
    # The limit applies to all sheets together.
    cell_count = 0
    for sheet in document.spreadsheet.getElementsByType(table.Table):
        rows: Sheet = []
        pending_empty_rows = 0
        for row in sheet.getElementsByType(table.TableRow):
            cells = read_ods_row(row)
            count = repeat_count(row, "rows")
            if cells:
                cell_count += pending_empty_rows + len(cells) * count
                check_cell_count(cell_count)
                rows += [[] for _ in range(pending_empty_rows)]
                rows += [cells] * count
                pending_empty_rows = 0
            else:
                pending_empty_rows += count
        yield rows


def read_sheets(data: bytes) -> list[Sheet]:
    """Return every sheet of an .xlsx or .ods file. Both are ZIP archives."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # The declared sizes are safe to use, because zipfile never reads
            # more than the declared size of a member.
            size = sum(member.file_size for member in archive.infolist())
            names = archive.namelist()
            if size > MAX_UNPACKED_BYTES:
                raise Problem("the spreadsheet is larger than "
                              f"{MAX_UNPACKED_BYTES >> 20} MiB once it is "
                              "unpacked; save the pin table as CSV")
            if any(b"<!ENTITY" in archive.read(name) for name in names):
                raise Problem("this spreadsheet defines XML entities, which "
                              "could expand to any size; save it as CSV")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if "xl/workbook.xml" in names:
                return list(read_xlsx(data))
            if "content.xml" in names:
                return list(read_ods(data))
    except Problem:
        raise
    # For a damaged file, the libraries can raise exceptions of any type.
    except Exception as error:
        raise Problem("this file is a damaged spreadsheet, or not a "
                      "spreadsheet; save it as CSV") from error
    raise Problem("this archive is not .xlsx or .ods; save it as CSV")
