# SPDX-License-Identifier: GPL-2.0-only
"""The commands of the README and the start page, run as they are printed.

The Raspberry Pi is a chroot of Debian with a made-up boot partition. A reboot
starts the virtual board with the overlay that the firmware would load from
there, and what needs the driver then runs on that board.
"""

import contextlib
import os
import re
import shlex
import shutil
import subprocess

import pytest

from harness import benches, chroot, reference, tables, user
from harness.cards import Card
from harness.rig import boot
from harness.terminal import Terminal
from vboard import kernels
from vboard.host import ROOT, environment, run
from vboard.sim import FILES, State

pytestmark = [pytest.mark.deep_only,
              pytest.mark.skipif(os.geteuid(), reason="a chroot takes root")]

# The reader's glass, unless that is the HT1621 module
GLASS = benches.shipped("4digit").glass
MODULE = benches.shipped("ht1621-6digit").glass
TWELVE_34 = "│       ▀   ▀▄▄▄▄  ▄  ▄▄▄▄▀        ▀  │"
ON_THE_DEMO = ("make demo", "scripts/")


def commands(page):
    text = (ROOT / page).read_text().replace("\\\n", "")
    return [line for block in re.findall(r"(?s)```sh\n(.*?)```", text)
            for line in block.splitlines()]


README, START = commands("README.md"), commands("Documentation/start.md")


class Pi:
    def __init__(self, card, stack):
        self.card, self.stack, self.rig = card, stack, None
        self.boots = 0

    def reboot(self):
        if self.rig:
            self.rig.finish()
        self.stack.close()
        self.boots += 1
        overlay, = self.card.overlays()
        which = benches.from_overlay(overlay.rename(
            overlay.with_name(f"boot{self.boots}.dtbo")))
        self.rig = self.stack.enter_context(boot(kernels.stock("6.12"),
                                                 [which]))
        self.rig.plug(which)

    def shows_12_34(self):
        glass = MODULE if self.rig.bench.model == "ht1621" else GLASS
        assert self.rig.lit == reference.still(glass.lines[0], "12.34")

    def type(self, command):
        words = shlex.split(command, comments=True)
        if words == ["sudo", "reboot"]:
            self.reboot()
        elif words[0] == "echo":
            self.rig.sh(f'sudo() {{ "$@"; }}\n{command}')
            self.shows_12_34()
            assert bool(self.rig.chip.blink_hz) == ("blink" in command)
        elif words[:2] == ["sudo", "systemctl"]:
            # No systemd runs here; test_feed_unit.py has one that does.
            assert chroot.inside(self.card.root, "ls /usr/local/lib/systemd/"
                                 "system/" + words[-1].replace(
                                     "@cpu", "@.service"))
        elif words[:4] == ["sudo", "seglcd", "map", "-o"]:
            status, _, said = user.map_glass(
                self.rig, GLASS, self.card.root / "new" / words[4],
                options=words[5:])
            assert status == 0, said
        elif words[0] == "seglcd" and words[1] in ("list", "show"):
            status, said = user.run(self.rig.machine, *words[1:])
            assert status == 0 and ("12.34" in said or TWELVE_34 in said)
        else:
            chroot.inside(self.card.root, f"cd /new; USER=root\n{command}")
            if re.search("#.*reboot", command):
                self.reboot()


@pytest.mark.parametrize("page", [README, START], ids=["README", "start"])
def test_on_a_raspberry_pi(page, tmp_path, capsys):
    with chroot.system(tmp_path, "trixie", *chroot.FOR_DKMS) as root, \
            contextlib.ExitStack() as stack:
        pi = Pi(Card(tmp_path, capsys, "Raspberry Pi OS"), stack)
        (root / "new/table.csv").write_text(tables.TABLE)
        for command in page:
            if not command.startswith((*ON_THE_DEMO, "make test")):
                pi.type(command)
                if command == "sudo reboot" and pi.rig.bench.glass.lines:
                    pi.rig.echo("12.34")
                    pi.shows_12_34()
                    pi.rig.echo("")
        assert pi.boots and "nxp,pca85276" in chroot.inside(
            root, "modinfo -k $(ls /lib/modules) pca85276")


def map_by_eye(command, demo):
    env = {**environment(), "SEGLCD_BOARD": str(demo.socket), "COLUMNS": "400"}

    def read():
        output = b""
        while not user.PROMPT.search(output.decode(errors="replace")) \
                and (more := process.stdout.read(65536)):
            output += more
        return output.decode()

    def lit():
        return State(run("env", f"SEGLCD_BOARD={demo.socket}", "scripts/board",
                         "run", f"cat {FILES}/state", cwd=ROOT)).lit

    with subprocess.Popen(command, shell=True, cwd=demo.checkout, env=env,
                          bufsize=0, stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as process:
        status, _, said = user.answer_all(process, read, GLASS, lit)
    assert status == 0, said


def test_on_the_virtual_board(tmp_path):
    """test_readme.py has the README's make test, which takes minutes."""
    checkout = shutil.copytree(ROOT, tmp_path / "seglcd",
                               ignore=shutil.ignore_patterns(".git", "build"))
    with contextlib.ExitStack() as stack:
        for command in README + START:
            if command == "make demo UNMAPPED=1":
                demo = stack.enter_context(Terminal(tmp_path, command,
                                                    checkout))
            elif " map " in command and command.startswith(ON_THE_DEMO):
                map_by_eye(command, demo)
            elif command.startswith(ON_THE_DEMO):
                said = run("sh", "-c", command, cwd=checkout)
                assert TWELVE_34 in said or "TEXT=" not in command
