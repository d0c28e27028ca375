# SPDX-License-Identifier: GPL-2.0-only
"""Run seglcd overlay on a table, and read the overlay back."""

from seglcdlib.cli.main import main
from seglcdlib.model import devicetree, rules
from seglcdlib.model.glass import read_glass
from vboard import tree
from vboard.host import ROOT

from . import user

TABLE = (ROOT / "Documentation/examples/pin-table.csv").read_text()
ROWS = [row.split(",") for row in TABLE.splitlines()]
WIRING = ("--wiring", "5-14=0-9")
REAL_GLASS = [
    ("lktmzl02-thermometer", ["--lines", "4,2"]), ("car-radio-8x16", []),
    ("t1t2", ["--lines", "4,1,4,4"]), ("nait-pcf8551-8x14", []),
    ("de133-triplex", []), ("tesla-4dr821b-static", [])]


def join(rows, delimiter=","):
    return "".join(delimiter.join(row) + "\n" for row in rows)


def turned(rows):
    return list(map(list, zip(*rows)))


def of(glass):
    """A glass's table, with pin 1 on the first output."""
    called, coms = user.names(glass), range(glass.backplanes)
    return join([["Pin", *(f"COM{com + 1}" for com in coms)], *(
        [str(seg + 1), *(called.get(4 * seg + com, "").replace(" ", "/")
                         for com in coms)] for seg in range(40))]).upper()


def glass_of(source, folder):
    (folder / "out.dts").write_text(source)
    root = devicetree.from_blob(tree.compile_overlay(
        folder / "out.dts", folder).read_bytes())
    display, = rules.find_displays(root)
    return read_glass(display.node)


class Converter:
    """Gives the glass, or what the tool said if it refused."""

    def __init__(self, folder, capsys):
        self.folder, self.capsys, self.said = folder, capsys, ""

    def __call__(self, table, *options):
        path = self.folder / "table.csv"
        path.write_bytes(table if isinstance(table, bytes) else table.encode())
        status = main(["overlay", str(path), "--chip", "PCA85276",
                       *(options or WIRING)])
        source, self.said = self.capsys.readouterr()
        if status:
            assert not source
            return self.said
        return glass_of(source, self.folder)
