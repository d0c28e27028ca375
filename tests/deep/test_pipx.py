# SPDX-License-Identifier: GPL-2.0-only
"""pipx install from a checkout, with Debian's wheels and no network."""

import shutil
import sys

import pytest

from seglcdlib import VERSION
from vboard.host import ROOT, run

pytestmark = pytest.mark.deep_only


@pytest.fixture(scope="module")
def tool(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pipx")
    shutil.copytree(ROOT, folder / "checkout",
                    ignore=shutil.ignore_patterns(".git", "build"))
    run("env", "-u", "PYTHONPATH", f"PIPX_HOME={folder}/home",
        f"PIPX_BIN_DIR={folder}/bin", f"PIPX_MAN_DIR={folder}/man",
        "PIP_NO_INDEX=1", "PIP_FIND_LINKS=/usr/share/python-wheels",
        sys.executable, "-m", "pipx", "install", folder / "checkout")
    shutil.rmtree(folder / "checkout")
    return "env", "-u", "PYTHONPATH", folder / "bin/seglcd"


def test_it_has_every_file_of_the_tool(tool):
    def files(folder):
        return {path.relative_to(folder) for path in folder.rglob("[!.]*.*")
                if path.suffix not in (".pyc", ".dts")}

    installed, = tool[-1].parents[1].glob(
        "home/venvs/*/lib/*/site-packages/seglcdlib")
    assert files(installed) == files(ROOT / "scripts/seglcdlib")
    assert list(installed.parent.glob("seglcd-*.dist-info/**/COPYING"))
    assert VERSION in run(*tool, "--version")


def test_it_knows_the_shipped_overlays(tool, tmp_path):
    (tmp_path / "boot/overlays").mkdir(parents=True)
    (tmp_path / "boot/config.txt").touch()
    run(*tool, "install", "--root", tmp_path, "seglcd-4digit", cwd=tmp_path)
    assert (tmp_path / "boot/overlays/seglcd-4digit.dtbo").exists()
