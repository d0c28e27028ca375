# SPDX-License-Identifier: GPL-2.0-only
"""Read and write the displays on a board.

The board is the Linux system that has the displays. A display is one LCD
controller chip, or several chips cascaded at one I2C address, together with
the glass (the LCD panel). The class Board runs shell scripts on the board,
either locally or through the command in the --via option. The scripts need
only a POSIX shell and basic utilities such as od. The class DisplayDevice is
a snapshot of one display's sysfs files.

Other terms in this file:

- An element is one area of the glass that can be lit.
- A display line is a row of digits. Each has a device /dev/linedispN.
- The basic driver is a smaller build of the driver (CONFIG_SEGLCD_TEXT=n)
  that has no /dev/linedispN.
- A description gives the wiring of a glass as text in configfs. The driver
  uses an attached description in place of the device-tree node.
- A takeover is the tool's temporary use of a display to show test patterns.
"""

import functools
import io
import re
import shlex
import subprocess
import time
from dataclasses import dataclass, field, replace
from typing import Iterable, Optional

from .. import Problem
from ..model import configfs_format, devicetree
from ..model.chips import (CHIPS, DEFAULT_ELEMENTS_PER_OUTPUT, Chip,
                           chip_name_of)
from ..model.display_config import PHANDLE_PROPERTIES, gpios_of
from ..model.glass import (Glass, format_list, format_mask, parse_list,
                           parse_mask, printable, read_glass)

# The sysfs files for the settings and status of a display
SETTINGS = ("enable", "mux", "bias", "frame_rate", "inversion", "boost",
            "blink", "double_buffer", "refresh_ms", "recoveries", "bus_errors",
            "bus_ok", "retain_state_suspended", "retain_state_shutdown")
# The sysfs files for the settings and status of each display line
LINE_SETTINGS = ("align", "overflow", "scroll_pause_ms", "scrolling",
                 "timeout_ms", "expired", "notice", "blink_digits")
# The settings whose valid values are listed in a file NAME_available
SETTINGS_WITH_CHOICES = ("mux", "bias", "frame_rate", "inversion", "blink")
# All of the files that the tool reads from a display's own sysfs directory
DEVICE_FILES = (*SETTINGS,
                *(f"{name}_available" for name in SETTINGS_WITH_CHOICES),
                "frame", "frame_mask", "segments", "segments_mask",
                "elements_per_output")

# The time limit for one script. It allows for typing an SSH password.
TIMEOUT_S = 120
# ping() does nothing if the board has answered within this time.
PING_INTERVAL_S = 1
# The exit status of ssh when it cannot connect, or loses the connection
SSH_FAILED = 255
# Board.run() prints this marker before and after the output of a script.
OUTPUT_MARKER = "@seglcd@"
# Board.put() sends this many characters in each command. The Dropbear SSH
# server accepts at most 9000 bytes in a command.
CHUNK_SIZE = 4000

CONFIGFS_DIRECTORY = "/sys/kernel/config/seglcd"
# During a takeover, the display's original state is saved in a directory whose
# name is this prefix plus the device name. See takeover_record.py.
TAKEOVER_PREFIX = "/tmp/seglcd-loan-"
NO_TEXT_ENGINE = ("the loaded driver was built without the text engine "
                  "(CONFIG_SEGLCD_TEXT=n)")

# This script reads the state of the displays. Its arguments are sysfs device
# directories. It skips a device unless the modalias names a supported chip or
# the device has a description. For the other devices, it prints these rows:
#
#   device PATH MODALIAS         Starts the rows of a device.
#   binding BOOT_ID INODE PATH   See DisplayDevice.binding.
#   takeover                     The display has a saved takeover state.
#   file NAME VALUE              The first line of a sysfs file
#   label linedispN LABEL        The label of a display line
#   text linedispN TEXT          The text of a display line
#   basic PATH                   A display line's directory in the basic driver
#   led BRIGHTNESS/MAXIMUM NAME  An LED class device
#
# Descriptions have several lines, and device-tree properties are binary, so
# the script dumps those files at the end. It prints the row "sizes", each
# file's size and path, the row "bytes", and all of the contents in
# hexadecimal. With one dump for all files, a large glass needs no more
# processes than a small one. The device-tree properties are included only if
# the caller sets the variable $tree.
SURVEY_SCRIPT = """
to_dump=
read -r boot_id </proc/sys/kernel/random/boot_id
# Usage: print_row ROW_TYPE NAME FILE
print_row() {
    [ -r "$3" ] && IFS= read -r value <"$3" && printf '%s\\n' "$1 $2 $value"
}
for device in "$@"; do
    [ -r "$device/modalias" ] || continue
    read -r modalias <"$device/modalias" || continue
    description=@CONFIGFS_DIRECTORY@/${device##*/}/description
    case $modalias in
    @CHIP_PATTERNS@) ;;
    *) [ -r "$description" ] || continue ;;
    esac

    echo "device $device $modalias"
    echo "binding $boot_id $(ls -i "$device/enable" 2>/dev/null)"
    [ -r "$description" ] && to_dump="$to_dump $description"
    [ -f "@TAKEOVER_PREFIX@${device##*/}/$boot_id" ] && echo takeover
    for name in @DEVICE_FILES@; do
        print_row file "$name" "$device/$name"
    done
    for line in "$device"/misc/*; do
        print_row label "${line##*/}" "$line/label"
        print_row text "${line##*/}" "$line/line/message"
        for name in @LINE_SETTINGS@; do
            print_row file "${line##*/}/$name" "$line/$name"
        done
    done
    if [ ! -d "$device/misc" ]; then
        for line in "$device"/linedisp.*; do
            [ -d "$line" ] && echo "basic $line"
        done
    fi
    for led in "$device"/leds/*; do
        [ -d "$led" ] || continue
        read -r brightness <"$led/brightness" || continue
        read -r maximum <"$led/max_brightness" || continue
        echo "led $brightness/$maximum ${led##*/}"
    done

    [ -z "$tree" ] && continue
    node=$device/of_node
    for file in "$node"/../compatible "$node"/../*-gpios \\
        "$node"/* "$node"/*/* "$node"/*/*/*; do
        case ${file##*/} in name | phandle | '#'*) continue ;; esac
        [ -f "$file" ] && [ -r "$file" ] && to_dump="$to_dump $file"
    done
done
set -f
if [ -n "$to_dump" ]; then
    echo sizes
    wc -c $to_dump
    echo bytes
    cat $to_dump | od -An -v -tx1
fi
"""
# The replacement for each @NAME@ in SURVEY_SCRIPT
SURVEY_VALUES = {
    "CONFIGFS_DIRECTORY": CONFIGFS_DIRECTORY,
    "CHIP_PATTERNS": "|".join(f"*{name}*" for name in CHIPS),
    "TAKEOVER_PREFIX": TAKEOVER_PREFIX,
    "DEVICE_FILES": " ".join(DEVICE_FILES),
    "LINE_SETTINGS": " ".join(LINE_SETTINGS)}

# This defines the shell function "write INDEX VALUE FILE", which writes VALUE
# to FILE. If the write fails, the function prints the reason and INDEX.
WRITE_FUNCTION = """
write() {
    [ -e "$3" ] || { echo "missing $1"; return 1; }
    [ -w "$3" ] || { echo "denied $1"; return 1; }
    printf '%s\\n' "$2" >"$3" || { echo "rejected $1"; return 1; }
}
"""


class Unreachable(Problem):
    """The board has stopped answering, or the connection to it failed."""

    def __init__(self) -> None:
        super().__init__("the board is not answering")


class DisplayGone(Problem):
    """The display's device was removed, or its driver was unbound."""


class WriteRejected(Problem):
    """The driver returned an error for a write to one of its files."""


@dataclass
class DisplayDevice:
    """A snapshot of a device that has a supported controller chip.

    The driver may or may not be bound to the device.
    """

    # The sysfs directory, such as /sys/bus/i2c/devices/1-0038
    path: str
    # The chip's name in lower case, such as "pca85276"
    model: str
    # The first line of each sysfs file. The keys are like "mux" for the
    # display's own files, and like "linedisp1/align" for a display line.
    files: dict[str, str] = field(default_factory=dict)
    modalias: str = ""
    # A value that changes at each reboot and each time the driver is bound.
    # It is made from the boot ID and the inode number of the file "enable".
    binding: str = ""
    # Whether a takeover is in progress, or was left by a killed process
    is_taken_over: bool = False
    # The label and the text of each display line. Keys are like "linedisp1".
    labels: dict[str, str] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    # For the basic driver only: the path of each display line's "message" file
    message_files: list[str] = field(default_factory=list)
    # Maps each LED's name to (brightness, maximum brightness).
    leds: dict[str, tuple[int, int]] = field(default_factory=dict)
    # The device's node in the device tree. It is empty if there is no node.
    tree_node: devicetree.Node = field(default_factory=devicetree.Node)
    # The description that is attached to the device, or ""
    description: str = ""
    # The "compatible" and "*-gpios" properties of the parent node. They show
    # whether the bus is spi-gpio, and which pins spi-gpio uses.
    bus_node: devicetree.Node = field(default_factory=devicetree.Node)

    @property
    def name(self) -> str:
        """Return the kernel's name for the device, such as 1-0038."""
        return self.path.rpartition("/")[2]

    @functools.cached_property
    def node(self) -> devicetree.Node:
        """Return the properties and child nodes that the driver uses.

        A description replaces the device-tree node. The exceptions are the
        properties that refer to other nodes, such as supplies and GPIO lines,
        which still come from the device tree.
        """
        if not self.description:
            return self.tree_node
        node = configfs_format.parse_description(self.description)
        node.properties.update(
            (name, value) for name, value in self.tree_node.properties.items()
            if name in PHANDLE_PROPERTIES or name.endswith("-gpios"))
        return node

    @property
    def header(self) -> dict[str, str]:
        """Return the fields in the description's header comments.

        The fields record where and how the description was attached. The
        comment at the top of attach.sh lists them.
        """
        return configfs_format.read_metadata(self.description)

    @property
    def is_created_by_attach(self) -> bool:
        """Return whether attaching the description set up the device itself.

        This is true if the attach created the device, and also if the attach
        reused an SPI device that belonged to spidev.
        """
        return (self.header.get("made") == "yes"
                or self.header.get("how") == "spi")

    @property
    def line_devices(self) -> list[str]:
        """Return the names of the display lines in /dev, in numeric order."""
        return sorted(self.labels, key=lambda name: (len(name), name))

    @property
    def gpios(self) -> list[int]:
        """Return the CS, WR and DATA line numbers of a chip on GPIO pins."""
        return gpios_of(self.node, self.bus_node)

    def with_nodes_from(self, earlier: "DisplayDevice") -> "DisplayDevice":
        """Return a copy that has the device-tree nodes of an earlier snapshot.

        This avoids reading the nodes again. The driver must not have been
        rebound between the two snapshots.
        """
        return replace(self, tree_node=earlier.tree_node,
                       bus_node=earlier.bus_node)

    def is_called(self, name: str) -> bool:
        """Return whether a name from the user identifies this display.

        The name may be the device name ("1-0038"), the display's label, or the
        device of a display line ("linedisp1" or "/dev/linedisp1").
        """
        return name.removeprefix("/dev/") in (self.name, self.label,
                                              *self.line_devices)

    @property
    def label(self) -> str:
        """Return the "label" property, or the device name if there is none."""
        return self.node.string("label") or self.name

    @property
    def bus(self) -> str:
        """Return the bus type: "i2c", "spi" or "gpio"."""
        subsystem = self.path.split("/")[3]
        # A chip on GPIO pins is a platform device.
        return "gpio" if subsystem == "platform" else subsystem

    @property
    def driver_path(self) -> str:
        """Return the sysfs directory that the driver has when it is loaded."""
        bus_directory = self.path.partition("/devices/")[0]
        return f"{bus_directory}/drivers/{self.chip.driver}"

    @property
    def address(self) -> int:
        """Return the I2C address or SPI chip select, or 0 on GPIO pins."""
        if self.bus == "gpio":
            return 0
        # The number is the last part of a name such as 1-0038 or spi0.1.
        return int(re.split("[-.]", self.name)[-1], 16)

    @property
    def chip(self) -> Chip:
        """Return the specification of the controller chip."""
        return CHIPS[self.model]

    @property
    def bound(self) -> bool:
        """Return whether the driver is bound to the device."""
        return "enable" in self.files

    @property
    def mask_suffix(self) -> str:
        """Return "_mask" if the driver has frame_mask and segments_mask.

        The files "frame" and "segments" hold lists of element numbers, and a
        list can be too long for a sysfs file. The _mask files hold the same
        data as bitmasks, which always fit. Return "" if they do not exist.
        """
        return "_mask" if "frame_mask" in self.files else ""

    @property
    def outputs(self) -> int:
        """Return the total number of SEG outputs on the display's chips."""
        chip_count = len(self.node.cells("nxp,subaddresses")) or 1
        return self.chip.outputs * chip_count

    @property
    def elements_per_output(self) -> int:
        """Return N in the formula: element number = N * SEG + COM."""
        if not self.bound:
            return self.chip.family.elements_per_output
        # Older drivers lack this file.
        return int(self.files.get("elements_per_output",
                                  DEFAULT_ELEMENTS_PER_OUTPUT))

    @property
    def backplanes(self) -> int:
        """Return the number of backplanes (COM pins) that the chip drives."""
        if "mux" not in self.files:
            return self.chip.family.default_backplanes
        mux = self.files["mux"]
        return 1 if mux == "static" else int(mux.removeprefix("1:"))

    @property
    def title(self) -> str:
        """Return a name for messages, such as "lcd: pca85276 at 1-0038"."""
        prefix = "" if self.label == self.name else f"{self.label}: "
        return printable(f"{prefix}{self.model} at {self.name}")

    @property
    def is_failing(self) -> bool:
        """Return whether the last update of the chip failed.

        Older drivers have no file "bus_ok", and then the result is False.
        """
        return self.files.get("bus_ok") == "0"

    def elements(self, file_name: str) -> set[int]:
        """Return the element numbers in the file "frame" or "segments"."""
        parse = parse_mask if self.mask_suffix else parse_list
        return parse(self.files.get(file_name + self.mask_suffix, ""))

    @property
    def lit(self) -> set[int]:
        """Return the elements that were lit at the time of the snapshot."""
        is_enabled = self.files.get("enable") == "1"
        return self.elements("frame") if is_enabled else set()

    @property
    def glass(self) -> Glass:
        """Return the wiring of the glass."""
        return read_glass(self.node, self.elements_per_output)


def model_in_modalias(modalias: str) -> str:
    """Return the supported chip that a modalias names, or ""."""
    # The name follows ":" or ",", as in "i2c:pcf8576d" or "of:...nxp,pca8551".
    for name in re.findall(r"[:,]([a-z]+\d+[a-z]?)", modalias):
        if name in CHIPS:
            return str(name)
    return ""


def parse_survey_rows(text: str) -> list[DisplayDevice]:
    """Parse the rows that SURVEY_SCRIPT prints before its dump of files."""
    displays: list[DisplayDevice] = []
    for row in text.split("\n"):
        row_type, _, rest = row.partition(" ")
        name, _, value = rest.partition(" ")
        if row_type == "device":
            displays.append(DisplayDevice(name, model_in_modalias(value),
                                          modalias=value))
        elif row_type == "binding":
            displays[-1].binding = f"{name} {value}"
        elif row_type == "takeover":
            displays[-1].is_taken_over = True
        elif row_type == "file":
            displays[-1].files[name] = value
        elif row_type == "led" and re.fullmatch("[0-9]+/[0-9]+", name):
            brightness, maximum = map(int, name.split("/"))
            displays[-1].leds[value] = brightness, maximum
        elif row_type == "label":
            displays[-1].labels[name] = value
        elif row_type == "text":
            displays[-1].texts[name] = value
        elif row_type == "basic":
            displays[-1].message_files.append(f"{name}/message")
    return displays


def parse_survey_dump(text: str) -> dict[str, bytes]:
    """Map the path of each file that SURVEY_SCRIPT dumped to its contents.

    `text` is the part of the script's output after the row "sizes".
    """
    size_rows, _, hex_dump = text.partition("\nbytes\n")
    # Each row from wc is "SIZE PATH". The row "SIZE total" does not match.
    sizes = [(path, int(size)) for size, path
             in re.findall(r"(?m)^ *([0-9]+) (/.*)$", size_rows)]
    # If a file disappears, the dump contains an error message from cat.
    is_hexadecimal = re.fullmatch(r"(\s*[0-9a-f]{2})*\s*", hex_dump)
    data = bytes.fromhex(hex_dump) if is_hexadecimal else b""
    if len(data) != sum(size for _, size in sizes):
        raise Problem("a display was added or removed while it was being "
                      "read; try again")
    stream = io.BytesIO(data)
    return {path: stream.read(size) for path, size in sizes}


def write_error(reason: str, path: str, value: str, output: str) -> Problem:
    """Return the exception for a failed write of `value` to `path`.

    `reason` is the word that WRITE_FUNCTION printed. `output` is everything
    that the shell printed.
    """
    if reason == "missing":
        return DisplayGone(f"{path} no longer exists; the display was removed "
                           "or its driver was unbound")
    if reason == "denied":
        return Problem(f"no permission to write {path}; run as root, or join "
                       "the linedisp group")
    # Some shells name the error, as in "write error: Invalid argument". dash
    # prints "printf: I/O error" for every error, so ignore that text.
    named_error = re.search(r"(?m)(?:write error|printf): (?!I/O)([^:\n]+)$",
                            output)
    detail = (named_error[1] if named_error
              else "the value is invalid, or the chip does not answer")
    file_name = path.rpartition("/")[2]
    return WriteRejected(
        f"cannot set {file_name} to {value[:40]!r}: {detail}")


class Board:
    """Runs shell scripts on the board.

    `via` is the command from the --via option, such as "ssh pi", or None for
    the local machine. Each script is passed as the command's last argument.
    """

    def __init__(self, via: Optional[str]) -> None:
        self.via = via
        self.has_answered = False
        # ping() does not contact the board before this time.monotonic() value.
        self.next_ping_time = 0.0
        try:
            self.command = shlex.split(via or "") or ["sh", "-c"]
        except ValueError as error:
            raise Problem(f"--via {via!r}: {error}") from error

    def run(self, script: str) -> str:
        """Run a script, and return its standard output and standard error.

        Raise a Problem if the exit status is not 0. A script whose last
        command is allowed to fail therefore ends with "true".
        """
        # The markers separate the script's output from any login banner. The
        # exit status follows the second marker.
        wrapped = (f"echo {OUTPUT_MARKER}; (\n{script}\n) 2>&1; "
                   f"echo {OUTPUT_MARKER}$?")
        try:
            process = subprocess.run(
                [*self.command, wrapped], text=True, errors="replace",
                stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                timeout=TIMEOUT_S)
        except subprocess.TimeoutExpired as error:
            self.next_ping_time = 0
            raise Unreachable from error
        except OSError as error:
            raise Problem(f"cannot run {self.command[0]}: "
                          f"{error.strerror}") from error

        reply = re.search(f"{OUTPUT_MARKER}\n(.*){OUTPUT_MARKER}([0-9]+)",
                          process.stdout, re.DOTALL)
        if not reply:
            if self.has_answered or process.returncode == SSH_FAILED:
                self.next_ping_time = 0
                raise Unreachable
            raise Problem(f"got no shell from {self.via!r}. The --via command "
                          "must run its last argument in a shell on the "
                          "board, as 'ssh board' does")
        self.has_answered = True
        self.next_ping_time = time.monotonic() + PING_INTERVAL_S

        output, status = reply[1], reply[2]
        if status != "0":
            reason = output.strip() or f"a command exited with status {status}"
            advice = "; run as root" if "Permission denied" in output else ""
            raise Problem(f"on the board: {reason}{advice}")
        return output

    def ping(self) -> None:
        """Raise Unreachable if a remote board has stopped answering."""
        is_due = time.monotonic() > self.next_ping_time
        if self.via and self.has_answered and is_due:
            self.run("true")

    def write(self, values: dict[str, str], only_if: str = "true") -> bool:
        """Write values to files. `values` maps each path to a line of text.

        All writes are attempted, in order. If any fail, raise a Problem for
        the first failure.

        `only_if` is a shell command that runs first. If that command fails,
        write nothing and return False. Otherwise return True.
        """
        writes = list(values.items())
        commands = "".join(
            f"write {index} {shlex.quote(value)} {shlex.quote(path)}\n"
            for index, (path, value) in enumerate(writes))
        output = self.run(f"{only_if} || {{ echo skipped; exit 0; }}"
                          f"{WRITE_FUNCTION}{commands}true")
        failure = re.search(r"(?m)^(missing|denied|rejected) ([0-9]+)$",
                            output)
        if failure:
            path, value = writes[int(failure[2])]
            raise write_error(failure[1], path, value, output)
        return "skipped" not in output.split("\n")

    def put(self, path: str, text: str, mode: str = "644") -> None:
        """Create or replace a file atomically, and create its directory."""
        directory = shlex.quote(path.rpartition("/")[0])
        temporary = shlex.quote(f"{path}.new")
        chunks = [text[start:start + CHUNK_SIZE]
                  for start in range(0, len(text), CHUNK_SIZE)]
        # An empty file still needs one command.
        commands = [f"printf %s {shlex.quote(chunk)} >>{temporary}"
                    for chunk in chunks or [""]]
        commands[0] = (f"mkdir -p {directory} && rm -f {temporary} && "
                       + commands[0])
        commands[-1] += (f" && chmod {mode} {temporary}"
                         f" && mv {temporary} {shlex.quote(path)}")
        for command in commands:
            self.run(command)

    def with_current_picture(self, display: DisplayDevice) -> DisplayDevice:
        """Return a copy of `display` with the current picture and bus status.

        This is faster than refreshed(), because it reads only three files.
        """
        # Reading the file "frame" waits for any update that is in progress.
        # Read bus_ok afterwards, so that it gives the result of that update.
        names = [name for name
                 in ("enable", f"frame{display.mask_suffix}", "bus_ok")
                 if name in display.files]
        output = self.run(
            f"cd {shlex.quote(display.path)} && cat {' '.join(names)}")
        new_values = dict(zip(names, output.split("\n")))
        return replace(display, files=display.files | new_values)

    def light(self, display: DisplayDevice, elements: Iterable[int],
              only_if: str = "true") -> bool:
        """Light `elements`, in addition to the display's text and LEDs.

        `only_if` and the result have the same meaning as in write().
        """
        formatter = format_mask if display.mask_suffix else format_list
        path = f"{display.path}/segments{display.mask_suffix}"
        return self.write({path: formatter(elements)}, only_if)

    def displays(self, wiring: bool = True) -> list[DisplayDevice]:
        """Return all displays, including those whose driver is not bound.

        If `wiring` is False, save time by not reading the device-tree nodes.
        """
        return self.survey(f"tree={'1' if wiring else ''}; set -- "
                           "/sys/bus/i2c/devices/* /sys/bus/spi/devices/* "
                           "/sys/bus/platform/devices/*")

    def refreshed(self, display: DisplayDevice) -> DisplayDevice:
        """Return a new snapshot of a display, or raise DisplayGone.

        The device-tree nodes are read again only if the driver was rebound.
        """
        set_arguments = f"set -- {shlex.quote(display.path)}"
        for snapshot in self.survey(f"tree=; {set_arguments}"):
            if snapshot.bound and snapshot.binding == display.binding:
                return snapshot.with_nodes_from(display)
        for snapshot in self.survey(f"tree=1; {set_arguments}"):
            if snapshot.bound:
                return snapshot
        raise DisplayGone(f"the display {display.name} was removed, or its "
                          "driver was unbound")

    def survey(self, setup: str) -> list[DisplayDevice]:
        """Run SURVEY_SCRIPT, and return a snapshot of each display it finds.

        `setup` is shell code that sets $tree and the script's arguments.
        """
        script = SURVEY_SCRIPT
        for name, value in SURVEY_VALUES.items():
            script = script.replace(f"@{name}@", value)
        output = self.run(setup + script + "true")
        rows, _, dump = output.partition("\nsizes\n")
        displays = parse_survey_rows(rows)
        files = parse_survey_dump(dump)

        for display in displays:
            node_prefix = f"{display.path}/of_node/"
            node = devicetree.from_files({
                path.removeprefix(node_prefix): contents
                for path, contents in files.items()
                if path.startswith(node_prefix)})
            # The parent's properties were read through "of_node/..", so they
            # appear as a child node with the name "..".
            display.bus_node = node.children.pop("..", devicetree.Node())
            display.tree_node = node
            description = files.get(
                f"{CONFIGFS_DIRECTORY}/{display.name}/description", b"")
            display.description = description.decode(errors="replace")
            # A former spidev device names its chip only in the description.
            display.model = display.model or chip_name_of(display.node)
        return [display for display in displays if display.model]

    def working_displays(self, name: Optional[str]) -> list[DisplayDevice]:
        """Return the displays whose driver is bound.

        If `name` is given, return only the displays with that name. Raise a
        Problem instead of returning an empty list.
        """
        working = [display for display in self.displays() if display.bound]
        if not working:
            raise Problem("no display is working; run 'seglcd doctor' to "
                          "find out why")
        matches = [display for display in working
                   if not name or display.is_called(name)]
        if not matches:
            raise Problem(f"there is no display {name!r}; this board has "
                          + ", ".join(display.name for display in working))
        return matches
