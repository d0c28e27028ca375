# SPDX-License-Identifier: GPL-2.0-only
"""seglcd attach and detach must never leave a working display dark."""

import itertools
import os
import re
from types import SimpleNamespace

import pytest

from harness import attaching, benches, reference
from harness.attaching import PLACES
from harness.benches import bench, panel
from harness.interrupting import interrupt
from harness.marks import deep_only
from harness.rig import CONFIGFS, FOREVER
from harness.user import tool
from seglcdlib import Problem
from seglcdlib.board.buses import SCRIPT, run_script
from seglcdlib.board.display import Board
from seglcdlib.model.glass import Glass
from vboard.host import ROOT, run
from vboard.sim import Chip

pytestmark = pytest.mark.kernels("6.12", "5.10")

DEMO = benches.shipped("4digit").glass
OWN = panel("88", start=40)
FROM_TREE = bench("pca85276", "i2c", OWN)
SPIDEV = benches.declare(
    ("", 'spidev@0 { compatible = "rohm,dh2228fv"; reg = <0>; '
     "spi-max-frequency = <1000000>; };"), [Chip("pca8551", "spi", 0)],
    Glass())
RELEASE_1_4 = "e6d7e55"
KEPT = "sh /etc/seglcd/kept/attach kept"
# For each kind of display, the arguments that give it the glass DEMO
ATTACH = {
    "tree": ["attach", "seglcd-4digit"],
    "i2c": ["attach", "seglcd-4digit", "--target", "i2c-7"],
    "spidev": ["attach", "seglcd-spi", "chip=pca8551", "--target", "spi0"]}


def deep(test):
    return pytest.mark.slow(pytest.mark.deep_only(test))


def shows_text(rig, glass=DEMO, text="12.34"):
    rig.echo(text)
    return rig.lit == reference.still(glass.lines[0], text)


def directories(rig):
    return rig.sh(f"ls {CONFIGFS} 2>/dev/null; true").split()


def keep_a_display(rig):
    """Plug in a CP2112, and store the files of a display kept for it."""
    rig.plug_bridge(Chip("pca85276"), name="CP2112 SMBus Bridge on hidraw1")
    rig.sh("mkdir -p /etc/seglcd/kept")
    glass = ROOT / "tests/formats/kept-display-1.txt"
    for name, source in (("attach", SCRIPT), ("x.glass", glass)):
        rig.machine.put(f"/etc/seglcd/kept/{name}", source.read_bytes(),
                        os.O_CREAT)


@pytest.mark.slow
def test_kept_scripts_that_run_at_once_take_turns_without_flock(rig):
    assert not rig.sh("command -v flock", None)
    keep_a_display(rig)
    assert not rig.sh(f"for n in 1 2 3; do ({KEPT} || echo failed) & done; "
                      "wait")
    assert shows_text(rig) and directories(rig) == ["7-0038"]


def plug(rig, kind):
    if kind == "tree":
        rig.plug(FROM_TREE)
    elif kind == "spidev":
        rig.sh("[ -d /sys/bus/spi/drivers/spidev ] || modprobe spidev")
        rig.plug(SPIDEV, bound=False)
        rig.set("driver_override", "spidev")
    else:
        rig.plug_bridge(PLACES[kind][0])


def assert_detached(rig, kind):
    """The board is as plug() left it."""
    assert not directories(rig)
    if kind == "tree":
        assert shows_text(rig, OWN, "12")
    elif kind == "spidev":
        assert rig.get("driver_override") == "spidev"
        rig.sh("[ -c /dev/spidev0.0 ]")
    else:
        assert not rig.chip.enabled
        assert rig.sh("ls /sys/bus/i2c/devices") == "i2c-7\n"


@pytest.mark.slow
def test_a_second_detach_finishes_one_that_was_killed_after_rmdir(rig):
    plug(rig, "tree")
    tool(rig, *ATTACH["tree"])
    assert interrupt(rig, "KILL", 1, "detach")
    assert not directories(rig) and not rig.bound
    assert "detached" in tool(rig, "detach")
    assert_detached(rig, "tree")


@deep
@pytest.mark.parametrize("kind", ATTACH)
def test_detach_is_killed_after_each_step(rig, kind):
    plug(rig, kind)
    for steps in itertools.count(1):
        tool(rig, *ATTACH[kind])
        if not interrupt(rig, "KILL", steps, "detach", "lcd"):
            break
        assert "detached" in tool(rig, "detach", "lcd")
        assert_detached(rig, kind)
    assert steps > 2


@deep
@pytest.mark.parametrize("kind", ATTACH)
def test_attach_is_killed_after_each_step(rig, kind):
    plug(rig, kind)
    for steps in itertools.count(1):
        if not interrupt(rig, "KILL", steps, *ATTACH[kind]):
            break
        tool(rig, *ATTACH[kind])
        assert shows_text(rig)
        tool(rig, "detach")
        assert_detached(rig, kind)
    assert steps > 4


@deep
def test_a_killed_attach_does_not_lose_the_earlier_glass(rig):
    """The second run is refused, so the display must be as it was at first."""
    plug(rig, "i2c")
    tool(rig, *ATTACH["i2c"])
    for steps in itertools.count(1):
        if not interrupt(rig, "KILL", steps, "attach", "seglcd-de133-triplex"):
            break
        tool(rig, "attach", "seglcd-4digit", "--target", "nosuch", status=1)
        assert shows_text(rig)
    assert steps > 4


@deep
def test_a_rollback_that_fails_is_reported(rig):
    """The bus dies after attach has checked that the chip answers."""
    plug(rig, "i2c")
    tool(rig, *ATTACH["i2c"])
    rig.set("/sys/class/misc/linedisp/device/refresh_ms", 0)
    rig.fail(skip=2, count=FOREVER)
    assert "7-0038: the previous description could not be restored" in tool(
        rig, "attach", "seglcd-de133-triplex", status=1)


@deep
def test_a_rollback_leaves_another_adapter_with_that_number_alone(rig):
    plug(rig, "i2c")
    tool(rig, *ATTACH["i2c"])
    assert interrupt(rig, "KILL", 4, *ATTACH["i2c"])
    rig.do("unplug")
    rig.plug_bridge(name="SMBus I801 adapter at efa0")
    assert "nothing is attached" in tool(rig, "detach")
    assert_detached(rig, "i2c")


@deep
@pytest.mark.parametrize("signal, steps", [("HUP", 1), ("HUP", 5), ("INT", 1),
                                           ("TERM", 5)])
def test_a_signal_does_not_stop_attach_halfway(rig, signal, steps):
    """Step 1 disables the display, and step 5 unbinds it."""
    plug(rig, "tree")
    assert interrupt(rig, signal, steps, *ATTACH["tree"])
    assert rig.get("enable") == "1" and shows_text(rig)


@deep
def test_the_kept_script_of_release_1_4_keeps_working(rig):
    plug(rig, "i2c")
    tool(rig, *ATTACH["i2c"], "--keep")
    rig.machine.put("/etc/seglcd/kept/attach", run(
        "git", "-C", ROOT, "show",
        f"{RELEASE_1_4}:scripts/seglcdlib/board/attach.sh"), os.O_TRUNC)
    rig.do("unplug")
    rig.plug_bridge()
    rig.sh(KEPT)
    assert shows_text(rig)
    tool(rig, "detach")
    assert_detached(rig, "i2c")


def test_the_script_fits_into_one_command_of_dropbear(tmp_path):
    board = Board(f"""sh -c 'printf %s "$0" >{tmp_path}/command'""")
    with pytest.raises(Problem, match="got no shell"):
        run_script(board, "attach",
                   *["/run/seglcd-0123456789abcdef.0", "mcp2221_gpio"] * 25)
    assert (tmp_path / "command").stat().st_size < 9000


@pytest.mark.parametrize("command, entry_points", [
    ("attach", {"attach", "recover", "lock"}),
    ("buses", {"list_buses"}),
    ("detach", {"detach", "recover", "lock"}),
    ("recover", {"recover", "lock"})])
def test_each_function_that_a_command_needs_is_sent(command, entry_points):
    """run_script() leaves out some functions of attach.sh to save space."""
    def function_bodies(script):
        return dict(re.findall(r"(?ms)^(\w+)\(\) [{(]$(.*?)^[})]$", script))

    # This board returns the script instead of running it.
    sent = function_bodies(run_script(SimpleNamespace(run=str), command))
    defined = function_bodies(SCRIPT.read_text())
    needed = set(entry_points)
    for _ in defined:
        code = "".join(sent.get(name, "") for name in needed)
        # Skip the words "attach" and "detach", which also occur as data.
        needed |= defined.keys() & (set(re.findall(r"\w+", code))
                                    - {"attach", "detach"})
    assert needed <= sent.keys()


# A user's comments may look like the fields of seglcd attach.
COMMENTS = "#my panel\n# made yes\n# bus i2c\n# how it works: see below\n"
HAND_MADE = ["gpio", "i2c", "spi", "spidev", "tree"]


def make_by_hand(rig, kind):
    """Give a display the glass OWN through configfs. Return its device."""
    plug(rig, kind)
    _, device, how = PLACES.get(kind) or (
        None, rig.name, "spi" if kind == "spidev" else "glass")
    bus = {"tree": "i2c", "spidev": "spi"}.get(kind, kind)
    if kind == "tree":
        rig.unbind()
    if kind == "spidev":
        rig.set("driver_override", "")
        rig.sh(f"echo spi0.0 >{rig.path}/driver/unbind")
    attaching.attach(rig, device, COMMENTS + attaching.text(bus, OWN), how)
    if kind == "i2c":
        rig.set("/sys/bus/i2c/devices/i2c-7/new_device", "pca85276 0x38")
    elif kind not in PLACES:
        rig.bind()
    assert shows_text(rig, OWN, "12")
    return device


@pytest.mark.slow
@pytest.mark.parametrize("kind", [
    "gpio", *deep_only("i2c", "spi", "spidev", "tree")])
def test_a_hand_made_display_takes_a_new_glass(rig, kind):
    device = make_by_hand(rig, kind)
    tool(rig, "attach", "seglcd-4digit")
    assert shows_text(rig) and directories(rig) == [device]


@deep
@pytest.mark.parametrize("kind", HAND_MADE)
def test_a_failed_attach_restores_a_hand_made_display(rig, kind, tmp_path):
    """Only the kernel refuses a node name of more than 63 bytes."""
    source = (ROOT / "dts/seglcd-4digit.dts").read_text()
    (tmp_path / "x.dts").write_text(
        source.replace("digits {", "d" * 64 + " {"))
    device = make_by_hand(rig, kind)
    before = rig.get(f"{CONFIGFS}/{device}/description"), rig.lit
    assert "invalid name; use at most 63" in tool(
        rig, "attach", tmp_path / "x.dts", status=1)
    assert (rig.get(f"{CONFIGFS}/{device}/description"), rig.lit) == before
    assert shows_text(rig, OWN, "34")


@deep
def test_a_display_is_attached_next_to_a_hand_made_one(rig):
    rig.plug_bridge(PLACES["gpio"][0], Chip("pca85276"))
    attaching.on_bridge(rig, "gpio", OWN)
    tool(rig, *ATTACH["i2c"])
    assert directories(rig) == ["7-0038", "ht1621.17"]
    assert all(chip.enabled for chip in rig.state().chips)


@pytest.mark.slow
def test_hand_made_directories_with_no_device_are_left_alone(rig):
    keep_a_display(rig)
    attaching.describe(rig, "7-0038", "label mine")
    rig.sh(f"mkdir {CONFIGFS}/7-0039")
    assert "is not attached" in tool(rig, "detach", "nosuch", status=1)
    assert "hand-written description" in rig.sh(KEPT, 1)
    assert directories(rig) == ["7-0038", "7-0039"]
    assert rig.get(f"{CONFIGFS}/7-0038/description") == "label mine"


@deep
def test_attach_does_not_overwrite_a_description_with_no_device(rig):
    plug(rig, "i2c")
    attaching.describe(rig, "7-0038", "label mine")
    assert "hand-written description" in tool(rig, *ATTACH["i2c"], status=1)
    assert rig.get(f"{CONFIGFS}/7-0038/description") == "label mine"


@deep
def test_detach_leaves_the_i2c_device_of_a_hand_made_display(rig):
    make_by_hand(rig, "i2c")
    tool(rig, "detach", "lcd")
    assert not directories(rig)
    assert rig.exists("/sys/bus/i2c/devices/7-0038/frame")
