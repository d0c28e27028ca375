# SPDX-License-Identifier: GPL-2.0-only
"""Say why nothing shows, and what to do about it."""

import re
from typing import Iterator, NamedTuple, Sequence

from ..model.chips import COMPATIBLES, FAMILIES
from ..model.glass import format_list
from . import install_status, persistence
from .display import NO_TEXT_ENGINE, Board, DisplayDevice

SPI_3WIRE = 0x10
LOG_PATTERN = (f"({'|'.join(FAMILIES)})[ :]|seglcd|spi.gpio|"
               "unsupported mode bits")
LOOK_AROUND = """
for f in /dev/linedisp*; do [ -f "$f" ] && echo "plain $f"; done
for d in /sys/bus/i2c/drivers/* /sys/bus/spi/drivers/* \\
    /sys/bus/platform/drivers/*; do
    echo "driver $d"
done
for f in /sys/firmware/devicetree/base/__symbols__/i2c* \\
    /sys/firmware/devicetree/base/__symbols__/spi*; do
    [ -e "$f" ] && echo "label ${f##*/}"
done
[ -d /sys/firmware/devicetree/base ] && echo "has a tree"
for d in /sys/bus/i2c/devices/i2c-* /sys/class/spi_master/*; do
    [ -d "$d" ] && echo "has a bus"
done
sed 's/^/deferred /' /sys/kernel/debug/devices_deferred 2>/dev/null
dmesg 2>/dev/null | grep -E 'PATTERN'
true
""".replace("PATTERN", LOG_PATTERN)
# Nodes that the kernel has, but made no device of
FIND_NODES = ("find /sys/firmware/devicetree/base/ -name compatible -exec "
              f"grep -lE '{'|'.join(COMPATIBLES)}' {{}} + 2>/dev/null; true")
# How the driver logs a failed update, as in "transfer failed: -ETIMEDOUT"
UPDATE_FAILED = re.compile(r".*: -\w+")


class Finding(NamedTuple):
    """What is wrong, and the way out."""

    fault: str
    advice: str


class Note(Finding):
    """Something that the user should know, but that is not a fault now."""


def messages(display: DisplayDevice, facts: str) -> list[str]:
    """Return the kernel log's messages about a device, oldest first."""
    name = re.escape(display.name)
    # Older kernels report a failed probe as "DRIVER: probe of NAME failed".
    return re.findall(rf"(?: {name}: |: (?=probe of {name} ))(.*)", facts)


def probe_failure(log: Sequence[str]) -> str:
    """Return why the latest probe failed, or "" if the log does not show it.

    The log also has warnings, and errors from earlier probes and from times
    when the driver was bound. None of those is a reason. The kernel confirms
    a failed probe with a message of its own, unless the error is ENXIO or
    ENODEV, as it is for an absent chip.
    """
    reason = last_error = ""
    for message in log:
        if message in ("driver unbound", "bus recovered"):
            reason = last_error = ""
        elif found := re.fullmatch(r"probe .* failed with (.*)", message):
            reason, last_error = last_error or found[1], ""
        elif found := re.fullmatch(r"error -\w+: (.*)", message):
            reason = last_error = found[1]
        elif UPDATE_FAILED.fullmatch(message):
            last_error = message
            reason = message if message.startswith("no chip") else ""
    return reason


def no_device(board: Board, facts: str) -> Finding:
    """No device has one of our chips."""
    if "has a tree\n" not in facts:
        return Finding(
            "no glass is attached, and this machine has no device tree",
            "Run 'sudo seglcd attach' with an overlay. It lists the buses.")
    nodes = re.findall(r"/base/*(/.*)/compatible", board.run(FIND_NODES))
    if nodes:
        return Finding(
            f"the device tree has {nodes[0]}, but it did not become a device",
            'Its status and its bus\'s must be "okay", and the bus needs its '
            "driver, such as the module spi-gpio. Nothing else may have the "
            "address, chip select or pins.")
    advice = ("Run 'sudo seglcd install' with the overlay's source, and "
              "reboot. In config.txt, the chip is given as in "
              "dtoverlay=seglcd-bare,chip=pca85276.")
    if "label i2c_arm\n" not in facts or "label spi0\n" not in facts:
        advice += (" This device tree lacks the label i2c_arm or spi0, which "
                   "the overlays name; install's --target names another bus.")
    if "has a bus\n" in facts:
        advice += (" On a bus that is already on, 'sudo seglcd attach' needs "
                   "no reboot, and with --keep, no boot loader.")
    return Finding("the overlay is not applied: no device has a segment LCD "
                   "controller", advice)


def three_wires_refused(board: Board, facts: str) -> bool:
    """Whether the SPI core has refused a display that has spi-3wire.

    The log does not say whose device was refused, so check the tree as well.
    """
    refused = any(int(bits, 16) & SPI_3WIRE for bits in re.findall(
        r"setup: unsupported mode bits (\w+)", facts))
    return refused and "spi-3wire" in board.run(
        f'for f in $({FIND_NODES}); do ls "${{f%/*}}"; done')


def not_bound(display: DisplayDevice, facts: str) -> Finding:
    """The device is there, but the driver does not have it."""
    module = display.chip.module(display.bus)
    if f"driver {display.driver}\n" not in facts:
        return Finding(
            f"module {module} is not loaded",
            f"Run 'modprobe {module}'. If it is not found, install seglcd for "
            "this kernel: 'sudo make dkms-install' names any headers that are "
            "missing, and 'dkms status' shows what was built.")

    again = f"echo {display.name} > {display.driver}/bind"
    deferred = re.search(rf"(?m)^deferred {re.escape(display.name)}(\t.*)?$",
                         facts)
    if deferred:
        cause = (deferred[1] or "").strip()
        return Finding(
            "probe is deferred" + (f": {cause}" if cause else ""),
            "The device is waiting for a supply, clock, GPIO or backlight. "
            "Load the driver that provides it.")

    reason = probe_failure(messages(display, facts))
    if "no chip answers" in reason:
        where = (f"at address {display.address:#04x}"
                 if display.bus == "i2c" else "on SPI")
        return Finding(
            f"no answer {where} when the driver last probed",
            "Check power, wiring, pull-ups and the address pins ('i2cdetect' "
            f"lists what answers). Then probe again: {again}")
    if "subaddress" in reason and "no chip" in reason:
        return Finding(
            f"probe refused: {reason}",
            "Make nxp,subaddresses match the chips' A0 to A2 pins.")
    if UPDATE_FAILED.fullmatch(reason) or reason.startswith("error -"):
        return Finding(
            f"the last probe failed: {reason}",
            f"Check power and wiring. Then probe again: {again}")
    if reason:
        return Finding(
            f"probe refused: {reason}",
            "Correct that in the overlay, and reboot."
            if display.tree_node.properties and not display.description else
            "Correct that, and run 'sudo seglcd attach' with the overlay.")
    if display.fields.get("how") == "gpio":
        return Finding("its GPIO controller has gone",
                       "Plug it in, and attach the glass again.")
    return Finding(
        "the driver is loaded but not bound, and the log shows no failed "
        "probe",
        "It may have been unbound by hand, or a supply, clock or GPIO may "
        "lack its driver. If you cannot read dmesg, run this as root. To bind "
        f"it: {again}")


def outage(display: DisplayDevice, facts: str) -> Finding:
    """Describe the failure of the last update. The log only adds detail."""
    latest = next(reversed(messages(display, facts)), "")
    detail = f" ({latest})" if UPDATE_FAILED.fullmatch(latest) else ""
    if "cannot enable supplies" in detail:
        advice = "Check the regulators and the clock in the device tree."
    elif "subaddress" in detail:
        advice = "Check that chip's power, wiring and A0 to A2 pins."
    else:
        advice = "Check the chip's power, the wiring and the pull-ups."
    return Finding(f"updates are not reaching the chip{detail}",
                   f"{advice} The driver retries by itself.")


def bus_findings(display: DisplayDevice, facts: str) -> Iterator[Finding]:
    """Tell a chip that is failing now from one that has failed earlier."""
    errors = display.files["bus_errors"]
    if_rising = ("If the count goes on rising, check wiring, pull-ups and "
                 "supply, and try a slower bus.")
    if display.failing:
        yield outage(display, facts)
        return

    if "bus_ok" not in display.files:
        yield Note(
            "the loaded driver is too old to report notices, or whether the "
            "chip answers now", "Install this version's driver, and reboot.")
        if errors != "0":
            yield Finding(f"bus errors: {errors} since probe", if_rising)
    elif errors != "0":
        yield Note(f"bus errors: {errors} since probe, but the last update "
                   "succeeded", if_rising)
    if display.files["refresh_ms"] == "0":
        yield Note(
            "the health check is off, so a chip that has failed since the "
            "last update goes unnoticed",
            f"To turn it on: echo 10000 > {display.path}/refresh_ms")


def hidden_text(display: DisplayDevice) -> Iterator[Finding]:
    """Find what is shown in place of the text that programs write."""
    # Lighting elements that no line or LED uses is what "segments" is for.
    forced = display.elements("segments")
    clear = f"To clear it: echo > {display.path}/segments"
    if display.is_taken_over:
        clear = ("'seglcd map' or 'seglcd web' is showing a test pattern. If "
                 "that program was killed, run 'seglcd map' and quit it, "
                 "which restores the display.")
    if len(forced) == display.elements_per_output * display.outputs:
        yield Finding("segments is set to 'all', which lights every element",
                      clear)
    elif covered := forced.intersection(display.glass.elements()):
        yield Finding("segments keeps elements of the text or LEDs lit: "
                      + format_list(covered), clear)

    for name in display.devices:
        line = f"/dev/{name} ({display.labels[name]})"
        if display.files.get(f"{name}/notice") == "1":
            yield Finding(
                f"a notice covers {line}, so other programs' text is hidden",
                "The notice ends when its program closes the device. "
                f"'sudo fuser -v /dev/{name}' lists the programs that have it "
                "open.")
        if display.files.get(f"{name}/expired") == "1":
            timeout = display.files[f"{name}/timeout_ms"]
            yield Finding(
                f"the text of {line} has expired and is replaced by dashes: "
                f"nothing was written for {timeout} ms",
                "Check that the program that writes it is running. To turn "
                f"the timeout off: echo 0 > /sys/class/misc/{name}/timeout_ms")


def not_showing(display: DisplayDevice, facts: str) -> Iterator[Finding]:
    """The driver has the device."""
    files, glass = display.files, display.glass
    yield from bus_findings(display, facts)
    if "gpio" in display.chip.buses \
            and display.bus_node.string("compatible") == "spi-gpio":
        yield Finding(
            "it is on spi-gpio, whose clock pulses are too short for this "
            "chip", "Install the shipped overlay again, or make yours again "
            "with --gpios or 'seglcd map'. Then reboot.")
    if files["enable"] == "0":
        yield Finding("the display is disabled",
                      f"echo 1 > {display.path}/enable")
    yield from hidden_text(display)
    if display.message_files:
        yield Note(
            f"there is no /dev/linedisp, because {NO_TEXT_ENGINE}",
            f"Write text to {display.message_files[0]}. seglcd-feed and "
            "'seglcd map' need the text engine.")
    if display.backplanes < glass.backplanes:
        yield Finding(
            f"mux is {files['mux']}, but the glass uses {glass.backplanes} "
            "backplanes", f"echo {glass.backplanes} > {display.path}/mux")
    if not glass.lines and not glass.leds and not files.get("frame", "long"):
        from_tree = display.tree_node.properties and not display.description
        yield Finding(
            "the device tree describes no glass" if from_tree
            else "no glass is attached to the chip",
            "Make an overlay with 'seglcd map' or 'seglcd overlay'. "
            "'sudo seglcd attach' uses one at once.")


def not_attached(board: Board, displays: Sequence[DisplayDevice]
                 ) -> Iterator[Finding]:
    """The displays that are kept, but are not there."""
    there = {each.fields.get("key") for each in displays}
    for fields in persistence.kept(board):
        if fields["key"] not in there:
            yield Finding(
                f"{fields['label']} is kept for the bus {fields['name']}, but "
                "is not attached",
                "Plug that bus in. If it is there, "
                f"'sudo {persistence.FOLDER}/attach kept' tries again, and "
                "says what is in the way.")


def examine(board: Board) -> Iterator[Finding]:
    """Yield all that is wrong on a board, and any notes."""
    facts = board.run(LOOK_AROUND)
    for path in re.findall(r"^plain (.*)", facts, re.MULTILINE):
        yield Finding(
            f"{path} is a plain file, left by a write before the driver came",
            f"Run 'rm {path}', then reboot or bind the driver again.")

    displays = board.displays()
    lost = [*(Finding(*each) for each in install_status.missing(board)),
            *not_attached(board, displays)]
    yield from lost
    if not displays and three_wires_refused(board, facts):
        yield Finding(
            "the SPI controller cannot do three wires, so there is no device",
            "Leave three_wire out of config.txt, or spi-3wire out of the "
            "overlay, and reboot. The display works without it.")
    elif not displays and not lost:
        yield no_device(board, facts)
    for display in displays:
        for each in (not_showing(display, facts) if display.bound
                     else [not_bound(display, facts)]):
            yield type(each)(f"{display.name}: {each.fault}", each.advice)
