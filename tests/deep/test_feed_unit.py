# SPDX-License-Identifier: GPL-2.0-only
"""seglcd-feed@ as it is installed, under Debian's systemd, dash and mawk."""

import shutil

import pytest

from harness import benches, manual, reference, systemd
from harness.rig import until
from harness.user import tool
from vboard.debian import archive
from vboard.host import ROOT, run
from vboard.sim import Chip

pytestmark = pytest.mark.deep_only

LINE = benches.shipped("4digit").glass.lines[0]
COMMAND = manual.code("start.md", "A reading from boot", "sh")
# QEMU's PC has no thermometer.
ZONE = """
mount -t tmpfs none /sys/class/thermal; mkdir /sys/class/thermal/thermal_zone0
cd /sys/class/thermal/thermal_zone0; echo cpu-thermal >type; echo 48312 >temp
"""


def installed(folder):
    clone = shutil.copytree(ROOT, folder / "clone",
                            ignore=shutil.ignore_patterns(".git", "build"))
    run("make", "dkms-install", f"DESTDIR={folder}/root", cwd=clone)
    shutil.rmtree(folder / "root/usr/src")
    # A Debian has these, and not BusyBox's.
    archive(arch="amd64").unpack(folder / "debian", "dash", "mawk")
    (folder / "root/bin").mkdir()
    shutil.copy(folder / "debian/bin/dash", folder / "root/bin/sh")
    shutil.copy(folder / "debian/usr/bin/mawk", folder / "root/bin/awk")
    return folder / "root"


def sees(rig, text):
    until(lambda: rig.lit == reference.still(LINE, text), text, 60)


def test_the_unit_takes_a_page_or_a_file_of_arguments(tmp_path):
    root = installed(tmp_path)
    with systemd.boot(root) as rig:
        rig.plug_bridge(Chip("pca85276"), name="USB")
        tool(rig, "attach", "seglcd-4digit", "--target", "i2c-7", "--keep")
        rig.sh(ZONE)

        rig.sh(COMMAND.removeprefix("sudo "))
        sees(rig, "48°C")
        systemd.keep(rig, tmp_path / "disk", "/etc/seglcd /etc/udev/rules.d "
                     "/etc/systemd/system/multi-user.target.wants")
        rig.sh("systemctl stop seglcd-feed@cpu")
        assert rig.lit == reference.dashes(LINE)
        assert rig.get("./timeout_ms") == "0"
        rig.sh("! systemctl is-failed seglcd-feed@cpu")

        rig.sh("echo 77 >/run/value; "
               "systemctl start seglcd-feed@file:/run/value")
        sees(rig, "77")
        rig.sh("systemctl stop 'seglcd-feed@*'")

        rig.sh("cat >/etc/seglcd/my-desk <<'END'\n# It's a comment\n"
               "--every 0.5 'text:A b'\nfile:/run/value --format %.1f\r\nEND\n"
               "systemctl start seglcd-feed@my-desk")
        sees(rig, "A b")
        sees(rig, "77.0")
        rig.sh("systemctl stop 'seglcd-feed@*'")

        rig.sh("systemctl start seglcd-feed@cpus")
        until(lambda: rig.sh("systemctl is-failed seglcd-feed@cpus", None)
              == "failed\n", "the refusal")

        feed = "/usr/local/bin/seglcd-feed"
        assert "mawk" in rig.sh("awk -W version")
        assert "one conversion" in rig.sh(f"{feed} cpu --format %s", 2)
        rig.mark()
        rig.sh("{ echo 1; until grep -qx 1 /dev/linedisp; do sleep 0.1; done; "
               f"printf '2\\0333'; }} | {feed} -; {feed} --notice 0.1 Err")
        shown = iter(rig.frames())
        assert all(reference.still(LINE, text) in shown
                   for text in ("1", "2 3", "----", "Err"))
        assert "COM3 SEG39" in rig.sh(f"{feed} --every 0.01 --test")
        rig.finish()

    # After a reboot it runs unasked, and waits for its sensor.
    (tmp_path / "disk/etc/bench").write_text(
        "chip pca85276 i2c 56 0 -\nbridge 1 7 USB\n")
    with systemd.boot(root, tmp_path / "disk") as rig:
        sees(rig, "----")
        rig.sh(ZONE)
        sees(rig, "48°C")
        rig.finish()
