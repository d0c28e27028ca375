# SPDX-License-Identifier: GPL-2.0-only
"""seglcd-feed@ as it is installed, under Debian's systemd and dash."""

import shutil

import pytest

from harness import benches, manual, reference, systemd
from harness.rig import until
from harness.user import tool
from vboard.debian import archive
from vboard.host import AMD64, ROOT, run
from vboard.sim import Chip

pytestmark = pytest.mark.deep_only

LINE = benches.shipped("4digit").glass.lines[0]
COMMAND = manual.code("start.md", "Showing a sensor at every boot", "sh")
# QEMU's PC has no thermometer.
ZONE = """
mount -t tmpfs none /sys/class/thermal; mkdir /sys/class/thermal/thermal_zone0
cd /sys/class/thermal/thermal_zone0; echo cpu-thermal >type; echo 48312 >temp
"""
# Enable a unit as version 1.4 did, and upgrade. A user's own unit stays put.
UPGRADE = """
set -e; cd /etc/systemd/system; mkdir -p multi-user.target.wants
echo WantedBy=multi-user.target >seglcd-mine.service
cd multi-user.target.wants; ln -s ../seglcd-mine.service .
ln -s /usr/local/lib/systemd/system/seglcd-feed@.service \\
    seglcd-feed@text:42.service
/usr/local/share/seglcd/activate on
rm seglcd-mine.service
"""


def installed(folder):
    clone = shutil.copytree(ROOT, folder / "clone",
                            ignore=shutil.ignore_patterns(".git", "build"))
    run("make", "dkms-install", f"DESTDIR={folder}/root", "LDFLAGS=-static",
        f"CROSS_COMPILE={AMD64.cross}", cwd=clone)
    shutil.rmtree(folder / "root/usr/src")
    # A Debian has these, and not BusyBox's.
    archive(arch="amd64").unpack(folder / "debian", "dash", "coreutils")
    (folder / "root/bin").mkdir()
    shutil.copy(folder / "debian/bin/dash", folder / "root/bin/sh")
    shutil.copy(folder / "debian/bin/date", folder / "root/bin/date")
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
                     "/etc/systemd/system/seglcd.target.wants")
        rig.sh("systemctl stop seglcd-feed@cpu")
        assert rig.lit == reference.dashes(LINE)
        assert rig.get("./timeout_ms") == "0"
        rig.sh("! systemctl is-failed seglcd-feed@cpu")

        rig.sh("echo 77 >/run/value; "
               "systemctl start seglcd-feed@file:/run/value")
        sees(rig, "77")
        rig.sh("systemctl stop 'seglcd-feed@*'")

        # The file's name has hyphens, and it appears after the feed starts.
        rig.sh("systemctl start seglcd-feed@file:/run/28-0316a2/a-b")
        until(lambda: "is missing" in rig.sh("journalctl -b"), "the feed", 60)
        rig.sh("mkdir /run/28 /run/28-0316a2; echo 78 >/run/28-0316a2/a-b")
        sees(rig, "78")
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


def sees_the_time(rig):
    until(lambda: rig.lit == reference.still(
        LINE, rig.sh("date +%H:%M").strip()), "the time", 60)


def plug_in(rig):
    rig.plug_bridge(name="USB")


def unplug(rig):
    rig.do("unplug")
    until(lambda: state(rig, "dev-linedisp.device") == "inactive", "udev", 60)


def state(rig, unit):
    return rig.sh(f"systemctl is-active {unit}", None).strip()


def test_enabled_units_follow_the_display(tmp_path):
    root = installed(tmp_path)
    with systemd.boot(root) as rig:
        rig.plug_bridge(Chip("pca85276"), name="USB")
        tool(rig, "attach", "seglcd-4digit", "--target", "i2c-7", "--keep")
        assert "non-existent" not in rig.sh("systemctl enable seglcd-halt")
        rig.sh(UPGRADE)
        systemd.keep(rig, tmp_path / "disk", "/etc/seglcd /etc/udev/rules.d "
                     "/etc/systemd/system/*.target.wants/seglcd-*")
        rig.finish()

    with systemd.boot(root, tmp_path / "disk") as rig:
        journal = rig.sh("journalctl -b")
        assert "Timed out" not in journal
        assert not rig.sh("systemctl --failed --no-legend"), journal
        rig.plug_bridge(Chip("pca85276"), name="USB")
        sees(rig, "42")
        unplug(rig)
        plug_in(rig)
        sees(rig, "42")

        # Attaching again takes the device away for only a moment.
        tool(rig, "attach", "seglcd-4digit", "--target", "i2c-7")
        rig.sh("udevadm settle; systemctl isolate multi-user.target")
        sees(rig, "42")
        assert state(rig, "seglcd-feed@text:42") == "active"

        rig.sh("systemctl disable --now seglcd-feed@text:42; "
               "systemctl enable --now seglcd-clock")
        sees_the_time(rig)
        tool(rig, "attach", "seglcd-4digit", "--target", "i2c-7")
        sees_the_time(rig)

        # An unplug while the address scrolls must not leave a file in /dev.
        rig.sh("systemctl enable seglcd-ip")
        unplug(rig)
        plug_in(rig)
        until(lambda: rig.sh("cat /sys/class/misc/linedisp/scrolling", None)
              == "1\n", "the address", 60)
        unplug(rig)
        until(lambda: state(rig, "seglcd-ip") != "activating", "its end", 60)
        assert not rig.exists("/dev/linedisp")

        plug_in(rig)
        sees_the_time(rig)
        assert state(rig, "seglcd-feed@text:42") == "inactive"
        rig.sh("systemctl stop seglcd-clock seglcd-halt")
        assert rig.lit == reference.still(LINE, "OFF")
        rig.finish()
