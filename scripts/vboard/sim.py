# SPDX-License-Identifier: GPL-2.0-only
"""The host's side of the chip simulator."""

from dataclasses import dataclass
from typing import Iterable

from seglcdlib.model.chips import chip_name_of
from seglcdlib.model.display_config import gpios_of
from seglcdlib.model.devicetree import Node

from .machine import Machine

FILES = "/sys/kernel/debug/sim"


def elements(glass: bytes, shift: int = 0) -> frozenset[int]:
    """The elements in one nibble of each output's byte, as 4 * SEG + COM."""
    return frozenset(4 * seg + com for seg, byte in enumerate(glass) if byte
                     for com in range(4) if byte >> (com + shift) & 1)


@dataclass(frozen=True)
class Chip:
    """A chip to put on a bus. Wiring: s(upplies), r(eset), c(lock)."""

    model: str
    bus: str = "i2c"
    address: int = 0x38
    subaddress: int = 0
    wiring: str = "-"
    # On three pins, the GPIO lines that go to its CS, clock and data pins
    jumpers: tuple[int, ...] = ()


def chips_for(node: Node, parent: Node) -> list[Chip]:
    """The chips that a controller's node says are there."""
    wiring = "".join(letter for letter, name in (
        ("s", "vdd-supply"), ("r", "reset-gpios"), ("c", "clocks"))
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
        self.bias = int(fields["bias"])
        self.blink_hz = int(fields["blink_mhz"]) / 1000
        # Its settings, as describe() in its family's model lists them
        self.control = bytes.fromhex(fields["control"])
        self.ram = bytes.fromhex(fields["ram"])
        self.glass = bytes.fromhex(fields["glass"])
        self.twice = bytes.fromhex(fields["twice"])


class State:
    """The board at one moment. Elements count on through the chips."""

    def __init__(self, text: str) -> None:
        head, *chips = text.splitlines()
        self.board = {name: int(value) for name, value in
                      (word.split("=") for word in head.split())}
        self.chips = [ChipState(line) for line in chips]
        self.glass = b"".join(chip.glass for chip in self.chips)

    @property
    def lit(self) -> frozenset[int]:
        """The elements that are on."""
        return elements(self.glass)

    @property
    def steady(self) -> frozenset[int]:
        """Those that are on in the other phase of the chip's blinking."""
        return elements(self.glass, 4)

    @property
    def flickered(self) -> frozenset[int]:
        """Those that have changed more than once since the mark."""
        return elements(b"".join(chip.twice for chip in self.chips))


class Sim:
    """The simulator on a running board."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine

    def do(self, *words: object) -> None:
        """Give one command."""
        self.machine.put(f"{FILES}/control", " ".join(map(str, words)))

    def fit(self, chips: Iterable[Chip]) -> None:
        """Put chips on the buses, fresh from power-on."""
        for chip in chips:
            self.do("chip", chip.model, chip.bus, chip.address,
                    chip.subaddress, chip.wiring)
            if chip.jumpers:
                self.do("jumpers", *chip.jumpers)

    def state(self) -> State:
        """What the chips hold now."""
        return State(self.machine.get(f"{FILES}/state").decode())

    def log(self) -> str:
        """The transfers and switching since the mark, a line each."""
        return self.machine.get(f"{FILES}/log").decode()

    def offences(self) -> list[str]:
        """Each kind of forbidden act so far."""
        return self.machine.get(f"{FILES}/offences").decode().splitlines()
