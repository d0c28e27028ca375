# SPDX-License-Identifier: GPL-2.0-only
"""The sheets of an .xlsx or .ods file. Only these need another library."""

import importlib
import io
import warnings
import zipfile
from typing import Any, Iterator

from .. import Problem

MAX_UNPACKED = 2 * 1024 * 1024
MAX_CELLS = 200000

Sheet = list[list[str]]


def check_span(cells: int) -> None:
    """Refuse what is far larger than any pin table."""
    if cells > MAX_CELLS:
        raise Problem(f"a table may span {MAX_CELLS} cells at most")


def library(module: str, package: str) -> Any:
    """A module that may not be installed."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise Problem(f"this file needs a library: sudo apt install {package}"
                      ", or save it as CSV") from error


def excel(data: bytes) -> Iterator[Sheet]:
    """An Office Open XML workbook."""
    book = library("openpyxl", "python3-openpyxl").load_workbook(
        io.BytesIO(data), read_only=True, data_only=True)
    span = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        rows: Sheet = []
        for row in sheet.iter_rows(values_only=True):
            span += len(row) + 1
            check_span(span)
            rows.append(["" if value is None else str(value) for value in row])
        yield rows


def repeated(node: Any, what: str) -> int:
    """How often a row or a cell stands, as far as it can matter."""
    count = int(node.getAttribute(f"number{what}repeated") or 1)
    return min(count, MAX_CELLS + 1)


def open_document(data: bytes) -> Iterator[Sheet]:
    """An OpenDocument spreadsheet, which is padded with empty repeats."""
    table = library("odf.table", "python3-odf")
    text = library("odf.teletype", "python3-odf").extractText
    book = library("odf.opendocument", "python3-odf").load(io.BytesIO(data))
    span = 0
    for sheet in book.spreadsheet.getElementsByType(table.Table):
        rows: Sheet = []
        gap = 0
        for row in sheet.getElementsByType(table.TableRow):
            cells: list[str] = []
            empty = 0
            for cell in row.childNodes:
                value = " ".join(text(part) for part in cell.childNodes
                                 if part.tagName == "text:p")
                if value:
                    count = repeated(cell, "columns")
                    check_span(len(cells) + empty + count)
                    cells += [""] * empty + [value] * count
                empty = 0 if value else empty + repeated(cell, "columns")
            if cells:
                span += gap + len(cells) * repeated(row, "rows")
                check_span(span)
                rows += [[] for _ in range(gap)]
                rows += [cells] * repeated(row, "rows")
            gap = 0 if cells else gap + repeated(row, "rows")
        yield rows


def sheets(data: bytes) -> list[Sheet]:
    """Every sheet's cells as text."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # A member is never read past the size that it declares.
            size = sum(member.file_size for member in archive.infolist())
            names = archive.namelist()
            if size > MAX_UNPACKED:
                raise Problem(f"a sheet may have {MAX_UNPACKED >> 20} MiB at "
                              "most once it is unpacked")
            if any(b"<!ENTITY" in archive.read(name) for name in names):
                raise Problem("this sheet defines XML entities, which could "
                              "unpack to any size; save it as CSV")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if "xl/workbook.xml" in names:
                return list(excel(data))
            if "content.xml" in names:
                return list(open_document(data))
    except Problem:
        raise
    # The libraries raise whatever their parsers meet.
    except Exception as error:
        raise Problem("this is a damaged spreadsheet, or another kind of "
                      "file; save it as CSV") from error
    raise Problem("this archive is not .xlsx or .ods; save it as CSV")
