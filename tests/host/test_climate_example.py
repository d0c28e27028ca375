# SPDX-License-Identifier: GPL-2.0-only
"""The climate-control panel of the page for application writers."""

import subprocess

import pytest

from harness import manual
from vboard.host import ROOT, environment

PAGE, HEADING = "applications.md", "A panel that fails safe"


def test_the_page_has_the_programs_main_function():
    source = (ROOT / "Documentation/examples/climate/climate.c").read_text()
    assert source.endswith(manual.code(PAGE, HEADING, "c"))


@pytest.mark.slow
def test_the_climate_panel_passes_its_own_test():
    done = subprocess.run(
        manual.code(PAGE, HEADING, "sh"), shell=True, cwd=ROOT, text=True,
        env=environment(), stdin=subprocess.DEVNULL, capture_output=True,
        timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "OK: stopped by an error" in done.stdout
    assert "data sheet" not in done.stderr
