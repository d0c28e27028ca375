# SPDX-License-Identifier: GPL-2.0-only
"""seglcd overlay, on tables as people save and type them."""

import io
import re
import zipfile

import openpyxl
import pytest
from odf import opendocument, table as odf_table, text as odf_text

from harness import benches, schema, tables, user
from harness.tables import ROWS, TABLE, WIRING, join, turned
from seglcdlib.model.glass import SEGMENTS


def spaced(rows, pad=str.ljust, before="", between=""):
    return "".join(before + between.join(pad(cell, 11) for cell in row) + "\n"
                   for row in rows)


def xlsx(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in rows:
        sheet.append([None, *(int(cell) if cell.isdigit() else cell or None
                              for cell in row)])
    book.save(file)
    return file.getvalue()


def ods(rows, repeat=1):
    book, file = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    sheet = odf_table.Table(name="pins")
    for row in rows:
        line = odf_table.TableRow(numberrowsrepeated=repeat)
        for value in row:
            line.addElement(cell := odf_table.TableCell())
            cell.addElement(odf_text.P(text=value))
        line.addElement(odf_table.TableCell(numbercolumnsrepeated=16000))
        sheet.addElement(line)
    sheet.addElement(odf_table.TableRow(numberrowsrepeated=1000000))
    book.spreadsheet.addElement(sheet)
    book.write(file)
    return file.getvalue()


def zipped(name, data):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as z:
        z.writestr(name, data)
    return file.getvalue()


DASHED = join([[cell or "—" for cell in row] for row in ROWS])
VARIANTS = {
    "plain": TABLE,
    "turned": join(turned(ROWS)),
    "title": 'Type 4711, "pins"; rev. 2\n\n' + TABLE + "\nViewed from above\n",
    "title, turned": "Pin table\n" + join(turned(ROWS), ";"),
    "semicolons": "sep=;\n" + join(ROWS, ";"),
    "tabs, CRLF": join(ROWS, "\t").replace("\n", "\r\n"),
    "bars": join([["", *row, ""] for row in ROWS], " | "),
    "BOM": TABLE.encode("utf-8-sig"),
    "UTF-16": join(ROWS, "\t").encode("utf-16"),
    "UTF-16 with no mark": DASHED.encode("utf-16-be"),
    "code page in the title": ("Größe\n" + TABLE).encode("cp1252"),
    "lower case, spaces": join(ROWS, " , ").lower().replace("com", "com "),
    "A1": re.sub(r"\b(\d)([A-G]|DP)\b", r"\2\1", TABLE),
    "COM0": re.sub(r"COM(\d)", lambda com: f"COM{int(com[1]) - 1}", TABLE),
    "digit 0": re.sub(r"\b(\d)([A-G]|DP)\b",
                      lambda cell: f"{int(cell[1]) - 1}{cell[2]}", TABLE),
    "COMs backwards": join([[row[0], *row[:0:-1]] for row in ROWS]),
    "pins last": join(row[::-1] for row in ROWS),
    "empty column": join([*row[:2], "", *row[2:]] for row in ROWS),
    "dashes": DASHED,
    "no corner": TABLE.replace("PIN", "", 1),
    "quoted": join([[f'"{cell}"' for cell in row] for row in ROWS]),
    "two blocks": join([*turned(ROWS[:8]), [], *turned(ROWS[:1] + ROWS[8:])]),
    "side by side": join(a + b for a, b in zip(ROWS, ROWS[:1] + ROWS[8:])),
    "2COL": TABLE.replace("COL", "2COL"),
    "COL2": TABLE.replace("COL", "COL2"),
    "Markdown": "# Pins\n\n" + join([["", *row, ""] for row in (
        [f"**{cell}**" for cell in ROWS[0]], [":-:"] * 5, *ROWS[1:])], "|"),
    "box": "".join(f"├{'─' * 60}┤\n" + spaced([row], before="│", between="│")
                   for row in ROWS),
    "spaces": "Pin assignment of the glass\n" + spaced(ROWS),
    "spaces, to the right": spaced(ROWS, str.rjust),
    "spaces, centred, turned": spaced(turned(ROWS), str.center),
    "single spaces": join([[c or "NC" for c in row] for row in ROWS], " "),
    "C comment": "/*\n" + spaced(turned(ROWS), before=" * ") + " */\nint x;\n",
    "shell comment": "".join(f"# {row}\n" for row in TABLE.splitlines()),
    "Python list": "PINS = [\n" + "".join(f"  {row},\n" for row in ROWS) + "]",
    "array, pins in comments": "//  COM1, COM2, COM3, COM4\n" + "".join(
        f"{{{', '.join(row[1:])}}}, // pin {row[0]}\n" for row in ROWS[5:]),
    "BP": TABLE.replace("COM", "BP").replace("PIN", "Anschluss"),
    "C": TABLE.replace("COM", "C").replace("PIN", "№"),
    "COMs on their pins alone": TABLE.replace("PIN,COM1,COM2,COM3,COM4",
                                              "a,b,c,d,e"),
    "German": re.sub(r"(?m)^[1-4],.*\n", "", TABLE).replace("COM", "Ebene "),
    "other columns": join([str(n - 1) if n else "Index", row[0], f"N{n}",
                           *row[1:3], "x y", *row[3:], "ok"]
                          for n, row in enumerate(ROWS)),
    "named pins": join([[f"L{row[0]}" if n else "", *row[1:]]
                        for n, row in enumerate(ROWS)]) + "\nPin,Name\n"
    + "".join(f"{n},L{n}\n" for n in range(14, 0, -1)),
    "xlsx": xlsx(ROWS),
    "ods": ods(turned(ROWS)),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_every_form_gives_the_same_glass(convert, name):
    assert user.wiring(convert(VARIANTS[name])) == user.wiring(
        benches.shipped("4digit").glass)


def test_wiring_in_the_table(convert):
    rows = [[row[0], "SEG" if not n else f"S{n - 5}" * (n > 4), *row[1:]]
            for n, row in enumerate(ROWS)]
    for table in (join(rows), join(turned(rows))):
        assert convert(table, "--label", "x") == convert(TABLE)
        assert "--wiring says SEG 20" in convert(table, "--wiring", "5=20")


def test_other_wirings(convert):
    line = convert(TABLE, "--wiring", "5-13=48-40,14=0", "--coms", "3-0",
                   "--subaddresses", "2,0", "--right-to-left").lines[0]
    assert line.digits[3].segments["a"] == 4 * 48 + 3
    assert line.digits[1].colon == [4 * 42]


@pytest.mark.parametrize("name, options", tables.REAL_GLASS)
def test_real_glass(convert, tmp_path, name, options):
    glass = benches.shipped(name).glass
    table = tables.of(glass)
    assert user.wiring(convert(table, "--wiring", "1-40=0-39", *options)) \
        == user.wiring(glass)
    assert not schema.complaints([tmp_path / "out.dts"], tmp_path)


def test_a_makers_own_letters(convert):
    letters = "a b c d e f g k h i j n m l"
    table = "PIN,COM\n" + join([str(pin), f"1{letter}"] for pin, letter
                               in enumerate(letters.split()))
    glass = convert(table, "--wiring", "0-13=0-13", "--strokes", letters)
    assert convert(table, "--wiring", "0-13=0-13") == glass
    assert glass.lines[0].digits[0].segments == dict(zip(SEGMENTS[14],
                                                         range(0, 56, 4)))


@pytest.mark.parametrize("text", ['a"; status = "b', "x\\", "*/ °c /*", "??/",
                                  "=cmd|x", "/include/ $(x)"])
def test_cell_text_stays_text(convert, text):
    glass = convert(TABLE.replace("ALARM", '"%s"' % text.replace('"', '""')))
    assert text in [led.function for led in glass.leds]


@pytest.mark.parametrize("old, new, said", [
    ("2B", "1B", r"row 8, column 3 \('1B'\): 1b has been given"),
    ("2B", "2Q", "(?s)2Q: icons.*digit 2 has no segment b"),
    ("2B", "", "row 8, column 2 .*digit 2 has no segment b"),
    ("1A", "1:00 AM", "(?s)1:00 AM: icons.*digit 1 has no segment a"),
    ("ALARM", "9DP", r"\('9DP'\): which digit does this decimal point"),
    ("ALARM", "DP", r"\('DP'\): which digit does this decimal point"),
    ("ALARM", "BATTERY", "there is a battery already"),
    ("ALARM", "\udcb0C", "row 15, column 2 .*--encoding"),
    ("ALARM,,,", "ALARM,,,,1A", "row 15, column 6 .*no COM"),
    ("ALARM,", "ALARM,COM2", "a COM's pin"),
    ("COL", "COL1", r"\('COL1'\): which digit"),
    ("\n14,", "\n13,", "row 15, column 1 .*pin 13 is also at row 14"),
    ("\n14,", "\n15,", "row 15, column 1 .*where this pin is wired"),
    ("\n14,", "\nx,", "row 15, column 1 .*not the number of a pin"),
    ("COM3,COM4", "COM3,COM3", "row 1, column 5 .*listed twice"),
    ("COM3,COM4", "note,COM4", "found no cells for this COM"),
    ("COM3,COM4", "COM3,COM5", "a COM seems to be missing"),
    ("PIN", "PK\3\4", "save it as CSV"),
    ("PIN", "%PDF", "save it as CSV"),
    ("PIN", "\x89PNG" + "\1\2" * 99, "not text"),
    ("PIN", " " * 2 ** 18, "256 KiB"),
    ("PIN", "," * 500 + "\n" * 500, "200000 cells"),
], ids=lambda value: value[:20])
def test_what_is_wrong_gets_its_cell_and_cause(convert, old, new, said):
    table = TABLE.replace(old, new, 1).encode(errors="surrogateescape")
    assert re.search(said, convert(table))


@pytest.mark.parametrize("data, said", [
    (zipped("xl/workbook.xml", " " * 10 ** 7), "once it is unpacked"),
    (zipped("xl/workbook.xml", "<"), "damaged"),
    (zipped("content.xml", "<!ENTITY a 'b'>"), "entities"),
    (zipped("photo.png", "x"), "not .xlsx or .ods"),
    (ods(ROWS, 10 ** 6), "200000 cells"), (b"", "found no table"),
    (join([*ROWS[:-1], ["14", "ALARM"]], " ").encode(), "too few or too many"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_what_is_no_table_writes_nothing(convert, tmp_path, data, said):
    assert said in convert(data, *WIRING, "-o", f"{tmp_path}/new.dts")
    assert not (tmp_path / "new.dts").exists()


@pytest.mark.parametrize("options, said", [
    ([*WIRING, "--name", "ALARM"], "not CELL=NAME"),
    ([*WIRING, "--name", "BELL=x"], "no cell 'BELL'"),
    ([*WIRING, "--name", "ALARM=9a"], "no digit 8"),
    (["--wiring", "5-14=0-8"], "10 pins for 9"),
    (["--wiring", "5-14"], "not PINS=SEGS"),
    (["--wiring", "5-14=31-40"], "outputs end at 39"),
    (["--wiring", "5-13=0-8,14=0"], "SEG 0 is also at"),
    (["--wiring", "5-14=0-9,5=20"], "wired twice"),
    ([*WIRING, "--coms", "0,1,2,2"], "--coms"),
    ([*WIRING, "--lines", "3,3", "--colon", "1"], "adds up to 6"),
    ([*WIRING, "--lines", "2,2"], "which digit"),
    ([*WIRING, "--bus", "spi"], "no SPI"),
    ([*WIRING, "--address", "0x138"], "--address"),
    ([*WIRING, "--subaddresses", "4"], "0 to 3"),
    ([*WIRING, "--encoding", "klingon"], "no text encoding"),
])
def test_wrong_options(convert, options, said):
    assert said in convert(TABLE, *options)


def test_an_existing_overlay_is_not_replaced_unasked(convert, tmp_path):
    (tmp_path / "mine.dts").write_text("edited")
    assert "--force" in convert(TABLE, *WIRING, "-o", f"{tmp_path}/mine.dts")
    assert (tmp_path / "mine.dts").read_text() == "edited"
