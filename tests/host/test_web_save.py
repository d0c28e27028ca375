# SPDX-License-Identifier: GPL-2.0-only
"""What the web UI reports when it saves an overlay."""

from seglcdlib.board.display import Board
from seglcdlib.cli.main import main
from seglcdlib.model.controller import Controller
from seglcdlib.model.glass import Glass, Led
from seglcdlib.web.bench import Bench

BELL = Glass(leds=[Led("bell", [0])])


def save(path, address=0x38, via=None):
    return Bench(Board(via), None, path).save(
        Controller("pca85276", BELL, 4, "i2c", address), {}, [])


def test_save_returns_the_warnings_of_check(tmp_path, capsys):
    assert not save(tmp_path / "good.dts")["notes"]

    path = tmp_path / "glass.dts"
    notes = save(path, address=0x70)["notes"]
    assert main(["check", str(path)]) == 0
    printed = capsys.readouterr().err.splitlines()
    assert "0x70" in printed[0]
    assert notes == [line.partition(f"{path}: ")[2] for line in printed]
