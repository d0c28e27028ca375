# SPDX-License-Identifier: GPL-2.0-only
"""Read and write the displays on a board.

The board is the Linux system that has the segment LCDs. The class Board runs
shell scripts there, either locally or through the command in the --via option.
The scripts need only a POSIX shell and basic utilities such as od.

- An element is one area of an LCD panel that can be lit.
- A display line is a row of digits. It has a device /dev/linedispN, except
  with the basic driver, which is built with CONFIG_SEGLCD_TEXT=n.
- A description is text in configfs that gives the wiring of a panel. The
  driver uses it in place of the device-tree node.
- A takeover is the temporary use of a display to show test patterns.
"""

import io
import re
import shlex
import subprocess
import time
from dataclasses import replace
from typing import Iterable, Optional

from .. import Problem
from ..model import devicetree
from ..model.chips import CHIPS, chip_name_of
from ..model.glass import format_list, format_mask
# The "as" lets other modules import DisplayDevice from here.
from .device import DisplayDevice as DisplayDevice

# The sysfs files for the settings and status of a display
SETTINGS = ("enable", "mux", "bias", "contrast", "frame_rate", "inversion",
            "boost", "blink", "double_buffer", "refresh_ms", "recoveries",
            "bus_errors", "bus_ok", "retain_state_suspended",
            "retain_state_shutdown")
# The sysfs files for the settings and status of each display line
LINE_SETTINGS = ("align", "overflow", "scroll_pause_ms", "scrolling",
                 "timeout_ms", "expired", "notice", "blink_digits")
# The settings whose valid values are listed in a file NAME_available
SETTINGS_WITH_CHOICES = ("mux", "bias", "frame_rate", "inversion", "blink")
# All of the files that the tool reads from a display's own sysfs directory
DEVICE_FILES = (*SETTINGS,
                *(f"{name}_available" for name in SETTINGS_WITH_CHOICES),
                "frame", "frame_mask", "segments", "segments_mask",
                "blink_segments", "blink_segments_mask", "elements_per_output",
                "max_contrast", "watchdog_ms", "watchdog_expired")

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
#   binding BOOT_ID INODE PATH   An ID that is new each time the driver binds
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
# hexadecimal. With one dump for all files, a large panel needs no more
# processes than a small one. The device-tree properties are included only if
# the caller sets the variable $with_tree.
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

    [ -z "$with_tree" ] && continue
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

# This defines the shell function "w INDEX VALUE FILE", which writes VALUE to
# FILE. If the write fails, the function prints the reason and INDEX. The name
# is short because one command may have hundreds of calls.
WRITE_FUNCTION = """
w() {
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


def compact(script: str) -> str:
    """Shorten a shell script, because Dropbear limits a command's size.

    Remove comment lines, blank lines, indentation and line continuations.
    """
    lines = (line.lstrip() for line in script.split("\n"))
    code = "".join(f"{line}\n" for line in lines
                   if line and not line.startswith("#"))
    return code.replace("\\\n", "")


def model_in_modalias(modalias: str) -> str:
    """Return the supported chip that a modalias names, or ""."""
    # The name follows ":" or ",", as in "i2c:pcf8576d" or "of:...nxp,pca8551".
    for name in re.findall(r"[:,]([a-z0-9]+)", modalias):
        if name in CHIPS:
            return str(name)
    return ""


def true_model(display: DisplayDevice) -> str:
    """Return a display's chip, for which the modalias may not be enough."""
    described = chip_name_of(display.node)
    # A former spidev device names its chip only in the description.
    if not display.model or not described:
        return display.model or described
    # An attached device on GPIO lines has its driver's name as the modalias,
    # whichever of that driver's chips it is.
    if display.modalias == f"platform:{CHIPS[described].driver}":
        return described
    return display.model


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
            f"w {index} {shlex.quote(value)} {shlex.quote(path)}\n"
            for index, (path, value) in enumerate(writes))
        output = self.run(f"{only_if} || {{ echo skipped; exit 0; }}\n"
                          f"{compact(WRITE_FUNCTION)}{commands}true")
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
        """Return a copy of `display` with its lit elements and status reread.

        This is faster than refreshed(), because it reads only four files.
        """
        # Reading the file "frame" waits for any update that is in progress.
        # Read bus_ok afterwards, so that it gives the result of that update.
        names = [name for name in ("enable", f"frame{display.mask_suffix}",
                                   "bus_ok", "watchdog_expired")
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
        return self.survey("/sys/bus/i2c/devices/* /sys/bus/spi/devices/* "
                           "/sys/bus/platform/devices/*", with_tree=wiring)

    def refreshed(self, display: DisplayDevice) -> DisplayDevice:
        """Return a new snapshot of a display, or raise DisplayGone.

        The device-tree nodes are read again only if the driver was rebound.
        """
        path = shlex.quote(display.path)
        for snapshot in self.survey(path, with_tree=False):
            if snapshot.bound and snapshot.binding == display.binding:
                return snapshot.with_nodes_from(display)
        for snapshot in self.survey(path, with_tree=True):
            if snapshot.bound:
                return snapshot
        raise DisplayGone(f"the display {display.name} was removed, or its "
                          "driver was unbound")

    def survey(self, paths: str, with_tree: bool) -> list[DisplayDevice]:
        """Run SURVEY_SCRIPT, and return a snapshot of each display it finds.

        `paths` lists the sysfs directories to examine, in shell syntax.
        """
        script = compact(SURVEY_SCRIPT)
        for name, value in SURVEY_VALUES.items():
            script = script.replace(f"@{name}@", value)
        output = self.run(f"with_tree={'1' if with_tree else ''}; "
                          f"set -- {paths}\n{script}true")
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
            display.model = true_model(display)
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
