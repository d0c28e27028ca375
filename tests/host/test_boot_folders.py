# SPDX-License-Identifier: GPL-2.0-only
"""seglcd install, on made-up boot folders."""

import shutil

import pytest

from seglcdlib.cli.main import main
from seglcdlib.model import devicetree
from vboard.host import ROOT

CONFIG = "dtparam=audio=on\n[pi4]\narm_boost=1\n"
EXTLINUX = """default l0

label l0
\tlinux {0}vmlinuz
\tfdtdir {0}dtbs
\tappend root=/dev/mmcblk0p2

LABEL rescue
  KERNEL {0}vmlinuz.old
  FDTOVERLAYS {0}uart.dtbo
"""
BOARDS = {
    "Raspberry Pi OS": ("boot/firmware/config.txt", CONFIG,
                        "boot/firmware/overlays"),
    "an older one": ("boot/config.txt", CONFIG.replace("\n", "\r\n"),
                     "boot/overlays"),
    "Ubuntu": ("boot/firmware/config.txt", "[all]\nos_prefix=current/\n",
               "boot/firmware/current/overlays"),
    "extlinux": ("boot/extlinux/extlinux.conf", EXTLINUX.format("/boot/"),
                 "boot/seglcd"),
}


class Board:
    def __init__(self, folder, capsys, kind, labels=None):
        self.root, self.capsys = folder / "root", capsys
        file, self.original, overlays = BOARDS[kind]
        self.file, self.overlays = self.root / file, self.root / overlays
        self.file.parent.mkdir(parents=True)
        self.file.write_bytes(self.original.encode())
        if kind != "extlinux":
            self.overlays.mkdir(parents=True)
        symbols = self.root / "sys/firmware/devicetree/base/__symbols__"
        for label in labels or ():
            symbols.mkdir(parents=True, exist_ok=True)
            (symbols / label).touch()
        for name in ("glass", "other"):
            shutil.copy(ROOT / "dts/seglcd-4digit.dts", folder / f"{name}.dts")

    def install(self, *words, status=0):
        assert status == main(["install", f"--root={self.root}", *words])
        return self.capsys.readouterr().err

    @property
    def text(self):
        return self.file.read_bytes().decode()

    def files(self):
        return {path: path.read_bytes() for path in self.root.rglob("*")
                if path.is_file()}

    def fixups(self, name):
        return set(devicetree.from_blob((self.overlays / f"{name}.dtbo")
                                        .read_bytes()).at("__fixups__")
                   .properties)


@pytest.fixture
def made_up(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: Board(tmp_path, capsys, *words)


@pytest.mark.parametrize("kind", BOARDS)
def test_install_repeat_replace_and_remove(made_up, kind):
    board = made_up(kind)
    untouched = board.files()
    assert "would write" in board.install("glass.dts", "--dry-run")
    assert board.files() == untouched

    assert "reboot" in board.install("glass.dts")
    assert board.fixups("glass") == {"i2c_arm"} and "glass" in board.text
    installed = board.files()
    assert "already installed" in board.install("glass.dts")
    assert board.files() == installed

    board.install("other.dts")
    assert "glass" not in board.text and "other" in board.text
    board.install("glass.dts", "--add")
    assert "glass" in board.text and "other" in board.text

    for name in ("glass.dts", "other"):
        board.install("--remove", name)
    assert board.text.split() in ([*board.original.split(), "[all]"],
                                  board.original.split())
    assert not list(board.overlays.iterdir())
    backup = board.file.with_name(board.file.name + ".seglcd-backup")
    assert backup.read_bytes().decode() == board.original
    assert "not installed" in board.install("--remove", "glass")


@pytest.mark.parametrize("kind, name", [("Raspberry Pi OS", "config"),
                                        ("extlinux", "extlinux")])
def test_what_version_1_1_wrote_is_known(made_up, kind, name):
    board = made_up(kind)
    shutil.copy(ROOT / f"tests/formats/installed-{name}.txt", board.file)
    written = board.text
    board.install("seglcd-4digit")
    assert board.text == written
    board.install("--remove", "seglcd-4digit")
    assert "seglcd" in written and "seglcd" not in board.text


def test_the_line_holds_for_every_model_and_has_its_parameters(made_up):
    board = made_up("an older one")
    board.install("seglcd-bare", "chip=pcf8566", "addr=0x3e")
    assert board.text.endswith(
        "arm_boost=1\r\n[all]\r\n# Added by seglcd install\r\n"
        "dtoverlay=seglcd-bare,chip=pcf8566,addr=0x3e\r\n")
    assert "already" in board.install("seglcd-bare")


@pytest.mark.parametrize("prefix", ["/boot/", "/", "../"])
def test_each_label_of_extlinux_gets_it(made_up, prefix):
    board = made_up("extlinux")
    board.file.write_text(EXTLINUX.format(prefix))
    board.install("glass.dts")
    assert f"vmlinuz\n\tfdtoverlays {prefix}seglcd/glass.dtbo\n" in board.text
    assert f"uart.dtbo {prefix}seglcd/glass.dtbo\n" in board.text


def test_debians_labels_are_used_on_a_pi(made_up):
    board = made_up("Raspberry Pi OS", ["i2c1", "spi"])
    board.install("glass.dts")
    board.install("seglcd-spi", "--add")
    assert (board.fixups("glass"), board.fixups("seglcd-spi")) == (
        {"i2c1"}, {"spi"})


def test_another_board_is_asked_for_its_bus(made_up):
    board = made_up("extlinux", ["i2c2", "i2c5", "uart0"])
    assert "--target: i2c2 i2c5\n" in board.install("glass.dts", status=1)
    board.install("glass.dts", "--target", "i2c5")
    board.install("other.dts", "--target", "/soc/i2c@1000", "--add")
    assert (board.fixups("glass"), board.fixups("other")) == ({"i2c5"}, set())


@pytest.mark.parametrize("words, said", [
    (["missing.dts"], "no such file"), (["bad.dts"], "does not compile"),
    (["tree.dts"], "is no overlay"), (["a,b.dts"], "rename"),
    (["other.dts"], "is another overlay"), (["glass.dts", "x=1"], "has addr"),
    (["glass.dts", "chip=pcf1"], "cannot drive"),
    (["glass.dts", "compatible=nxp,pcf8566"], "no comma"),
    (["glass.dts", "default_text=" + "8" * 80], "98 characters")])
def test_what_is_wrong_changes_nothing(made_up, tmp_path, words, said):
    board = made_up("Raspberry Pi OS")
    (board.overlays / "other.dtbo").write_text("the firmware's")
    (tmp_path / "bad.dts").write_text("{")
    (tmp_path / "tree.dts").write_text("/dts-v1/; / { };")
    before = board.files()
    assert said in board.install(*words, status=1)
    assert board.files() == before


def test_an_unknown_board_gets_advice(made_up):
    board = made_up("extlinux")
    board.file.unlink()
    assert "dtc -@" in board.install("glass.dts", status=1)
    assert not board.files()
