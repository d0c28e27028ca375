# SPDX-License-Identifier: GPL-2.0-only
"""seglcd check, and the commands that use its rules.

board/test_check.py holds the rules themselves to the driver's.
"""

import re
import resource
import subprocess

import pytest

from harness import tables, user
from seglcdlib.cli.main import main
from seglcdlib.model import compiler, overlay
from vboard.host import ROOT

GOOD = (ROOT / "dts/seglcd-4digit.dts").read_text()
SLIPS = {
    "an element twice": ("segments = <0 2>", "segments = <0 0>",
                         "already used by"),
    "COM 9": (r"segments = <\d+", "segments = <9", "backplanes"),
    "a gap": (r"digit@3 {(\s*)reg = <3>", r"digit@4 {\1reg = <4>", "gap"),
    "a long text": ('label = "main"', f'default-text = "{"8" * 5000}"',
                    "default-text"),
    "a long label": ('label = "lcd"', f'label = "{"x" * 300}"', "label")}


@pytest.mark.parametrize("path", sorted(ROOT.glob("dts/*.dts")),
                         ids=lambda path: path.stem)
def test_the_shipped_overlays_pass(path, capsys):
    assert main(["check", path.stem]) == 0
    assert ": OK: " in capsys.readouterr().out


@pytest.mark.parametrize("slip", SLIPS)
def test_check_and_install_refuse_in_the_same_words(card_of, capsys, slip):
    old, new, said = SLIPS[slip]
    card = card_of("Raspberry Pi OS")
    (card.folder / "glass.dts").write_text(re.sub(old, new, GOOD, count=1))
    refusal = card.refusal("glass.dts")
    assert said in refusal
    assert main(["check", "glass.dts"]) == 1
    assert capsys.readouterr().err.replace("seglcd: glass.dts: ", "") \
        == refusal.removeprefix("seglcd: ")


def test_a_boards_whole_tree_is_checked(card_of, capsys):
    card = card_of("Debian on a Pi")
    assert main(["check", str(next(card.root.rglob("*.dtb")))]) == 1
    assert "no enabled display" in capsys.readouterr().err
    card.install("glass.dts")
    assert card.displays()
    assert main(["check", "booted.dtb"]) == 0
    assert "/soc/i2c@7e804000/display@38" in capsys.readouterr().out


def test_overlay_writes_nothing_that_the_rules_refuse(convert, monkeypatch):
    """Its own checks come first, and no table is known to get past them."""
    real = overlay.source
    monkeypatch.setattr(overlay, "source", lambda *given: real(*given).replace(
        "segments = <0 ", "segments = <9 "))
    assert "the driver would reject" in convert(tables.TABLE)


def test_a_full_disk_leaves_the_users_overlay_whole(tmp_path):
    (tmp_path / "table.csv").write_text(tables.TABLE)
    (tmp_path / "mine.dts").write_text("mine")
    done = subprocess.run(
        [*user.TOOL, "overlay", "table.csv", "--chip=pca85276", "--force",
         *tables.WIRING, "-o", "mine.dts"], cwd=tmp_path, text=True,
        capture_output=True, env={"PATH": ""}, preexec_fn=lambda:
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
    assert done.returncode == 1 and "was not changed" in done.stderr
    assert (tmp_path / "mine.dts").read_text() == "mine"
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("name", ["spi", "ht1621-6digit-spi"])
def test_spidev_is_turned_off_before_its_chip_select_is_taken(name):
    """At run time, the kernel applies the fragments one after another."""
    _, tree = compiler.read(ROOT / f"dts/seglcd-{name}.dts")
    first = next(iter(tree.children))
    assert tree.find_or_create("__fixups__").strings(
        "spidev0") == [f"/{first}:target:0"]
