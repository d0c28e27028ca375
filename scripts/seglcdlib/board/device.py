# SPDX-License-Identifier: GPL-2.0-only
"""Hold what Board.survey() in display.py has read about one display.

A display is a segment LCD controller chip and its glass (the LCD panel).
Several chips at one I2C address count as one display. Other terms:

- An element is an area of the glass that can be lit. It lies where a SEG
  output of the chip crosses a backplane (COM pin).
- A display line is a row of digits. It has a device /dev/linedispN, except
  with the basic driver, which is built with CONFIG_SEGLCD_TEXT=n.
- A description is a device-tree node written as text. "seglcd attach" writes
  it to configfs, to give the driver the wiring of a glass without a reboot.
"""

import functools
import re
from dataclasses import dataclass, field, replace

from ..model import configfs_format, devicetree
from ..model.chips import CHIPS, DEFAULT_ELEMENTS_PER_OUTPUT, Chip
from ..model.display_config import PHANDLE_PROPERTIES, gpios_of
from ..model.glass import Glass, parse_list, parse_mask, printable, read_glass


@dataclass
class DisplayDevice:
    """A snapshot of a display's device, whether or not the driver is bound."""

    # The sysfs directory, such as /sys/bus/i2c/devices/1-0038
    path: str
    # The chip's name in lower case, such as "pca85276"
    model: str
    # The first line of each sysfs file. The keys are like "mux" for the
    # display's own files, and like "linedisp1/align" for a display line.
    files: dict[str, str] = field(default_factory=dict)
    modalias: str = ""
    # An ID that is new each time the driver binds to a device. It is made from
    # the boot ID, and the inode number and path of the sysfs file "enable".
    binding: str = ""
    # Whether the display has a record from a takeover (see takeover.py)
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
        """Return the description's comment fields, which attach.sh lists."""
        return configfs_format.read_metadata(self.description)

    @property
    def is_created_by_attach(self) -> bool:
        """Return whether "seglcd attach" created the device.

        An SPI device that was taken from spidev also counts as created.
        """
        return (self.header.get("made") == "yes"
                or self.header.get("how") == "spi")

    @property
    def line_devices(self) -> list[str]:
        """Return the names of the display lines in /dev, in numeric order."""
        return sorted(self.labels, key=lambda name: (len(name), name))

    @property
    def gpios(self) -> list[int]:
        """Return the three line numbers of a chip on GPIO pins."""
        return gpios_of(self.node, self.bus_node)

    def with_nodes_from(self, earlier: "DisplayDevice") -> "DisplayDevice":
        """Return a copy that has the device-tree nodes of an earlier snapshot.

        This avoids reading the nodes again. Both snapshots must have the same
        `binding`.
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
        """Return "_mask" if frame_mask and segments_mask exist, or else "".

        The file "frame" lists all lit elements, and "segments" lists those
        that are forced on. A list can be too long for a sysfs file. The _mask
        files hold the same data as bitmasks, which always fit.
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

    @property
    def watchdog_has_expired(self) -> bool:
        """Return whether the driver is showing the fail-safe picture.

        Older drivers have no watchdog, and then the result is False.
        """
        return self.files.get("watchdog_expired") == "1"

    def elements(self, file_name: str) -> set[int]:
        """Return the element numbers in a file such as "frame"."""
        if mask := self.files.get(f"{file_name}_mask"):
            return parse_mask(mask)
        return parse_list(self.files.get(file_name, ""))

    @property
    def lit(self) -> set[int]:
        """Return the elements that were lit at the time of the snapshot."""
        is_enabled = self.files.get("enable") == "1"
        return self.elements("frame") if is_enabled else set()

    @property
    def glass(self) -> Glass:
        """Return the wiring of the glass."""
        return read_glass(self.node, self.elements_per_output)
