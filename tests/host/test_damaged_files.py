# SPDX-License-Identifier: GPL-2.0-only
"""Whatever a file holds, the tool takes it or refuses it, and soon."""

import contextlib
import io
import os
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest
from odf import opendocument, table, text

from harness import tables
from harness.cards import SYSTEMS
from harness.damage import bounded, damaged
from seglcdlib import Problem
from seglcdlib.board.display import DisplayDevice
from seglcdlib.cli.main import main
from seglcdlib.map.saved import Journal
from seglcdlib.model import devicetree
from vboard.host import ROOT, run

ROUNDS = int(os.environ.get("ROUNDS", 12))
HTML = "<table>" + "".join("<tr><td>" + "<td>".join(row)
                           for row in tables.ROWS)
DISPLAY = DisplayDevice("/sys/bus/i2c/devices/1-0038", "pca85276",
                        {"mux": "1:4"})


def ods(rows, sheets=1, repeats=1):
    book, file = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for _ in range(sheets):
        book.spreadsheet.addElement(sheet := table.Table())
        for values in rows:
            sheet.addElement(row := table.TableRow(numberrowsrepeated=repeats))
            for value in values:
                row.addElement(cell := table.TableCell())
                cell.addElement(text.P(text=value))
    book.write(file)
    return file.getvalue()


def xlsx(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def with_a_damaged_sheet(data, pick):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(
            file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            is_sheet = name.endswith(("content.xml", "sheet1.xml"))
            new.writestr(name, damaged(old.read(name), pick) if is_sheet
                         else old.read(name))
    return file.getvalue()


def overlay_of(data, folder):
    (folder / "table").write_bytes(data)
    with bounded():
        return main(["overlay", str(folder / "table"), "--chip=pca85276",
                     *tables.WIRING])


def compiled():
    run("dtc", "-@", "-o", "glass.dtbo", "glass.dts")
    return Path("glass.dtbo").read_bytes()


def test_words_comments_in_a_page_are_skipped(convert):
    assert convert("<![ endif ]>" + HTML) == convert(tables.TABLE)


@pytest.mark.parametrize("make", [
    lambda: b"(" + b"," * 100000, lambda: b"," + b"(" * 200000,
    lambda: b"(,\n" + b"/*" * 100000, lambda: b"a" + b"*" * 200000,
    lambda: ods([["1a"]], sheets=100, repeats=190000)])
def test_a_table_that_is_all_repeats_is_refused(tmp_path, make):
    assert overlay_of(make(), tmp_path) == 1


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["csv", "html", "ods", "xlsx", "c-array.txt",
                                  "vim-878.md", "eds826.txt"])
def test_damaged_tables(tmp_path, kind):
    pick = random.Random(kind)
    for _ in range(ROUNDS):
        if kind in ("ods", "xlsx"):
            write = ods if kind == "ods" else xlsx
            data = with_a_damaged_sheet(write(tables.ROWS), pick)
        else:
            data = damaged(({"csv": tables.TABLE, "html": HTML}.get(kind) or (
                ROOT / "tests/pin-tables" / kind).read_text()).encode(), pick,
                20000)
        assert overlay_of(data, tmp_path) in (0, 1)


@pytest.mark.parametrize("path, name, value", [
    ("__overrides__", "addr", b"\0\0\0\1reg:4000000000\0"),
    ("__fixups__", "i2c_arm", b"nonsense\0"),
    ("__fixups__", "i2c_arm", b"/nowhere:target:0\0"),
    ("__fixups__", "i2c_arm", b"/fragment@0:target:x\0")])
def test_a_damaged_overlay_is_refused(card_of, path, name, value):
    card, overlay = card_of("extlinux"), devicetree.from_blob(compiled())
    overlay.find_or_create(path).properties[name] = value
    Path("glass.dtbo").write_bytes(devicetree.to_blob(overlay))
    with bounded():
        card.refusal("glass.dtbo", "addr=39")


def test_deep_nodes_and_long_numbers_are_refused(card_of):
    card = card_of("Raspberry Pi OS")
    Path("deep.dts").write_text("/dts-v1/; / {" + "a {" * 300 + "};" * 301)
    assert "deep" in card.refusal("deep.dts").replace("deep.dts", "")
    assert "addr" in card.refusal("glass.dts", "addr=" + "9" * 5000)


def test_damaged_overlays(card_of):
    card, pick, good = card_of("extlinux"), random.Random(1), compiled()
    for _ in range(5 * ROUNDS):
        overlay = devicetree.from_blob(good)
        node = pick.choice([node for _, node in overlay.walk()
                            if node.properties])
        name = pick.choice(list(node.properties))
        node.properties[name] = damaged(node.properties[name], pick)
        Path("glass.dtbo").write_bytes(pick.choice([
            devicetree.to_blob(overlay), damaged(good, pick)]))
        with bounded():
            assert main(["install", f"--root={card.root}", "glass.dtbo",
                         "addr=39", "align=right", "--target=/soc/i2c@200",
                         "--dry-run"]) in (0, 1)


def test_a_loop_of_links_is_refused(card_of):
    card = card_of("Raspberry Pi OS")
    (card.file.parent / "overlays/glass.dtbo").symlink_to("glass.dtbo")
    assert "loop of links" in card.refusal("glass.dts")


def test_a_trees_name_is_no_pattern(card_of):
    card = card_of("Armbian")
    card.edit("fdtfile=a**b\n")
    assert "not been checked" in card.install("glass.dts")


def test_a_config_that_includes_itself_is_refused(card_of):
    card = card_of("Raspberry Pi OS")
    card.edit("include config.txt\n" * 8)
    with bounded():
        assert "include itself" in card.refusal("glass.dts")


@pytest.mark.slow
@pytest.mark.parametrize("system", SYSTEMS)
def test_damaged_boot_configurations(card_of, system):
    card, pick = card_of(system), random.Random(system)
    compiled()
    card.install("glass.dtbo")
    good = card.file.read_bytes()
    for _ in range(ROUNDS):
        card.file.write_bytes(damaged(good, pick, 20000))
        with bounded():
            assert main(["install", f"--root={card.root}", "--dry-run",
                         pick.choice(["glass.dtbo", "--remove"]),
                         *card.target]) in (0, 1)


def test_damaged_saved_mappings(tmp_path):
    path, pick = tmp_path / "saved", random.Random(1)
    path.write_text("[" * 100000)
    with pytest.raises(Problem, match="cannot resume from"):
        Journal(path, DISPLAY)
    good = (ROOT / "tests/formats/saved-mapping-2.json").read_bytes()
    for _ in range(20 * ROUNDS):
        path.write_bytes(data := damaged(good, pick))
        with bounded(), contextlib.suppress(Problem):
            Journal(path, DISPLAY)
        assert path.read_bytes() == data
