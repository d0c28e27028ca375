# SPDX-License-Identifier: GPL-2.0-only
"""Debian's amd64 kernel, with no device tree, under its systemd and udev."""

from harness import benches, reference, systemd
from harness.attaching import PLACES
from harness.rig import until
from harness.user import tool
from vboard.host import ROOT
from vboard.sim import Chip

DEMO = benches.shipped("4digit").glass.lines[0]
SIX = benches.shipped("ht1621-6digit").glass.lines[0]
CP2112 = "CP2112 SMBus Bridge on hidraw{}"


def shows_text(rig, line=DEMO):
    until(lambda: rig.exists("/sys/class/misc/linedisp/device/frame"),
          "the display", 60)
    rig.sh("echo 12.34 > /dev/linedisp")
    return rig.lit == reference.still(line, "12.34")


def test_a_kept_display_is_back_after_a_replug_and_a_reboot(tmp_path):
    ours = tmp_path / "package"
    (ours / "lib/udev/rules.d").mkdir(parents=True)
    (ours / "lib/udev/rules.d/60-seglcd.rules").write_text(
        (ROOT / "scripts/packaging/60-seglcd.rules").read_text()
        .replace("@SHARE@", ""))
    (ours / "udev-helper").write_bytes(
        (ROOT / "scripts/packaging/udev-helper").read_bytes())
    (ours / "udev-helper").chmod(0o755)

    with systemd.boot(ours) as rig:
        assert not rig.exists("/sys/firmware/devicetree")
        assert "no device tree" in tool(rig, "doctor", status=1)
        rig.plug_bridge(Chip("pca85276"), name=CP2112.format(0))
        listed = tool(rig, "attach", "seglcd-4digit", status=1)
        assert "SMBus I801 adapter" in listed and CP2112.format(0) in listed
        # That one is QEMU's own, under the kernel's driver, and has no chip.
        assert "no chip answers" in tool(rig, "attach", "seglcd-4digit",
                                         "--target", "I801", status=1)

        said = tool(rig, "attach", "seglcd-4digit", "--target", "i2c-7",
                    "--keep")
        assert shows_text(rig) and "no udev" not in said
        rig.sh("udevadm settle; [ -L /dev/linedisp-main ]")

        rig.do("unplug")
        rig.plug_bridge(bus=9, name=CP2112.format(3))
        assert shows_text(rig) and "9-0038, attached" in tool(rig, "list")
        systemd.keep(rig, tmp_path / "disk", "/etc/seglcd /etc/udev/rules.d")
        rig.finish()

    # This time the bridge is there before systemd is.
    (tmp_path / "disk/etc/bench").write_text(
        f"chip pca85276 i2c 56 0 -\nbridge 1 4 {CP2112.format(1)}\n")
    with systemd.boot(ours, tmp_path / "disk") as rig:
        assert shows_text(rig) and "4-0038, attached" in tool(rig, "list")
        tool(rig, "detach")
        assert not rig.chip.enabled
        assert not rig.sh("find /etc -type f -path '*seglcd*'")

        for bus, overlay, target, line in (
                ("spi", "seglcd-spi", "spi7.1", DEMO),
                ("gpio", "seglcd-ht1621-6digit", "bridge", SIX)):
            rig.plug_bridge(PLACES[bus][0])
            tool(rig, "attach", overlay, f"chip={PLACES[bus][0].model}",
                 "--target", target, "--keep")
            rig.do("unplug")
            rig.plug_bridge(bus=5)
            assert shows_text(rig, line)
            tool(rig, "detach")
        rig.finish()
