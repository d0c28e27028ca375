# SPDX-License-Identifier: GPL-2.0-only
"""The board with the displays: this machine, or one behind a command.

All access is through short shell scripts, which need nothing on the board
but a POSIX shell, od and a few of its kind.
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

SETTINGS = ("enable", "mux", "bias", "frame_rate", "inversion", "boost",
            "blink", "double_buffer", "refresh_ms", "recoveries", "bus_errors",
            "bus_ok", "retain_state_suspended", "retain_state_shutdown")
LINE_SETTINGS = ("align", "overflow", "scroll_pause_ms", "scrolling",
                 "timeout_ms", "expired", "notice", "blink_digits")
WITH_CHOICES = ("mux", "bias", "frame_rate", "inversion", "blink")
# How long a board may take over one script, a password included
TIMEOUT_S = 120
# ping() does nothing if the board has answered within this time.
RECENT_S = 1
# The exit status of ssh when it cannot connect, or loses the connection
SSH_FAILED = 255
MARK = "@seglcd@"
ATTACHED = "/sys/kernel/config/seglcd"
# The start of the name of each directory that loan_record.py uses
LOAN_DIRECTORY = "/tmp/seglcd-loan-"
# How much of a file goes into one command; Dropbear takes 9000 bytes.
PIECE = 4000
NO_TEXT_ENGINE = ("the loaded driver was built without the text engine "
                  "(CONFIG_SEGLCD_TEXT=n)")

# Prints "kind name value" for all there is to know. The shell reads the short
# files itself. Of the rest come all sizes and then all bytes, so that the
# number of processes is the same for any glass.
SURVEY = """
whole=
read -r boot </proc/sys/kernel/random/boot_id
say() { [ -r "$3" ] && IFS= read -r v <"$3" && printf '%s\\n' "$1 $2 $v"; }
for d in "$@"; do
    [ -r "$d/modalias" ] && read -r alias <"$d/modalias" || continue
    attached=ATTACHED/${d##*/}/description
    case $alias in PARTS) ;; *) [ -r "$attached" ] || continue ;; esac
    echo "device $d $alias"
    echo "binding $boot $(ls -i "$d/enable" 2>/dev/null)"
    [ -r "$attached" ] && whole="$whole $attached"
    [ -f "LOAN_DIRECTORY${d##*/}/$boot" ] && echo borrowed
    for f in FILES; do
        say file "$f" "$d/$f"
    done
    for m in "$d"/misc/*; do
        say label "${m##*/}" "$m/label"
        say text "${m##*/}" "$m/line/message"
        for f in LINE_FILES; do
            say file "${m##*/}/$f" "$m/$f"
        done
    done
    [ -d "$d/misc" ] || for l in "$d"/linedisp.*; do
        [ -d "$l" ] && echo "basic $l"
    done
    for l in "$d"/leds/*; do
        [ -d "$l" ] && read -r level <"$l/brightness" &&
            read -r most <"$l/max_brightness" &&
            echo "led $level/$most ${l##*/}"
    done
    [ -z "$tree" ] && continue
    for f in "$d"/of_node/../compatible "$d"/of_node/../*-gpios \\
        "$d"/of_node/* "$d"/of_node/*/* "$d"/of_node/*/*/*; do
        case ${f##*/} in name | phandle | '#'*) continue ;; esac
        [ -f "$f" ] && [ -r "$f" ] && whole="$whole $f"
    done
done
set -f
[ -z "$whole" ] || { echo sizes; wc -c $whole; echo bytes; cat $whole |
    od -An -v -tx1; }
""".replace("LINE_FILES", " ".join(LINE_SETTINGS)).replace("FILES", " ".join((
    *SETTINGS, *(f"{name}_available" for name in WITH_CHOICES), "frame",
    "frame_mask", "segments", "segments_mask",
    "elements_per_output"))).replace(
        "ATTACHED", ATTACHED).replace(
        "LOAN_DIRECTORY", LOAN_DIRECTORY).replace(
        "PARTS", "|".join(f"*{name}*" for name in CHIPS))

# Defines "w NUMBER VALUE FILE", which says why it cannot write, if it cannot.
WRITE = """
w() {
    [ -e "$3" ] || { echo "gone $1"; return 1; }
    [ -w "$3" ] || { echo "closed $1"; return 1; }
    printf '%s\\n' "$2" >"$3" || { echo "refused $1"; return 1; }
}
"""


class Unreachable(Problem):
    """The board has stopped answering, or cannot be connected to."""

    def __init__(self) -> None:
        super().__init__("the board is not answering")


class Gone(Problem):
    """The driver no longer has a display."""


class Refused(Problem):
    """The driver returned an error for a value that was written."""


@dataclass
class DisplayDevice:
    """A device with one of our chips, whether or not the driver has it."""

    path: str
    model: str
    files: dict[str, str] = field(default_factory=dict)
    modalias: str = ""
    # What differs after a reboot, and whenever the driver is rebound
    binding: str = ""
    # Whether a client has borrowed it to show test patterns
    is_taken_over: bool = False
    # By the name of each line's character device
    labels: dict[str, str] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    # With the basic driver instead: the "message" file of each line
    message_files: list[str] = field(default_factory=list)
    # By each LED's name: its brightness, and the most that it takes
    leds: dict[str, tuple[int, int]] = field(default_factory=dict)
    # Its node in the device tree, if it has one
    tree_node: devicetree.Node = field(default_factory=devicetree.Node)
    # The text that is attached to it, if any
    description: str = ""
    # Of its parent node, what shows whether and how that is spi-gpio
    bus_node: devicetree.Node = field(default_factory=devicetree.Node)

    @property
    def name(self) -> str:
        """The kernel's name for it, such as 1-0038."""
        return self.path.rpartition("/")[2]

    @functools.cached_property
    def node(self) -> devicetree.Node:
        """Its node, as the driver sees it."""
        if not self.description:
            return self.tree_node
        node = configfs_format.read(self.description)
        node.properties.update(
            (name, value) for name, value in self.tree_node.properties.items()
            if name in PHANDLE_PROPERTIES or name.endswith("-gpios"))
        return node

    @property
    def fields(self) -> dict[str, str]:
        """Where and how its description was attached."""
        return configfs_format.fields_of(self.description)

    @property
    def is_made(self) -> bool:
        """Whether attach has made the device, or borrowed it from spidev."""
        return self.fields.get("made") == "yes" \
            or self.fields.get("how") == "spi"

    @property
    def devices(self) -> list[str]:
        """Its lines' character devices, with linedisp10 after linedisp9."""
        return sorted(self.labels, key=lambda name: (len(name), name))

    @property
    def gpios(self) -> list[int]:
        """Its pins, if it is on three GPIO pins."""
        return gpios_of(self.node, self.bus_node)

    def with_tree_of(self, earlier: "DisplayDevice") -> "DisplayDevice":
        """It, with the nodes that were read earlier in the same binding."""
        return replace(self, tree_node=earlier.tree_node,
                       bus_node=earlier.bus_node)

    def is_called(self, name: str) -> bool:
        """Whether that is its name, its label, or one of its lines."""
        return name.removeprefix("/dev/") in (self.name, self.label,
                                              *self.labels)

    @property
    def label(self) -> str:
        """Its description's name for it."""
        return self.node.string("label") or self.name

    @property
    def bus(self) -> str:
        """i2c, spi or gpio."""
        return self.path.split("/")[3].replace("platform", "gpio")

    @property
    def driver(self) -> str:
        """The sysfs directory of its driver, once that is loaded."""
        return (f"{self.path.partition('/devices/')[0]}/drivers/"
                + self.chip.driver)

    @property
    def address(self) -> int:
        """The I2C address, or the chip select; 0 on GPIO pins."""
        if self.bus == "gpio":
            return 0
        return int(re.split("[-.]", self.name)[-1], 16)

    @property
    def chip(self) -> Chip:
        """Its controller."""
        return CHIPS[self.model]

    @property
    def bound(self) -> bool:
        """Whether the driver has it."""
        return "enable" in self.files

    @property
    def mask(self) -> str:
        """What ends the names of the files that take any frame, if any do."""
        return "_mask" if "frame_mask" in self.files else ""

    @property
    def outputs(self) -> int:
        """Segment outputs, over the whole cascade."""
        return self.chip.outputs * (
            len(self.node.cells("nxp,subaddresses")) or 1)

    @property
    def elements_per_output(self) -> int:
        """The factor of SEG in the driver's element numbers."""
        if not self.bound:
            return self.chip.family.elements_per_output
        # Older drivers lack this file.
        return int(self.files.get("elements_per_output",
                                  DEFAULT_ELEMENTS_PER_OUTPUT))

    @property
    def backplanes(self) -> int:
        """How many are being driven."""
        if "mux" not in self.files:
            return self.chip.family.default_backplanes
        mux = self.files["mux"]
        return 1 if mux == "static" else int(mux.removeprefix("1:"))

    @property
    def title(self) -> str:
        """It in a few words."""
        named = "" if self.label == self.name else f"{self.label}: "
        return printable(f"{named}{self.model} at {self.name}")

    @property
    def failing(self) -> bool:
        """Whether the last update failed. An older driver does not say."""
        return self.files.get("bus_ok") == "0"

    def elements(self, name: str) -> set[int]:
        """Return the elements in the file "frame" or "segments"."""
        parse = parse_mask if self.mask else parse_list
        return parse(self.files.get(name + self.mask, ""))

    @property
    def lit(self) -> set[int]:
        """The elements that it showed when its files were read."""
        enabled = self.files.get("enable") == "1"
        return self.elements("frame") if enabled else set()

    @property
    def glass(self) -> Glass:
        """Its wiring."""
        return read_glass(self.node, self.elements_per_output)


def whole_files(output: str) -> dict[str, bytes]:
    """The files that SURVEY ends with, by their paths."""
    sizes, _, dump = output.partition("\nbytes\n")
    listed = re.findall(r"(?m)^ *([0-9]+) (/.*)$", sizes)
    data = io.BytesIO(bytes.fromhex(dump) if re.fullmatch(
        r"(\s*[0-9a-f]{2})*\s*", dump) else b"")
    files = {path: data.read(int(size)) for size, path in listed}
    if data.read(1) or data.tell() != sum(int(size) for size, _ in listed):
        raise Problem("a display came or went just now; try again")
    return files


class Board:
    """A shell on the board."""

    def __init__(self, via: Optional[str]) -> None:
        self.via = via
        self.has_answered = False
        # Until this time, ping() relies on the last answer.
        self.alive_until = 0.0
        try:
            self.command = shlex.split(via or "sh -c") or ["sh", "-c"]
        except ValueError as error:
            raise Problem(f"--via {via!r}: {error}") from error

    def run(self, script: str) -> str:
        """Run a script. The marks set its output apart from any banner."""
        wrapped = f"echo {MARK}; (\n{script}\n) 2>&1; echo {MARK}$?"
        try:
            done = subprocess.run([*self.command, wrapped], text=True,
                                  errors="replace", stdin=subprocess.DEVNULL,
                                  stdout=subprocess.PIPE, timeout=TIMEOUT_S)
        except subprocess.TimeoutExpired as error:
            self.alive_until = 0
            raise Unreachable from error
        except OSError as error:
            raise Problem(f"cannot run {self.command[0]}: "
                          f"{error.strerror}") from error
        found = re.search(f"{MARK}\n(.*){MARK}([0-9]+)", done.stdout, re.S)
        if not found and (self.has_answered or done.returncode == SSH_FAILED):
            self.alive_until = 0
            raise Unreachable
        if not found:
            raise Problem(f"got no shell from {self.via!r}. The command of "
                          "--via must run its last argument in a shell on the "
                          "board, as 'ssh board' does")
        self.has_answered = True
        self.alive_until = time.monotonic() + RECENT_S
        if found[2] != "0":
            advice = "; run as root" if "Permission denied" in found[1] else ""
            raise Problem("on the board: " + (
                found[1].strip() or f"a command gave status {found[2]}")
                + advice)
        return found[1]

    def ping(self) -> None:
        """Raise Unreachable if a remote board has stopped answering."""
        if self.via and self.has_answered \
                and time.monotonic() > self.alive_until:
            self.run("true")

    def write(self, values: dict[str, str], only_if: str = "true") -> bool:
        """Write a line to each file in order, then raise the first error.

        If the shell command `only_if` fails, write nothing and return False.
        """
        writes = "".join(
            f"w {number} {shlex.quote(value)} {shlex.quote(path)}\n"
            for number, (path, value) in enumerate(values.items()))
        said = self.run(f"{only_if} || {{ echo skipped; exit 0; }}"
                        f"{WRITE}{writes}true")
        if found := re.search(r"(?m)^(gone|closed|refused) ([0-9]+)$", said):
            path, value = list(values.items())[int(found[2])]
            # Some shells give the error's name, and dash only "I/O error".
            error = re.search(r"(?:write error|printf): (?!I/O)([^:\n]+)$",
                              said, re.MULTILINE)
            if found[1] == "gone":
                raise Gone(f"{path} has gone; the driver no longer has the "
                           "display")
            if found[1] == "closed":
                raise Problem(f"no permission to write {path}; run as root, "
                              "or join the linedisp group")
            raise Refused(
                f"{path.rpartition('/')[2]} did not take {value[:40]!r}: "
                + (error[1] if error else
                   "the value is wrong, or the chip does not answer"))
        return "skipped" not in said.split("\n")

    def put(self, path: str, text: str, mode: str = "644") -> None:
        """Write a file, whole or not at all."""
        new = shlex.quote(f"{path}.new")
        steps = [f"printf %s {shlex.quote(text[at:at + PIECE])} >>{new}"
                 for at in range(0, len(text) or 1, PIECE)]
        steps[0] = (f"mkdir -p {shlex.quote(path.rpartition('/')[0])} && "
                    f"rm -f {new} && {steps[0]}")
        steps[-1] += f" && chmod {mode} {new} && mv {new} {shlex.quote(path)}"
        for step in steps:
            self.run(step)

    def with_picture(self, display: DisplayDevice) -> DisplayDevice:
        """Read again what a display shows, and whether the chip has it."""
        # Reading the frame waits for an update in progress, so bus_ok is last.
        names = [name for name in ("enable", f"frame{display.mask}", "bus_ok")
                 if name in display.files]
        values = self.run(
            f"cd {shlex.quote(display.path)} && cat {' '.join(names)}")
        return replace(display, files=display.files | dict(
            zip(names, values.split("\n"))))

    def light(self, display: DisplayDevice, elements: Iterable[int],
              only_if: str = "true") -> bool:
        """Light these elements on top of text and LEDs. See write()."""
        return self.write({f"{display.path}/segments{display.mask}": (
            format_mask if display.mask else format_list)(elements)}, only_if)

    def displays(self, wiring: bool = True) -> list[DisplayDevice]:
        """Every device that has one of our chips, with its tree if asked."""
        return self.survey(f"tree={'1' if wiring else ''}; set -- "
                           "/sys/bus/i2c/devices/* /sys/bus/spi/devices/* "
                           "/sys/bus/platform/devices/*")

    def refreshed(self, display: DisplayDevice) -> DisplayDevice:
        """A display as it is now. Its wiring is only read if it may be new."""
        which = f"set -- {shlex.quote(display.path)}"
        for now in self.survey(f"tree=; {which}"):
            if now.bound and now.binding == display.binding:
                return now.with_tree_of(display)
        for now in self.survey(f"tree=1; {which}"):
            if now.bound:
                return now
        raise Gone(f"the display {display.name} has gone")

    def survey(self, which: str) -> list[DisplayDevice]:
        """Run SURVEY, after a command that picks the devices."""
        head, _, rest = self.run(which + SURVEY + "true").partition(
            "\nsizes\n")
        found: list[DisplayDevice] = []
        for row in head.split("\n"):
            kind, name, value = (*row.split(" ", 2), "", "")[:3]
            if kind == "device":
                models = [model for model in re.findall(
                    r"[:,]([a-z]+\d+[a-z]?)", value) if model in CHIPS]
                found.append(DisplayDevice(name, next(iter(models), ""),
                                           modalias=value))
            elif kind == "binding":
                found[-1].binding = f"{name} {value}"
            elif kind == "borrowed":
                found[-1].is_taken_over = True
            elif kind == "file":
                found[-1].files[name] = value
            elif kind == "led" and re.fullmatch("[0-9]+/[0-9]+", name):
                level, most = map(int, name.split("/"))
                found[-1].leds[value] = level, most
            elif kind == "label":
                found[-1].labels[name] = value
            elif kind == "text":
                found[-1].texts[name] = value
            elif kind == "basic":
                found[-1].message_files.append(f"{name}/message")

        files = whole_files(rest)
        for display in found:
            tree = devicetree.from_files({
                path.removeprefix(f"{display.path}/of_node/"): value
                for path, value in files.items()
                if path.startswith(f"{display.path}/of_node/")})
            display.bus_node = tree.children.pop("..", devicetree.Node())
            display.tree_node = tree
            display.description = files.get(
                f"{ATTACHED}/{display.name}/description", b""
            ).decode(errors="replace")
            display.model = display.model or chip_name_of(display.node)
        return [display for display in found if display.model]

    def pick(self, wanted: Optional[str]) -> list[DisplayDevice]:
        """The working displays; only the one that is named, if one is."""
        working = [display for display in self.displays() if display.bound]
        if not working:
            raise Problem("no display is working; 'seglcd doctor' says why")
        picked = [display for display in working
                  if not wanted or display.is_called(wanted)]
        if not picked:
            raise Problem(f"there is no display {wanted!r}; this board has "
                          + ", ".join(display.name for display in working))
        return picked
