# SPDX-License-Identifier: GPL-2.0-only
"""Implement "seglcd doctor": find out why a display does not work.

examine() reads sysfs, the device tree and the kernel log of the board, which
is the Linux system that has the display. It reports each fault together with
advice. It changes nothing. Documentation/troubleshooting.md lists the faults.

Terms in this file:

- The glass is the LCD panel. An element is one area of it that can be lit.
- The wiring of a glass comes from the device tree, or from a description,
  which is text that "seglcd attach" writes to configfs.
- An update is the driver's transfer of new contents or settings to the chip.
- The health check is the driver's periodic check or refresh of the chip.
- A subaddress tells apart several chips that share one I2C address.
"""

import re
from typing import Iterator, NamedTuple, Sequence

from ..model.chips import COMPATIBLES, DRIVERS
from ..model.glass import format_list
from . import install_status, persistence
from .display import NO_TEXT_ENGINE, Board, DisplayDevice

# The kernel's SPI mode bit for a single, bidirectional data line
SPI_3WIRE = 0x10

# This pattern selects the relevant lines of the kernel log. They come from the
# chip drivers (as in "pca85276 1-0038: ..."), the seglcd core, spi-gpio, and
# the SPI core.
LOG_PATTERN = (f"({'|'.join(DRIVERS)})[ :]|seglcd|spi.gpio|"
               "unsupported mode bits")

# This script collects information about the whole board. The functions below
# receive its output as the argument `system_info`. It prints these rows:
#
#   regular-file PATH       A /dev/linedisp* that is not a device node
#   driver PATH             The sysfs directory of a loaded driver
#   label NAME              A device-tree label that starts with i2c or spi
#   has-device-tree         The board has a device tree.
#   has-bus                 The board has an I2C adapter or an SPI controller.
#   deferred DEVICE REASON  A device whose probe is deferred
#
# The kernel log lines that match LOG_PATTERN come last.
SYSTEM_INFO_SCRIPT = """
for file in /dev/linedisp*; do
    [ -f "$file" ] && echo "regular-file $file"
done
for driver in /sys/bus/i2c/drivers/* /sys/bus/spi/drivers/* \\
    /sys/bus/platform/drivers/*; do
    echo "driver $driver"
done
tree=/sys/firmware/devicetree/base
for label in $tree/__symbols__/i2c* $tree/__symbols__/spi*; do
    [ -e "$label" ] && echo "label ${label##*/}"
done
[ -d $tree ] && echo has-device-tree
for bus in /sys/bus/i2c/devices/i2c-* /sys/class/spi_master/*; do
    [ -d "$bus" ] && echo has-bus
done
sed 's/^/deferred /' /sys/kernel/debug/devices_deferred 2>/dev/null
dmesg 2>/dev/null | grep -E '@LOG_PATTERN@'
true
""".replace("@LOG_PATTERN@", LOG_PATTERN)

# This command prints the path of each "compatible" property in the running
# device tree that names a supported chip.
FIND_COMPATIBLES_COMMAND = (
    "find /sys/firmware/devicetree/base/ -name compatible -exec "
    f"grep -lE '{'|'.join(COMPATIBLES)}' {{}} + 2>/dev/null; true")

# The next three patterns match kernel messages, without the device name.
#
# The driver could not update the chip: "transfer failed: -ETIMEDOUT"
UPDATE_FAILED = re.compile(r".*: -\w+")
# The driver called dev_err_probe(): "error -ENOENT: cannot get cs-gpios"
PROBE_ERROR = re.compile(r"error -\w+: (.*)")
# The kernel's own message: "probe with driver ht1621 failed with error -2"
PROBE_FAILED = re.compile(r"probe .* failed with (.*)")


class Finding(NamedTuple):
    """A description of a fault, and advice on how to fix the fault."""

    fault: str
    advice: str


class Note(Finding):
    """A finding that is only informative. It does not count as a fault."""


def log_messages(display: DisplayDevice, system_info: str) -> list[str]:
    """Return the kernel log's messages about a device, oldest first."""
    name = re.escape(display.name)
    # Most lines have the form "DRIVER DEVICE: MESSAGE".
    usual_prefix = f" {name}: "
    # Older kernels log a failed probe as "DRIVER: probe of DEVICE failed ...".
    old_probe_prefix = f": (?=probe of {name} )"
    return re.findall(f"(?:{usual_prefix}|{old_probe_prefix})(.*)",
                      system_info)


def probe_failure_reason(messages: Sequence[str]) -> str:
    """Return why the latest probe failed, or "" if the log does not show it.

    The log also has errors from earlier probes, and from times when the driver
    was bound. So an error counts as the reason only in these cases:

    - It comes from dev_err_probe().
    - The kernel confirms it: "transfer failed: -EIO" is followed by "probe
      with driver ... failed with error -5".
    - It starts with "no chip". A missing chip gives ENXIO or ENODEV, and the
      kernel logs no confirmation for those errors.
    """
    reason = last_error = ""
    for message in messages:
        if message in ("driver unbound", "bus recovered"):
            # The driver was bound at this point, so forget earlier errors.
            reason = last_error = ""
        elif match := PROBE_FAILED.fullmatch(message):
            # If the driver logged no error, use the kernel's "error -N".
            reason = last_error or match[1]
            last_error = ""
        elif match := PROBE_ERROR.fullmatch(message):
            reason = last_error = match[1]
        elif UPDATE_FAILED.fullmatch(message):
            last_error = message
            reason = message if message.startswith("no chip") else ""
    return reason


def diagnose_no_device(board: Board, system_info: str) -> Finding:
    """Explain why the board has no device for any supported chip."""
    if "has-device-tree\n" not in system_info:
        return Finding(
            "no display is attached, and this machine has no device tree",
            "Run 'sudo seglcd attach' with an overlay. The command lists the "
            "buses that you can use.")

    # Extract the node's path from ".../devicetree/base/NODE_PATH/compatible".
    node_paths = re.findall(r"/base/*(/.*)/compatible",
                            board.run(FIND_COMPATIBLES_COMMAND))
    if node_paths:
        return Finding(
            f"the device tree has {node_paths[0]}, but the kernel did not "
            "create a device for it",
            'Check that the node and its bus both have the status "okay". '
            "Check that the bus's driver, such as spi-gpio, is loaded. No "
            "other device may use the same address, chip select or pins.")

    advice = ("Run 'sudo seglcd install' with the overlay's source file, and "
              "reboot. If you edit config.txt by hand, name the chip like "
              "this: dtoverlay=seglcd-bare,chip=pca85276.")
    has_raspberry_pi_labels = ("label i2c_arm\n" in system_info
                               and "label spi0\n" in system_info)
    if not has_raspberry_pi_labels:
        advice += (" The shipped overlays refer to the labels i2c_arm and "
                   "spi0, and this device tree lacks at least one of them. "
                   "Use 'seglcd install --target' to select another bus.")
    if "has-bus\n" in system_info:
        advice += (" If the chip's bus is already enabled, 'sudo seglcd "
                   "attach' works without a reboot. With --keep, it also "
                   "works at every boot, without help from the boot loader.")
    return Finding("the overlay is not applied: the board has no device for a "
                   "segment LCD controller", advice)


def is_three_wire_rejected(board: Board, system_info: str) -> bool:
    """Return whether the SPI core rejected a display that has spi-3wire."""
    rejected_modes = re.findall(r"setup: unsupported mode bits (\w+)",
                                system_info)
    if not any(int(mode, 16) & SPI_3WIRE for mode in rejected_modes):
        return False
    # The log does not show whether the rejected device was a display. So list
    # the properties of the display nodes, and look for spi-3wire.
    property_names = board.run(
        f"for compatible in $({FIND_COMPATIBLES_COMMAND}); do "
        'ls "${compatible%/*}"; done')
    return "spi-3wire" in property_names


def is_wired_by_device_tree(display: DisplayDevice) -> bool:
    """Return whether the driver reads the display's device-tree node."""
    return bool(display.tree_node.properties) and not display.description


def bind_command(display: DisplayDevice) -> str:
    """Return the shell command that makes the driver probe the device."""
    return f"echo {display.name} > {display.driver_path}/bind"


def diagnose_failed_probe(display: DisplayDevice, reason: str) -> Finding:
    """Return the finding for a result of probe_failure_reason()."""
    probe_again = f"Then probe again: {bind_command(display)}"
    if "no chip answers" in reason:
        location = (f"at address {display.address:#04x}"
                    if display.bus == "i2c" else "on SPI")
        return Finding(
            f"no answer {location} when the driver last probed",
            "Check the power, wiring, pull-ups and address pins. 'i2cdetect' "
            f"lists the addresses that answer. {probe_again}")
    if "subaddress" in reason and "no chip" in reason:
        return Finding(
            f"the driver rejected the configuration: {reason}",
            "Make nxp,subaddresses match the chips' A0 to A2 pins.")
    if UPDATE_FAILED.fullmatch(reason) or reason.startswith("error -"):
        return Finding(f"the last probe failed: {reason}",
                       f"Check the power and wiring. {probe_again}")
    if is_wired_by_device_tree(display):
        advice = "Correct the overlay, and reboot."
    else:
        advice = "Correct the overlay, and run 'sudo seglcd attach' with it."
    return Finding(f"the driver rejected the configuration: {reason}", advice)


def diagnose_unbound(display: DisplayDevice, system_info: str) -> Finding:
    """Explain why the driver is not bound to a device that exists."""
    if f"driver {display.driver_path}\n" not in system_info:
        module = display.chip.module(display.bus)
        return Finding(
            f"module {module} is not loaded",
            f"Run 'modprobe {module}'. If the module is not found, install "
            "seglcd for this kernel with 'sudo make dkms-install', which "
            "reports any missing kernel headers. 'dkms status' shows what has "
            "been built.")

    # A tab and the cause may follow the device name.
    deferred = re.search(rf"(?m)^deferred {re.escape(display.name)}(\t.*)?$",
                         system_info)
    if deferred:
        cause = (deferred[1] or "").strip()
        return Finding(
            f"probe is deferred: {cause}" if cause else "probe is deferred",
            "The device is waiting for a supply, clock, GPIO or backlight. "
            "Load the driver that provides it.")

    reason = probe_failure_reason(log_messages(display, system_info))
    if reason:
        return diagnose_failed_probe(display, reason)
    # This header field shows that "seglcd attach" put the chip on GPIO pins.
    if display.header.get("how") == "gpio":
        return Finding(
            "the display's GPIO controller was removed",
            "Plug the controller in, and run 'sudo seglcd attach' again.")
    return Finding(
        "the driver is loaded but not bound, and the log shows no failed "
        "probe",
        "Someone may have unbound the driver, or the driver for a supply, "
        "clock or GPIO may be missing. If you cannot read dmesg, run 'seglcd "
        f"doctor' as root. To bind the driver: {bind_command(display)}")


def diagnose_failed_update(display: DisplayDevice,
                           system_info: str) -> Finding:
    """Describe a failed update, with the error from the log if it has one."""
    messages = log_messages(display, system_info)
    detail = ""
    if messages and UPDATE_FAILED.fullmatch(messages[-1]):
        detail = f" ({messages[-1]})"

    if "cannot enable supplies" in detail:
        advice = "Check the regulators and the clock in the device tree."
    elif "subaddress" in detail:
        advice = "Check that chip's power, wiring and A0 to A2 pins."
    else:
        advice = "Check the chip's power, the wiring and the pull-ups."
    return Finding(f"updates are not reaching the chip{detail}",
                   f"{advice} The driver retries automatically.")


def check_bus(display: DisplayDevice, system_info: str) -> Iterator[Finding]:
    """Yield findings about communication with the chip.

    A failure of the last update is a fault. Earlier errors are only a note,
    unless the driver is too old to report whether its last update succeeded.
    """
    error_count = display.files["bus_errors"]
    if display.is_failing:
        yield diagnose_failed_update(display, system_info)
        return

    error_advice = ("If the count keeps rising, check the wiring, pull-ups "
                    "and supply, and try a lower bus speed.")
    if "bus_ok" not in display.files:
        yield Note(
            "the loaded driver is too old to report notices, or whether the "
            "last update succeeded",
            "Install the driver from this version of seglcd, and reboot.")
        if error_count != "0":
            yield Finding(f"bus errors: {error_count} since probe",
                          error_advice)
    elif error_count != "0":
        yield Note(f"bus errors: {error_count} since probe, but the last "
                   "update succeeded", error_advice)

    if display.files["refresh_ms"] == "0":
        yield Note(
            "the health check is off, so the driver will not notice a failed "
            "chip until the next update",
            f"To turn it on: echo 10000 > {display.path}/refresh_ms")


def check_hidden_text(display: DisplayDevice) -> Iterator[Finding]:
    """Yield findings about anything that hides the text that programs write.

    The text can be hidden in four ways:

    - The watchdog has expired, so the driver shows the fail-safe picture.
    - The sysfs file "segments" forces elements on.
    - A program is showing a notice, which is a temporary text.
    - The text has timed out, so the driver shows dashes.
    """
    if display.watchdog_has_expired:
        yield Finding(
            "the watchdog has expired, so the display shows the fail-safe "
            "picture",
            "The application has stopped writing to watchdog_ms. Restart the "
            "application. To stop the watchdog instead, and show the last "
            "values, which may be out of date: "
            f"echo 0 > {display.path}/watchdog_ms")

    if display.is_taken_over:
        advice = ("'seglcd map' or 'seglcd web' is showing a test pattern. If "
                  "that program was killed, run 'seglcd map' and quit it, "
                  "which restores the display.")
    else:
        advice = f"To clear the file: echo > {display.path}/segments"
    forced_on = display.elements("segments")
    if len(forced_on) == display.elements_per_output * display.outputs:
        yield Finding("segments is set to 'all', which lights every element",
                      advice)
    else:
        # Report only elements of digits, symbols and icons (exposed as LEDs).
        conflicts = forced_on.intersection(display.glass.elements())
        if conflicts:
            yield Finding("the segments file keeps elements of the text or "
                          f"LEDs lit: {format_list(conflicts)}", advice)

    for name in display.line_devices:
        line_title = f"/dev/{name} ({display.labels[name]})"
        if display.files.get(f"{name}/notice") == "1":
            yield Finding(
                f"a notice covers {line_title}, so other programs' text is "
                "hidden",
                "The notice ends when the program that shows it closes the "
                f"device. 'sudo fuser -v /dev/{name}' lists the programs that "
                "have the device open.")
        if display.files.get(f"{name}/expired") == "1":
            timeout = display.files[f"{name}/timeout_ms"]
            yield Finding(
                f"the text of {line_title} has expired and is replaced by "
                f"dashes: nothing was written for {timeout} ms",
                "Check that the program that writes the text is running. To "
                "turn the timeout off: "
                f"echo 0 > /sys/class/misc/{name}/timeout_ms")


def check_bound_display(display: DisplayDevice,
                        system_info: str) -> Iterator[Finding]:
    """Yield the findings for a display whose driver is bound."""
    files, glass = display.files, display.glass
    yield from check_bus(display, system_info)

    # The SPI chips that also have the bus type "gpio" need a slow clock.
    # Their own driver toggles GPIO pins slowly enough, but spi-gpio does not.
    is_on_spi_gpio = display.bus_node.string("compatible") == "spi-gpio"
    if is_on_spi_gpio and "gpio" in display.chip.buses:
        yield Finding(
            "the chip is on spi-gpio, whose clock pulses are too short for it",
            "Let the chip's driver control the pins directly: install the "
            "shipped overlay again, or regenerate your own with 'seglcd "
            "overlay --gpios' or 'seglcd map'. Then reboot.")
    if files["enable"] == "0":
        yield Finding("the display is disabled",
                      f"To enable it: echo 1 > {display.path}/enable")
    yield from check_hidden_text(display)
    if display.message_files:
        yield Note(
            f"there is no /dev/linedisp, because {NO_TEXT_ENGINE}",
            f"Write text to {display.message_files[0]}. seglcd-feed and "
            "'seglcd map' need the text engine.")
    if display.backplanes < glass.backplanes:
        yield Finding(
            f"mux is {files['mux']}, but the glass uses {glass.backplanes} "
            "backplanes",
            f"To correct it: echo {glass.backplanes} > {display.path}/mux")

    # Wiring with no digits or LEDs is a fault only if nothing is lit, because
    # a program may light elements directly. The file "frame" lists the lit
    # elements. It is missing from `files` if the list was too long to read.
    is_blank = files.get("frame") == ""
    if not glass.lines and not glass.leds and is_blank:
        if is_wired_by_device_tree(display):
            fault = "the device tree does not describe the glass"
        else:
            fault = "the chip has no panel description"
        yield Finding(
            fault, "Create an overlay with 'seglcd map' or 'seglcd overlay'. "
            "'sudo seglcd attach' applies an overlay without a reboot.")


def check_persistent_displays(board: Board, displays: Sequence[DisplayDevice]
                              ) -> Iterator[Finding]:
    """Yield a finding for each "attach --keep" display that is missing."""
    attached_keys = {display.header.get("key") for display in displays}
    for header in persistence.stored_headers(board):
        if header["key"] not in attached_keys:
            yield Finding(
                f"the persistent display {header['label']} on the bus "
                f"{header['name']} is not attached",
                "Plug in the adapter for that bus. If it is already plugged "
                f"in, run 'sudo {persistence.STORED_SCRIPT} kept', which "
                "tries again and prints any error.")


def examine(board: Board) -> Iterator[Finding]:
    """Yield all faults and notes for a board."""
    system_info = board.run(SYSTEM_INFO_SCRIPT)
    for path in re.findall(r"(?m)^regular-file (.*)", system_info):
        yield Finding(
            f"{path} is a regular file, because a program wrote to it before "
            "the driver created the device",
            f"Run 'rm {path}', then reboot or bind the driver again.")

    displays = board.displays()
    missing_display_findings = [
        Finding(fault, advice)
        for fault, advice in install_status.missing_overlays(board)]
    missing_display_findings += check_persistent_displays(board, displays)
    yield from missing_display_findings

    if not displays:
        if is_three_wire_rejected(board, system_info):
            yield Finding(
                "the SPI controller does not support three-wire mode, so the "
                "kernel did not create the device",
                "Leave three_wire out of config.txt, or spi-3wire out of the "
                "overlay, and reboot. The display works without that mode.")
        elif not missing_display_findings:
            yield diagnose_no_device(board, system_info)

    for display in displays:
        if display.bound:
            findings = check_bound_display(display, system_info)
        else:
            findings = iter([diagnose_unbound(display, system_info)])
        for finding in findings:
            yield finding._replace(fault=f"{display.name}: {finding.fault}")
