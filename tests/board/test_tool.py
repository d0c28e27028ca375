# SPDX-License-Identifier: GPL-2.0-only
"""The seglcd tool, through --via, against the board."""

import errno
import re
import subprocess
from xml.etree import ElementTree

import pytest

from harness import benches, manual, reference, schema, user
from harness.benches import bench, panel, raw
from harness.mapping import parts_of
from harness.marks import deep_only
from harness.rig import FOREVER, boot, fails, until
from harness.user import tool
from seglcdlib import VERSION
from seglcdlib.board.display import DisplayDevice
from seglcdlib.draw import shapes
from seglcdlib.map.saved import Journal
from seglcdlib.map.session import Session
from seglcdlib.map.wiring_mistakes import WiringMistakes, visible_parts
from seglcdlib.model.glass import Glass
from seglcdlib.table import stage5_glass
from seglcdlib.table.hints import Hints
from vboard.host import ROOT
from vboard.sim import Chip

pytestmark = pytest.mark.kernels("6.12")

DEMO = benches.shipped("4digit")
SPI = benches.shipped("spi")
ROHM = benches.configured("dtoverlay=seglcd-4digit,chip=bu9796a,addr=0x3e")
HOLTEK = benches.configured("dtoverlay=seglcd-spi,chip=ht1621")
ON_PINS = benches.configured("dtoverlay=seglcd-ht1621-6digit,wr_pin=6")
ON_SPI_GPIO = benches.from_overlay(
    ROOT / "tests/formats/ht1621-on-spi-gpio.dts")
BARE = bench()
CASCADE = bench(glass=DEMO.glass, cascade=(1, 2))
# The simulator's own SPI controller emits no trace events for transfers.
BIT_BANGED = bench("pca8561", "spi", DEMO.glass, on_pins=True,
                   three_wire=False)
THREE_WIRES = bench("pca8551", "spi")
EMPTY = benches.declare(("", ""), [Chip("pca85276")], Glass())
DISABLED = raw('status = "disabled";')
REFUSED = raw("nxp,backplanes = <5>;")
WAITING = benches.declare(
    ('display@38 { compatible = "nxp,pca85276"; reg = <0x38>; '
     "backlight = <&driverless>; };", "",
     'driverless: backlight { compatible = "test,no-driver"; };'),
    [Chip("pca85276")], Glass())
ODD = raw(r'label = "$(reboot)\x1b[2J\n"; leds { a { reg = <0 0>; '
          r'function = "<&>\x07"; }; };')
THERMOMETER = benches.shipped("lktmzl02-thermometer")
IRREGULAR = THERMOMETER.glass
OTHER_FAMILIES = [
    benches.bench("ht1622", "gpio", panel("8.8.", start=8)),
    benches.bench("ht16c22", "i2c", panel("8.8.", start=8)),
    benches.bench("lc75823", "gpio", panel("8.8.", start=8, backplanes=3))]
TWELVE_34 = """\
│            ▄▄▄▄     ▄▄▄▄            │
│       █        █        █   █    █  │
│       █        █        █   █    █  │
│       ▄   ▄▀▀▀▀     ▀▀▀▀▄    ▀▀▀▀▄  │
│       █   █             █        █  │
│       ▀   ▀▄▄▄▄  ▄  ▄▄▄▄▀        ▀  │
"""


@pytest.mark.parametrize("which", [DEMO, *deep_only(SPI, ROHM, HOLTEK)],
                         ids=lambda each: each.model)
def test_list_and_show(rig, which):
    rig.plug(which)
    rig.echo("12.34")
    rig.set("bias", "1/2")
    listed = tool(rig, "list")
    for fact in (f"lcd: {which.chips[0].model} at {rig.name}", "bias=1/2",
                 "/dev/linedisp (main): 12.34", "lcd::battery, 0 to 4",
                 "retain_state_shutdown=0", "overflow=scroll"):
        assert fact in listed
    assert TWELVE_34 in tool(rig, "show", "/dev/linedisp")
    image = ElementTree.fromstring(tool(rig, "show", "--svg", "-"))
    assert sum(shape.get("fill") == shapes.LIT_COLOUR
               for shape in image.iter()) == len(rig.lit)
    assert "no display 'x'" in tool(rig, "show", "x", status=1)


def test_list_gives_symbols_and_marks_a_stale_reading(rig):
    rig.plug(THERMOMETER)
    rig.echo("19.5°C")
    rig.set("./timeout_ms", 1)
    until(lambda: rig.get("./expired") == "1")
    listed = tool(rig, "list")
    for fact in ("(temperature): 19.5°C (expired)\n", "timeout_ms=1",
                 "symbols: degC degF\n", "(humidity): \n"):
        assert fact in listed


def test_watch(rig):
    rig.plug(DEMO)
    with user.started(rig.machine, "show", "--watch") as (_, read):
        assert "█" not in read(lambda output: "╯" in output)
        rig.echo("12.34")
        assert TWELVE_34 in read(lambda output: "╯" in output)
        rig.set("enable", 0)
        assert "█" not in read(lambda output: "╯" in output)


def test_a_glass_with_no_description_is_drawn_as_dots(rig):
    rig.plug(BARE)
    rig.set("segments", "1,6")
    rows = tool(rig, "show").splitlines()[1:5]
    assert [row.find("●") for row in rows] == [-1, 3, 5, -1]


@pytest.mark.slow
def test_labels_are_only_text(rig):
    rig.plug(ODD)
    for command in ("list", "show"):
        output = tool(rig, command)
        assert "$(reboot)?[2J?" in output and "<&>?" in output
    ElementTree.fromstring(tool(rig, "show", "--svg", "-"))


def test_a_via_that_gives_no_shell():
    for via, said in (("true", "got no shell"), ("/no/such", "cannot run")):
        done = subprocess.run([*user.TOOL, "list", "--via", via], text=True,
                              capture_output=True)
        assert done.returncode == 1 and said in done.stderr


@pytest.mark.slow
@pytest.mark.deep_only
def test_doctor_before_the_driver_binds(rig):
    for which, chips, said in (
            (EMPTY, None, "overlay is not applied"),
            (DISABLED, None, "did not create a device for it"),
            (REFUSED, None, "nxp,backplanes <5> is not 1 to 4"),
            (DEMO, [], "no answer at address 0x38"),
            (DEMO, [Chip("pca85276", subaddress=1)], "A0 to A2")):
        rig.plug(which, chips=chips, bound=False)
        # The other benches are in this board's tree too, but not plugged in.
        rig.sh("mount -t tmpfs none /sys/firmware/devicetree/base/benches"
               if which is EMPTY else "true")
        output = tool(rig, "doctor", status=1)
        rig.sh("umount /sys/firmware/devicetree/base/benches", None)
        assert said in output

    rig.sh("rmmod pca8551_spi; echo 12.34 > /dev/linedisp")
    try:
        rig.plug(SPI, bound=False)
        output = tool(rig, "doctor", status=1)
    finally:
        rig.sh("rm /dev/linedisp")
        rig.load()
    assert "modprobe pca8551-spi" in output
    assert "/dev/linedisp is a regular file" in output


@pytest.mark.slow
def test_doctor_does_not_blame_an_earlier_probe(rig):
    rig.plug(DEMO, "present 0 0", bound=False)
    rig.do("present 0 1")
    rig.bind()
    rig.unbind()
    output = tool(rig, "doctor", status=1)
    assert "shows no failed probe" in output and "no answer" not in output
    rig.sh(re.search("echo .*", output)[0])
    assert rig.bound


@pytest.mark.slow
@pytest.mark.deep_only
def test_doctor_tells_a_failed_probe_from_a_failed_update(rig):
    rig.plug(DEMO)
    disconnect_chip(rig)
    rig.unbind()
    assert "shows no failed probe" in tool(rig, "doctor", status=1)
    rig.do("present 0 1")
    rig.fail(skip=2, count=FOREVER)
    with fails(errno.ETIMEDOUT, errno.ENODEV):
        rig.bind()
    assert re.search("last probe failed: transfer failed: -(ETIMEDOUT|110)",
                     tool(rig, "doctor", status=1))


@pytest.mark.slow
@pytest.mark.deep_only
def test_doctor_sees_a_deferred_probe_behind_an_old_error(rig):
    rig.plug(REFUSED, bound=False)
    rig.plug(WAITING, bound=False)
    output = tool(rig, "doctor", status=1)
    assert "probe is deferred" in output and "backplanes" not in output


@pytest.mark.slow
@pytest.mark.deep_only
def test_doctor_ignores_another_device_that_wanted_three_wires(rig):
    rig.plug(THREE_WIRES, "no-3wire", bound=False)
    rig.plug(EMPTY, bound=False)
    rig.sh("mount -t tmpfs none /sys/firmware/devicetree/base/benches")
    try:
        assert "overlay is not applied" in tool(rig, "doctor", status=1)
    finally:
        rig.sh("umount /sys/firmware/devicetree/base/benches")


@pytest.mark.slow
@pytest.mark.deep_only
@pytest.mark.parametrize("which, module", [(ROHM, "bu9796-i2c"),
                                           (ON_PINS, "ht1621")])
def test_doctor_names_another_familys_module(rig, which, module):
    rig.sh(f"rmmod {module}")
    try:
        rig.plug(which, bound=False)
        assert f"'modprobe {module}'" in tool(rig, "doctor", status=1)
    finally:
        rig.load()


@pytest.mark.slow
def test_doctor_on_an_spi_controller_with_no_third_wire(rig):
    rig.plug(THREE_WIRES, "no-3wire", bound=False)
    assert "Leave three_wire out" in tool(rig, "doctor", status=1)
    for which in (SPI, DEMO):
        rig.plug(which, "no-3wire")
        assert "Nothing is wrong" in tool(rig, "doctor")


@pytest.mark.quiet
def test_doctor_on_a_bound_display(rig):
    rig.plug(DEMO)
    assert "Nothing is wrong" in tool(rig, "doctor")
    rig.set("mux", 2)
    rig.set("enable", 0)
    output = tool(rig, "doctor", status=1)
    for said in ("display is disabled", "mux is 1:2, but the glass uses 4",
                 "Note: 1-0038: the health check is off"):
        assert said in output


@pytest.mark.slow
def test_doctor_finds_what_hides_the_text(rig):
    rig.plug(THERMOMETER)
    rig.echo("19.5°C")
    rig.set("./timeout_ms", 1)
    until(lambda: rig.get("./expired") == "1")
    rig.open("/dev/linedisp1").write("\033[?1049h88\n")
    rig.set("segments", "all")
    output = tool(rig, "doctor", status=1)
    for said in ("segments is set to 'all'",
                 "/dev/linedisp (temperature) has expired",
                 "a notice covers /dev/linedisp1 (humidity)"):
        assert said in output
    assert output.count("expired") == output.count("notice covers") == 1

    # The commands that it suggests must work.
    for command in re.findall(r": (echo .*)", output):
        rig.sh(command)
    rig.files[-1].close()
    rig.settles(reference.still(IRREGULAR.lines[0], "19.5°C"))
    assert "Nothing is wrong" in tool(rig, "doctor")


@pytest.mark.slow
@pytest.mark.deep_only
def test_doctor_allows_segments_that_cover_nothing(rig):
    rig.plug(DEMO)
    rig.set("segments", 100)
    assert "Nothing is wrong" in tool(rig, "doctor")
    rig.set("segments", "1-2,100")
    assert "text or LEDs lit: 1-2\n" in tool(rig, "doctor", status=1)
    rig.plug(BARE)
    rig.set("segments", "all")
    assert "segments is set to 'all'" in tool(rig, "doctor", status=1)


def disconnect_chip(rig):
    """Take the chip off the bus, and write a text that cannot reach it."""
    rig.do("present 0 0")
    with fails(errno.ENXIO):
        rig.echo("12.34")


def reconnect_chip(rig):
    """Put the chip back, and wait until the driver has sent it the text."""
    rig.do("present 0 1")
    rig.settles(reference.still(DEMO.glass.lines[0], "12.34"))
    # Reading this file waits for the end of the update.
    rig.get("frame")


@pytest.mark.slow
def test_doctor_tells_a_dead_chip_from_an_earlier_glitch(rig):
    rig.plug(DEMO)
    disconnect_chip(rig)
    assert "not reaching the chip (transfer failed: -ENXIO)" in tool(
        rig, "doctor", status=1)
    reconnect_chip(rig)
    output = tool(rig, "doctor")
    assert "Nothing is wrong" in output and "ENXIO" not in output
    assert re.search("Note: .*bus errors: .* last update succeeded", output)


@pytest.mark.parametrize("options", [
    "", *deep_only("--text", "--json", "--svg -")])
def test_show_says_that_the_picture_has_not_reached_the_chip(rig, options):
    rig.plug(DEMO)
    disconnect_chip(rig)
    assert "has not reached the chip" in tool(rig, "show", *options.split(),
                                              status=1)


@pytest.mark.slow
@pytest.mark.deep_only
def test_watch_warns_only_during_an_outage(rig):
    rig.plug(DEMO)
    with user.started(rig.machine, "show", "--watch") as (_, read):
        assert "Warning" not in read(lambda output: "╯" in output)
        disconnect_chip(rig)
        assert TWELVE_34 in read(lambda output: "out why\n" in output)
        reconnect_chip(rig)
        output = read(lambda output: "╯" in output)
        assert TWELVE_34 in output and "Warning" not in output


@pytest.mark.slow
@pytest.mark.deep_only
def test_doctor_names_the_dead_chip_of_a_cascade(rig):
    rig.plug(CASCADE)
    rig.do("present 1 0")
    rig.set("refresh_ms", 100)
    until(lambda: rig.get("bus_errors") == "1")
    assert "no chip takes data at subaddress 2" in tool(rig, "doctor",
                                                        status=1)


@pytest.mark.slow
@pytest.mark.deep_only
def test_the_tool_works_with_a_driver_that_lacks_the_newer_files(rig):
    rig.plug(DEMO)
    files = f"{rig.path}/bus_ok {rig.path}/misc/linedisp/notice"
    rig.sh(f"for f in {files}; do mount --bind /dev/null $f; done")
    try:
        output = tool(rig, "doctor")
        assert "Nothing is wrong" in output and "driver is too old" in output
        disconnect_chip(rig)
        assert "bus errors: " in tool(rig, "doctor", status=1)
        reconnect_chip(rig)
        assert TWELVE_34 in tool(rig, "show")
        assert "bus_ok" not in tool(rig, "list")
    finally:
        rig.sh(f"umount {files}")


@pytest.mark.slow
@pytest.mark.quiet
def test_the_report_has_what_a_maintainer_needs(rig, kernel):
    rig.plug(DEMO)
    disconnect_chip(rig)
    report = tool(rig, "doctor", "--report", status=1)
    assert report.startswith(f"```\nseglcd {VERSION}")
    assert report.count("```") == 2 and report.endswith("```\n")
    for fact in (kernel.release, "board: linux,dummy-virt", "pca85276 at 1-00",
                 "bus: seglcd-sim", "bus_ok: 0", "mux: 1:4", "'12.34'",
                 'compatible = "nxp,pca85276";', "point = <3 0>; reg = <0>;"):
        assert fact in report
    assert re.search("bus_errors: [1-9]", report)
    assert re.search("modules: seglcd .*pca85276", report)
    assert "pca85276 1-0038: " in report.partition("log:")[2]


@pytest.mark.slow
@pytest.mark.deep_only
def test_the_report_has_the_version_of_the_loaded_driver(rig):
    """The loaded driver may be another release than the tool."""
    def reported():
        return re.search("(?m)^driver: (.*)",
                         tool(rig, "doctor", "--report"))[1]

    rig.plug(DEMO)
    rig.sh("mount -t tmpfs none /sys/module")
    try:
        assert reported() == "not loaded"
        rig.sh("mkdir -p /sys/module/seglcd/holders")
        assert reported() == "loaded, but too old to report its version"
        rig.sh("echo 9.8.7 > /sys/module/seglcd/version")
        assert reported() == "9.8.7"
    finally:
        rig.sh("umount /sys/module")


@pytest.mark.slow
def test_the_report_of_a_display_that_was_refused(rig):
    rig.plug(REFUSED, bound=False)
    head, _, log = tool(rig, "doctor", "--report", status=1).partition("log:")
    assert "not bound" in head and "nxp,backplanes = <5>;" in head
    assert "nxp,backplanes <5> is not 1 to 4" in log


def shows_12_34(kernel, overlay, glass, scratch):
    """Boot with a new overlay, and look at the real glass."""
    assert not schema.complaints([overlay], scratch)
    made = benches.from_overlay(overlay)
    assert user.wiring(made.glass) == user.wiring(glass)
    with boot(kernel, [made]) as rig:
        rig.plug(made)
        rig.echo("12.34")
        assert rig.lit == reference.still(glass.lines[0], "12.34")


@pytest.mark.slow
@pytest.mark.deep_only
def test_from_an_unmapped_glass_to_text(rig, kernel, tmp_path):
    glass = panel("8." * 7 + "8", start=8)
    rig.plug(BARE)
    status, answers, _ = user.map_glass(rig, glass, tmp_path / "new.dts")
    assert status == 0 and answers <= 40 + 14 and not rig.lit
    shows_12_34(kernel, tmp_path / "new.dts", glass, tmp_path)


@pytest.mark.slow
@pytest.mark.deep_only
@pytest.mark.parametrize("which", [ROHM, ON_PINS], ids=lambda each: each.model)
def test_mapping_keeps_the_chip_and_its_pins(rig, kernel, tmp_path, which):
    glass = panel("8.8.8.8", start=8)
    rig.plug(which)
    assert "Nothing is wrong" in tool(rig, "doctor")
    assert user.map_glass(rig, glass, tmp_path / "new.dts")[0] == 0
    assert benches.from_overlay(tmp_path / "new.dts").chips == which.chips
    shows_12_34(kernel, tmp_path / "new.dts", glass, tmp_path)


@pytest.mark.slow
@pytest.mark.deep_only
@pytest.mark.parametrize("which", OTHER_FAMILIES, ids=lambda each: each.model)
def test_mapping_on_the_other_families(rig, tmp_path, which):
    rig.plug(which)
    assert user.map_glass(rig, which.glass, tmp_path / "new.dts")[0] == 0
    mapped = benches.from_overlay(tmp_path / "new.dts")
    assert mapped.chips == which.chips
    assert user.wiring(mapped.glass) == user.wiring(which.glass)


@pytest.mark.slow
@pytest.mark.parametrize("which", [DEMO, ON_PINS], ids=["i2c", "pins"])
def test_show_starts_few_processes_for_any_glass(rig, which):
    def started():
        return int(re.search(r"processes (\d+)", rig.get("/proc/stat"))[1])

    rig.plug(which)
    rig.echo("12.34")
    before = started()
    tool(rig, "show")
    assert started() - before <= 30
    assert re.search(r'main: " *12.34 *"', tool(rig, "show", "--text"))


@pytest.mark.slow
def test_list_and_show_on_three_pins(rig):
    rig.plug(ON_PINS)
    rig.echo("12.34")
    assert f"lcd: ht1621 at {rig.name}" in tool(rig, "list")
    assert TWELVE_34.splitlines()[-1].strip("│ ") in tool(rig, "show")


@pytest.mark.slow
@pytest.mark.deep_only
def test_doctor_and_map_take_an_ht1621_off_spi_gpio(rig, tmp_path):
    rig.plug(ON_SPI_GPIO)
    assert "pulses are too short" in tool(rig, "doctor", status=1)
    assert user.map_glass(rig, panel("8.8"), tmp_path / "new.dts")[0] == 0
    made = benches.from_overlay(tmp_path / "new.dts")
    assert made.node and made.chips == ON_SPI_GPIO.chips
    rig.unbind()
    rig.pardon("WR is high")


@pytest.mark.slow
@pytest.mark.deep_only
def test_from_a_pin_table_to_text(kernel, tmp_path):
    subprocess.run([*user.TOOL, "overlay", "--chip", "pca8561", "--bus", "spi",
                    ROOT / "Documentation/examples/pin-table.csv", "--wiring",
                    "5-14=0-9", "-o", tmp_path / "new.dts"], check=True)
    shows_12_34(kernel, tmp_path / "new.dts", DEMO.glass, tmp_path)


@pytest.mark.slow
@pytest.mark.deep_only
def test_a_glass_that_is_mounted_upside_down(rig, kernel, tmp_path):
    rig.plug(BARE)
    status, _, _ = user.map_glass(rig, DEMO.glass, tmp_path / "new.dts",
                                  options=["--upside-down"])
    made = benches.from_overlay(tmp_path / "new.dts")
    with boot(kernel, [made]) as turned:
        turned.plug(made)
        turned.echo("62:09")
        assert status == 0
        assert turned.lit == reference.still(DEMO.glass.lines[0], "60:29")


@pytest.mark.slow
@pytest.mark.deep_only
def test_a_table_is_proved_on_the_glass(rig, tmp_path):
    def differing():
        """The drawing is that of the table, as the answers have mended it."""
        journal = Journal(tmp_path / "new.map.json", DisplayDevice(rig.path,
                                                                   "pca85276"))
        now = Session(journal,
                      WiringMistakes(read.labels_by_element, read.layout,
                                     journal.elements,
                                     4))
        return " ".join(map(str, visible_parts(now.wiring, rig.lit)
                            ^ visible_parts(parts_of(DEMO.glass), rig.lit)))

    table = ROOT / "Documentation/examples/pin-table.csv"
    pins = stage5_glass.load_pins(table.read_bytes(), None, "")
    read = stage5_glass.convert(pins, Hints(40, "5-14=1-10", "3-0"))
    rig.plug(BARE)
    status, answers, said = user.map_glass(
        rig, DEMO.glass, tmp_path / "new.dts", differing=differing,
        options=("--table", table, "--wiring", "5-14=1-10", "--coms", "3-0"))
    # Finding both faults takes no more than the proof that follows.
    assert status == 0 and answers <= 2 * 14
    assert ("the COMs are reversed; the pins are shifted by -1 SEG outputs"
            in said)
    assert "and verified on the glass" in (tmp_path / "new.dts").read_text()
    rig.echo("12.34")
    assert rig.lit == reference.still(DEMO.glass.lines[0], "12.34")


@pytest.mark.slow
def test_no_answer_is_taken_while_another_program_has_the_glass(rig, tmp_path):
    def meddle(count):
        if count == 2:
            frames.append(rig.lit)
            rig.echo("8.8.8.8")
            return "y"
        frames.append(rig.lit)
        return "quit" if count == 3 else None

    frames = []
    rig.plug(DEMO)
    _, _, said = user.map_glass(rig, DEMO.glass, tmp_path / "new.dts", meddle)
    assert "because another program wrote '8.8.8.8' to /dev/linedisp" in said
    assert "[3]" not in said and frames[1] == frames[2]
    assert rig.lit == reference.still(DEMO.glass.lines[0], "8.8.8.8")


@pytest.mark.slow
def test_map_restores_the_display_when_it_is_terminated(rig, tmp_path):
    rig.plug(DEMO)
    rig.echo("12.34")
    before = rig.lit
    with user.started(rig.machine, "map", "-o",
                      tmp_path / "new.dts") as (process, read):
        read()
        assert rig.lit != before
        process.terminate()
        read()
    assert rig.lit == before


@pytest.mark.slow
@pytest.mark.deep_only
def test_nor_while_a_notice_covers_it(rig, tmp_path):
    def meddle(count):
        if count == 2:
            rig.open().write("\033[?1049h8888\n")
        return {2: "y", 3: "quit"}.get(count)

    rig.plug(DEMO)
    _, _, said = user.map_glass(rig, DEMO.glass, tmp_path / "new.dts", meddle)
    assert "is showing a notice" in said and "[3]" not in said


@pytest.mark.slow
@pytest.mark.deep_only
def test_an_irregular_glass_with_a_slip_and_a_break(rig, tmp_path):
    rig.plug(DEMO)
    rig.echo("it's")
    rig.set("blink", 1)
    rig.set("leds/lcd::battery/brightness", 2)
    rig.settles(reference.still(DEMO.glass.lines[0], "it's") | {32, 33})
    before = rig.state().glass

    slips = {3: "2a", 4: "undo", 5: "1q", 12: "quit"}
    output = tmp_path / "new.dts"
    status, _, said = user.map_glass(rig, IRREGULAR, output, slips.get)
    assert status == 1 and "known part" in said and not output.exists()
    until(lambda: rig.state().glass == before)

    status, _, said = user.map_glass(rig, IRREGULAR, output)
    assert status == 0 and "[9] " in said and "[1] " not in said
    assert user.wiring(benches.from_overlay(output).glass) \
        == user.wiring(IRREGULAR)


def test_the_examples(rig):
    line = rig.plug(DEMO).lines[0]
    rig.sh("battery 50")
    rig.settles({32, 33})
    rig.sh("battery 5")
    rig.mark()
    until(lambda: rig.frames().count({32}) and set() in rig.frames())
    rig.sh("battery 100; echo 0 > /sys/class/leds/lcd::battery/brightness")

    for example, texts in (
            ("date -s 09:41; clock", ["09:41", "0941"]),
            ("thermometer", ["22°C"]),
            ("echo -4960 >/tmp/t; thermometer /tmp/t", ["-5°C"])):
        rig.mark()
        rig.sh(f"({example}) >/dev/null 2>&1 &")
        wanted = [reference.still(line, text) for text in texts]
        until(lambda: all(lit in rig.frames() for lit in wanted))
        rig.sh("killall -9 clock seglcd-feed sleep", None)
    assert "not a device" in rig.sh("clock /dev/linedisp9", 1)


def traced(rig, heading):
    """Run the guide's commands for one bus, and return the trace."""
    def run(title):
        text = manual.section("troubleshooting.md", title)
        return rig.sh("set -e\n" + re.search("(?s)```sh\n(.*?)```", text)[1])

    rig.mark()
    try:
        return run(heading)
    finally:
        run("Stopping")


@pytest.mark.slow
@pytest.mark.deep_only
@pytest.mark.quiet
@pytest.mark.parametrize("which, heading, event", [
    (DEMO, "I²C", r"i2c_write: i2c-1 #0 a=038 .* \[(.*)\]"),
    (BIT_BANGED, "SPI", r"spi_transfer_start: spi0.0 .* tx=\[(.*?)\]")],
    ids=["i2c", "spi"])
def test_the_guide_traces_the_bytes_that_the_chip_gets(rig, which, heading,
                                                       event):
    rig.plug(which)
    trace = traced(rig, heading)
    sent = [bytes.fromhex(data.replace("-", ""))
            for data in re.findall(event, trace)]
    assert sent and sent == [each.data for each in rig.transfers()]


@pytest.mark.slow
@pytest.mark.deep_only
@pytest.mark.quiet
def test_the_guide_traces_gpio_pins(rig):
    rig.plug(ON_PINS)
    trace = traced(rig, "GPIO pins")
    assert len(set(re.findall(r"gpio_value: (\d+) set", trace))) == 3
