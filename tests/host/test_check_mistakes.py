# SPDX-License-Identifier: GPL-2.0-only
"""What seglcd check reports about a description that has mistakes."""

from pathlib import Path

import pytest

from seglcdlib.cli.main import main
from vboard.host import ROOT

GOOD = (ROOT / "dts/seglcd-4digit.dts").read_text()


@pytest.fixture
def check(tmp_path, capsys, monkeypatch):
    """Check a source as glass.dts. Return the messages, without file name."""
    monkeypatch.chdir(tmp_path)

    def run_check(source, status=0):
        Path("glass.dts").write_text(source)
        assert main(["check", "glass.dts"]) == status
        rows = capsys.readouterr().err.splitlines()
        assert all(row.startswith("seglcd: glass.dts") for row in rows)
        return [row.removeprefix("seglcd: glass.dts: ") for row in rows]

    return run_check


def test_a_syntax_error_names_the_file_and_the_line(check):
    said, = check("/dts-v1/;\n/ {\n\ta = <1>\n\tb;\n};", status=1)
    assert "glass.dts:4." in said and "<stdin>" not in said
