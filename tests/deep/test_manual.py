# SPDX-License-Identifier: GPL-2.0-only
"""The manual's programs that show a reading, run as they are printed."""

import shutil

import pytest

from harness import benches, manual
from harness.reference import drawn
from harness.rig import boot
from vboard import host, kernels
from vboard.debian import archive
from vboard.host import run

THERMOMETER = benches.shipped("lktmzl02-thermometer")
PROGRAMS = {language: manual.code("text.md", "Showing a reading", language)
            for language in ("sh", "python", "c")}


def python():
    """Debian's for arm64."""
    folder = host.CACHE / "python"
    with host.once(folder) as needed:
        if needed:
            archive().unpack(folder, *(
                name for name in archive().closure("python3-minimal")
                if name.startswith(("lib", "python", "zlib"))))
            shutil.rmtree(folder / "usr/share")
    return folder


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    folder = tmp_path_factory.mktemp("programs")
    for language, source in PROGRAMS.items():
        (folder / f"reading.{language}").write_text(source)
    run(f"{host.CROSS}gcc", "-Wall", "-Werror", "-static", "-o", "reading",
        "reading.c", cwd=folder)
    with boot(kernels.stock("6.12"), [THERMOMETER],
              extras=[python(), folder]) as board:
        yield board


@pytest.mark.parametrize("command", [
    "sh -e /reading.sh", "/usr/bin/python3 /reading.python", "/reading"])
def test_a_reading_shows_with_its_unit_and_expires(rig, command):
    line = rig.plug(THERMOMETER).lines[0]
    rig.mark()
    rig.sh(command)
    unit = {*line.symbols[0].elements}
    rig.settles(drawn(line, " |-|-|-") | unit)
    assert rig.frames()[0] == drawn(line, " |2|1.|5") | unit
    rig.finish()
