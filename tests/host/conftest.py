# SPDX-License-Identifier: GPL-2.0-only
"""What the tests of the tool share."""

import pytest

from harness.cards import Card
from harness.tables import Converter
from vboard.host import ROOT


@pytest.fixture
def convert(tmp_path, capsys):
    return Converter(tmp_path, capsys)


@pytest.fixture
def card_of(tmp_path, capsys, monkeypatch):
    """Makes a system's card, beside two overlays of the user's."""
    monkeypatch.chdir(tmp_path)
    source = (ROOT / "dts/seglcd-4digit.dts").read_text()
    (tmp_path / "glass.dts").write_text(source)
    (tmp_path / "other.dts").write_text(
        source.replace("@38", "@39").replace("<0x38>", "<0x39>"))
    return lambda system: Card(tmp_path, capsys, system)
