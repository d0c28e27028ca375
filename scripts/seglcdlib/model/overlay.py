# SPDX-License-Identifier: GPL-2.0-only
"""Write a glass out as a device-tree overlay for a Raspberry Pi."""

import itertools
import re
from dataclasses import dataclass, field
from typing import Iterator, Optional, Sequence

from .chips import CHIPS, I2C_ADDRESSES, part_named
from .devicetree import Node
from .glass import MANNER, STROKES, Digit, Glass, Led, Line, read_glass

# What six tabs leave of a hundred columns
ROOM = 52
SPI_HZ = 3000000
# The properties that an overlay takes over from a node
KEPT_CELLS = ("nxp,bias-divisor", "nxp,frame-rate-hz")
REGISTER_FLAGS = ("nxp,frame-inversion", "nxp,boost", "nxp,clock-output")
RETAINING = ("retain-state-suspended", "retain-state-shutdown")
KEPT_FLAGS = (*REGISTER_FLAGS, *RETAINING, "spi-3wire")


@dataclass
class Controller:
    """A chip, or a cascade, and the glass on it."""

    chip: str
    glass: Glass
    backplanes: int
    bus: str = "i2c"
    address: int = 0x38
    label: str = "lcd"
    subaddresses: list[int] = field(default_factory=list)
    # Further properties, as source
    extra: list[str] = field(default_factory=list)


def bus_of(node: Node) -> str:
    """i2c or spi. A reg below all I2C addresses is a chip select."""
    return "spi" if "spi-max-frequency" in node.properties \
        or node.cells("reg") < [I2C_ADDRESSES.start] else "i2c"


def described(node: Node) -> Controller:
    """The controller that a node describes."""
    extra = [f"{name} = <{node.cells(name)[0]}>;" for name in KEPT_CELLS
             if node.cells(name)]
    extra += [f"{name};" for name in KEPT_FLAGS if name in node.properties]
    extra += ['default-state = "keep";'] * ("default-state" in node.properties)
    return Controller(
        part_named(node), read_glass(node),
        (node.cells("nxp,backplanes") or [4])[0],
        bus_of(node), (node.cells("reg") or [0])[0],
        node.string("label") or "lcd", node.cells("nxp,subaddresses"), extra)


def misfit(controller: Controller, part: str) -> str:
    """Why a part cannot drive this glass as it is set up; empty if it can."""
    chip, cascade = CHIPS[part], controller.subaddresses or [0]
    needed = max(controller.glass.elements(), default=0) // 4 + 1
    lacking = [re.split("[ ;]", row)[0] for row in controller.extra
               if row.startswith((*REGISTER_FLAGS, "nxp,frame-rate-hz"))
               and chip.subaddresses]
    if controller.bus not in chip.buses:
        return f"it has no {controller.bus.upper()}"
    if lacking:
        return f"it has no use for {lacking[0]}"
    if max(cascade) >= (chip.subaddresses or 1):
        return f"it has no subaddress {max(cascade)}"
    if chip.outputs * len(cascade) < needed:
        return (f"the glass needs {needed} outputs, and there are "
                f"{chip.outputs * len(cascade)}")
    return ""


def substitutes(controller: Controller) -> list[str]:
    """The parts that can drive this glass, wired and set up as it is."""
    # In a cascade, SEG counts on through the chips, so their size matters.
    return [name for name, chip in CHIPS.items()
            if not misfit(controller, name)
            and (not controller.subaddresses[1:]
                 or chip.outputs == CHIPS[controller.chip].outputs)]


def quoted(text: str) -> str:
    """Text as a string literal that nothing in it can break out of."""
    return '"' + "".join(
        chr(byte) if 32 <= byte < 127 and chr(byte) not in '"\\?'
        else f"\\x{byte:02x}" for byte in text.encode()) + '"'


def block(head: str, *parts: Sequence[str]) -> list[str]:
    """A node, with a blank line between its parts."""
    body = [row for part in parts if part for row in ("", *part)][1:]
    return [head + " {", *("\t" + row if row else "" for row in body), "};"]


def cells(address: int) -> list[str]:
    """What a node with children says of their addresses."""
    return [f"#address-cells = <{address}>;", "#size-cells = <0>;"]


def wiring(name: str, elements: Sequence[Optional[int]]) -> list[str]:
    """A property of <COM SEG> pairs; nothing if there are none."""
    if all(element is None for element in elements) and name != "segments":
        return []
    words = ["<0xff 0xff>" if element is None
             else f"<{element % 4} {element // 4}>" for element in elements]
    indent = " " * (len(name) + 3)
    each = min((ROOM - len(indent) + 1) // (max(map(len, words)) + 2), 4)
    rows = [", ".join(words[at:at + each])
            for at in range(0, len(words), each)]
    return (f"{name} = " + f",\n{indent.replace(' ' * 8, chr(9))}".join(rows)
            + ";").split("\n")


def digit_node(position: int, digit: Digit, kind: int) -> list[str]:
    """A digit@N node."""
    return block(f"digit@{position:x}", [
        f"reg = <{position}>;",
        *wiring("segments", [digit.strokes.get(s) for s in STROKES[kind]]),
        *wiring("point", [digit.point]), *wiring("colon", digit.colon)])


def symbol_nodes(line: Line) -> Iterator[list[str]]:
    """The symbol-* nodes, each named after its text as far as names allow."""
    taken: set[str] = set()
    for symbol in line.symbols:
        text = symbol.texts[0].lower().replace("%", "percent")
        stem = "-".join(re.findall("[a-z0-9]+", text))[:20].strip("-")
        name, number = stem or "sign", 1
        while name in taken:
            number += 1
            name = f"{stem or 'sign'}-{number}"
        taken.add(name)
        yield block(f"symbol-{name}", [
            f"text = {', '.join(map(quoted, symbol.texts))};",
            *wiring("segments", symbol.elements)])


def line_node(name: str, line: Line) -> list[str]:
    """A digits node."""
    return block(name, [*cells(1), f"label = {quoted(line.label)};",
                        *wiring("minus", [line.minus]),
                        *wiring("plus", line.plus),
                        *(f"{key} = {quoted(value)};"
                          for key, value in line.manner.items())],
                 *(digit_node(position, digit, line.kind)
                   for position, digit in enumerate(line.digits)),
                 *symbol_nodes(line))


def led_node(led: Led) -> list[str]:
    """A led@C,S node."""
    seg, com = divmod(led.elements[0], 4)
    return block(f"led@{com:x},{seg:x}", [
        *wiring("reg", led.elements), f"function = {quoted(led.function)};",
        *["needle;"] * led.needle])


def controller_node(handle: str, controller: Controller) -> list[str]:
    """A display@N node."""
    glass, spi = controller.glass, controller.bus == "spi"
    address = str(controller.address) if spi else hex(controller.address)
    properties = [f'compatible = "nxp,{controller.chip}";',
                  f"reg = <{address}>;",
                  f"label = {quoted(controller.label)};",
                  *[f"spi-max-frequency = <{SPI_HZ}>;"] * spi,
                  f"nxp,backplanes = <{controller.backplanes}>;"]
    if controller.subaddresses not in ([], [0]):
        listed = " ".join(map(str, controller.subaddresses))
        properties.append(f"nxp,subaddresses = <{listed}>;")
    single = len(glass.lines) == 1
    return block(
        f"{handle}: display@{controller.address:x}",
        properties + controller.extra,
        *(line_node(f"{handle}_line{number}: digits"
                    + f"-{number}" * (not single), line)
          for number, line in enumerate(glass.lines)),
        block("leds", cells(2), *map(led_node, glass.leds))
        if glass.leds else [])


def parameters(controllers: Sequence[Controller]) -> list[str]:
    """What config.txt can set. After the first of a kind, names count up."""
    rows, lines = [], itertools.count()
    for number, controller in enumerate(controllers):
        nth = number or ""
        targets = {"addr": "reg:0"} if controller.bus == "i2c" else {
            "speed": "spi-max-frequency:0", "three_wire": "spi-3wire?"}
        targets.update(compatible="compatible", display_label="label",
                       default_state="default-state",
                       **{name.replace("-", "_"): f"{name}?"
                          for name in RETAINING})
        rows += [f'{name}{nth} = <&display{nth}>, "{target}";'
                 for name, target in targets.items()]
        # config.txt splits at commas, so a compatible has to be looked up.
        lookup = ",".join(f"{name}='nxp,{name}'"
                          for name in substitutes(controller))
        rows += [f"chip{nth} = <&display{nth}>,",
                 f'\t"compatible{{{lookup}}}"', "\t;"]
        for index in range(len(controller.glass.lines)):
            mth = next(lines) or ""
            rows += [f'{name.replace("-", "_")}{mth} = '
                     f'<&display{nth}_line{index}>, "{name}";'
                     for name in MANNER]
    return block("__overrides__", rows)


def source(controllers: Sequence[Controller],
           comment: Sequence[str] = ()) -> str:
    """The overlay for controllers that share a bus."""
    first = controllers[0]
    spi = first.bus == "spi"
    handles = [f"display{number or ''}" for number in range(len(controllers))]
    fragments = [block("fragment@0", [
        f"target = <&{'spi0' if spi else 'i2c_arm'}>;"], block(
            "__overlay__", [*cells(1), 'status = "okay";'],
            *map(controller_node, handles, controllers)))]
    if spi:
        fragments.append(block(
            "fragment@1", [f"target = <&spidev{first.address}>;"],
            block("__overlay__", ['status = "disabled";'])))
    head = ["/*", *(f" * {row}".rstrip() for row in comment), " */"]
    return "\n".join([
        "// SPDX-License-Identifier: GPL-2.0-only", *head * bool(comment), "",
        "/dts-v1/;", "/plugin/;", "",
        *block("/", ['compatible = "brcm,bcm2835";'], *fragments,
               parameters(controllers)), ""])
