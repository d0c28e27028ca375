# SPDX-License-Identifier: GPL-2.0-only
"""Control the chip simulator (tests/sim) from the host, and read its state."""

from dataclasses import dataclass
from typing import Iterable

from seglcdlib.model.chips import chip_name_of
from seglcdlib.model.display_config import gpios_of
from seglcdlib.model.devicetree import Node

from .machine import Machine

FILES = "/sys/kernel/debug/sim"


def elements(glass: bytes, shift: int = 0) -> frozenset[int]:
    """Return the lit elements, each as elements_per_output * SEG + COM.

    `glass` has one byte for every four elements, so a SEG output with eight
    backplanes takes two bytes. `shift` is 0 for the low nibble of each byte,
    which is the normal picture, or 4 for the high nibble, which is the picture
    in the off phase of blinking.
    """
    return frozenset(4 * at + bit for at, byte in enumerate(glass) if byte
                     for bit in range(4) if byte >> (bit + shift) & 1)


@dataclass(frozen=True)
class Chip:
    """A simulated chip and its connections.

    `wiring` has a letter for each extra connection: "s" for both supplies,
    "v" for VDD alone, "r" for the reset pin, and "c" for the external clock.
    """

    model: str
    bus: str = "i2c"
    address: int = 0x38
    subaddress: int = 0
    wiring: str = "-"
    # On three pins, the GPIO lines that go to its CS, clock and data pins
    jumpers: tuple[int, ...] = ()


def chips_for(node: Node, parent: Node) -> list[Chip]:
    """Return the simulated chips that a display's device-tree node needs."""
    wiring = "".join(letter for letter, name in (
        ("s" if "vlcd-supply" in node.properties else "v", "vdd-supply"),
        ("r", "reset-gpios"), ("c", "clocks"))
        if name in node.properties)
    jumpers = tuple(gpios_of(node, parent))
    return [Chip(chip_name_of(node), "spi" if jumpers else parent.name[:3],
                 (node.cells("reg") or [0])[0], subaddress, wiring or "-",
                 jumpers)
            for subaddress in node.cells("nxp,subaddresses") or [0]]


class ChipState:
    """What one simulated chip holds."""

    def __init__(self, line: str) -> None:
        fields = dict(word.split("=") for word in line.split())
        self.enabled = fields["enabled"] == "1"
        self.backplanes = int(fields["backplanes"])
        self.elements_per_output = int(fields["elements_per_output"])
        self.bias = int(fields["bias"])
        self.blink_hz = int(fields["blink_mhz"]) / 1000
        # Its settings, as describe() in its family's model lists them
        self.control = bytes.fromhex(fields["control"])
        self.ram = bytes.fromhex(fields["ram"])
        self.glass = bytes.fromhex(fields["glass"])
        self.twice = bytes.fromhex(fields["twice"])


class State:
    """A snapshot of the simulator.

    In a cascade, element numbers continue from one chip to the next.
    """

    def __init__(self, text: str) -> None:
        head, *chips = text.splitlines()
        self.board = {name: int(value) for name, value in
                      (word.split("=") for word in head.split())}
        self.chips = [ChipState(line) for line in chips]
        self.glass = b"".join(chip.glass for chip in self.chips)

    @property
    def lit(self) -> frozenset[int]:
        """Return the elements that are lit."""
        return elements(self.glass)

    @property
    def steady(self) -> frozenset[int]:
        """Return the elements that stay lit in the off phase of blinking."""
        return elements(self.glass, 4)

    @property
    def flickered(self) -> frozenset[int]:
        """Return the elements that changed more than once since "mark"."""
        return elements(b"".join(chip.twice for chip in self.chips))


def recording(start: State, history: str,
              chips: range) -> list[tuple[frozenset[int], float]]:
    """Return each picture since `start`, and its duration in milliseconds.

    `history` is the text of the simulator's file of that name. `chips` has the
    numbers of the chips that belong to one display.
    """
    glasses = {number: start.chips[number].glass for number in chips}
    *rows, now_us = history.splitlines()
    times_us = [start.board["us"]]
    pictures = [elements(b"".join(glasses.values()))]
    for us, number, glass in map(str.split, rows):
        if int(us) > times_us[0] and int(number) in chips:
            glasses[int(number)] = bytes.fromhex(glass)
            times_us.append(int(us))
            pictures.append(elements(b"".join(glasses.values())))
    return [(lit, (end - begin) / 1000) for lit, begin, end
            in zip(pictures, times_us, [*times_us[1:], int(now_us)])]


class Sim:
    """The simulator on a running board."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine

    def do(self, *words: object) -> None:
        """Send one command to the simulator's control file."""
        self.machine.put(f"{FILES}/control", " ".join(map(str, words)))

    def fit(self, chips: Iterable[Chip]) -> None:
        """Add chips to the buses, in their power-on state."""
        for chip in chips:
            self.do("chip", chip.model, chip.bus, chip.address,
                    chip.subaddress, chip.wiring)
            if chip.jumpers:
                self.do("jumpers", *chip.jumpers)

    def state(self) -> State:
        """Return the present state of the simulator."""
        return State(self.machine.get(f"{FILES}/state").decode())

    def log(self) -> str:
        """Return a line for each transfer and power change since "mark"."""
        return self.machine.get(f"{FILES}/log").decode()

    def offences(self) -> list[str]:
        """Return each kind of data sheet violation that has occurred."""
        return self.machine.get(f"{FILES}/offences").decode().splitlines()
