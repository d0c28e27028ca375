# SPDX-License-Identifier: GPL-2.0-only
"""Saving an overlay from the web UI or seglcd map."""

import subprocess

import pytest

from seglcdlib.board.display import Board
from seglcdlib.cli.main import main
from seglcdlib.model.display_config import DisplayConfig
from seglcdlib.model.glass import Glass, Led
from seglcdlib.web.workspace import Workspace
from vboard.host import ROOT

BELL = Glass(leds=[Led("bell", [0])])


def save(path, address=0x38, via=None):
    return Workspace(Board(via), None, path).save(
        DisplayConfig("pca85276", BELL, 4, "i2c", address), {}, [])


def test_save_returns_the_warnings_of_check(tmp_path, capsys):
    assert not save(tmp_path / "good.dts")["notes"]

    path = tmp_path / "glass.dts"
    notes = save(path, address=0x70)["notes"]
    assert main(["check", str(path)]) == 0
    printed = capsys.readouterr().err.splitlines()
    assert "0x70" in printed[0]
    assert notes == [line.partition(f"{path}: ")[2] for line in printed]


@pytest.mark.parametrize("command", [["map"], ["web", "--listen", "unused"]],
                         ids=["map", "web"])
@pytest.mark.parametrize("option, path, reason", [
    ("-o", "absent/glass.dts", "No such file or directory"),
    ("-o", "file/glass.dts", "Not a directory"),
    ("-o", ".", "it is a directory"),
    ("--state", "absent/answers.json", "No such file or directory")])
def test_a_file_that_cannot_be_written_is_refused_at_the_start(
        tmp_path, monkeypatch, capsys, command, option, path, reason):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    assert main(["--via", "false", *command, option, path]) == 1
    error = capsys.readouterr().err
    assert f"cannot write {path}" in error and reason in error
    assert [each.name for each in tmp_path.iterdir()] == ["file"]


@pytest.mark.parametrize("home", ["board", "."])
def test_with_via_the_commands_copy_the_file_and_install_it(tmp_path, home):
    (tmp_path / "board").mkdir()
    path = tmp_path / "my glass.dts"
    (_, copy), (_, install) = save(
        path, via=f"env -C {tmp_path / home} sh -c")["install"]
    source = path.read_text()
    subprocess.run(copy, shell=True, check=True)
    assert (tmp_path / home / path.name).read_text() == source
    assert install == "sudo seglcd install 'my glass.dts'"


def test_the_terminal_also_says_how_to_copy_the_file(tmp_path, capsys):
    path = tmp_path / "glass.dts"
    table = ROOT / "Documentation/examples/pin-table.csv"
    assert main(["--via", "false", "overlay", "--chip", "pca85276", str(table),
                 "--wiring", "5-14=0-9", "-o", str(path)]) == 0
    said = capsys.readouterr().err
    assert f"mv glass.dts.new glass.dts' <{path}\n" in said
    assert said.endswith("on the board: sudo seglcd install glass.dts\n")


def test_web_only_warns_if_its_default_files_cannot_be_written(
        monkeypatch, capsys):
    """Watch writes no file, so it must work from any directory."""
    monkeypatch.chdir("/proc")
    assert main(["web", "--listen", "unused"])
    warning, *_, error = capsys.readouterr().err.splitlines()
    assert "cannot write glass.dts" in warning and "-o" in warning
    assert "--listen unused" in error


def test_map_can_print_its_overlay_from_a_read_only_directory(
        tmp_path, monkeypatch, capsys):
    monkeypatch.chdir("/proc")
    assert main(["--via", "false", "map", "-o", "-",
                 f"--state={tmp_path}/answers.json"])
    assert "got no shell" in capsys.readouterr().err
