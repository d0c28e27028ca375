# SPDX-License-Identifier: GPL-2.0-only
"""Write a glass out as a device-tree overlay for a Raspberry Pi."""

import re
from typing import Iterator, Optional, Sequence

from .chips import CHIPS
from .display_config import PIN_PROPERTIES, DisplayConfig, Value, settings
from .glass import SEGMENTS, Digit, Glass, Led, Line
from .standard_parameters import parameters

# What seven tabs leave of a hundred columns
ROOM = 44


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


def property_source(name: str, value: Value) -> str:
    """A string, some cells, or for none, a flag."""
    if isinstance(value, str):
        return f"{name} = {quoted(value)};"
    return f"{name} = <{' '.join(map(str, value))}>;" if value else f"{name};"


def wiring(glass: Glass, name: str,
           elements: Sequence[Optional[int]]) -> list[str]:
    """A property of <COM SEG> pairs; nothing if there are none."""
    if all(element is None for element in elements) and name != "segments":
        return []
    words = ["<0xff 0xff>" if element is None
             else "<%d %d>" % glass.com_seg(element) for element in elements]
    indent = " " * (len(name) + 3)
    each = min((ROOM - len(indent) + 1) // (max(map(len, words)) + 2), 4)
    rows = [", ".join(words[at:at + each])
            for at in range(0, len(words), each)]
    return (f"{name} = " + f",\n{indent.replace(' ' * 8, chr(9))}".join(rows)
            + ";").split("\n")


def digit_node(glass: Glass, position: int, digit: Digit,
               kind: int) -> list[str]:
    """A digit@N node."""
    return block(f"digit@{position:x}", [
        f"reg = <{position}>;",
        *wiring(glass, "segments",
                [digit.segments.get(s) for s in SEGMENTS[kind]]),
        *wiring(glass, "point", [digit.point]),
        *wiring(glass, "colon", digit.colon)])


def symbol_nodes(glass: Glass, line: Line) -> Iterator[list[str]]:
    """The symbol-N nodes. The schemas take a name like -hz for a unit's."""
    for number, symbol in enumerate(line.symbols):
        yield block(f"symbol-{number}", [
            f"text = {', '.join(map(quoted, symbol.texts))};",
            *wiring(glass, "segments", symbol.elements)])


def line_node(glass: Glass, name: str, line: Line) -> list[str]:
    """A digits node."""
    return block(name, [*cells(1), f"label = {quoted(line.label)};",
                        *wiring(glass, "minus", [line.minus]),
                        *wiring(glass, "plus", line.plus),
                        *(f"{key} = {quoted(value)};"
                          for key, value in line.options.items())],
                 *(digit_node(glass, position, digit, line.segment_count)
                   for position, digit in enumerate(line.digits)),
                 *symbol_nodes(glass, line))


def led_node(glass: Glass, led: Led) -> list[str]:
    """A led@C,S node."""
    com, seg = glass.com_seg(led.elements[0])
    return block(f"led@{com:x},{seg:x}", [
        *wiring(glass, "reg", led.elements),
        f"function = {quoted(led.function)};",
        *(["needle;"] if led.needle else [])])


def pin_properties(controller: DisplayConfig) -> list[str]:
    """The three GPIO pins, of which CS is active low."""
    return [f"{name} = <&gpio {number} {int(name == 'cs-gpios')}>;"
            for name, number in zip(PIN_PROPERTIES[controller.bus],
                                    controller.gpios)]


def controller_node(handle: str, controller: DisplayConfig) -> list[str]:
    """A display's node."""
    glass, chip = controller.glass, CHIPS[controller.chip]
    name = f"display@{controller.address:x}"
    if controller.bus == "gpio":
        name = f"display-{controller.gpios[0]}"
        place = pin_properties(controller)
    elif controller.bus == "spi":
        place = [f"reg = <{controller.address}>;"]
    else:
        place = [f"reg = <{controller.address:#x}>;"]
    properties = [f'compatible = "{chip.compatible}";', *place,
                  f"label = {quoted(controller.label)};"]
    if controller.bus == "spi":
        properties.append(f"spi-max-frequency = <{chip.family.spi_hz}>;")
    single = len(glass.lines) == 1
    return block(
        f"{handle}: {name}", properties + [
            property_source(*each) for each in settings(controller).items()],
        *(line_node(glass, f"{handle}_line{number}: digits"
                    + ("" if single else f"-{number}"), line)
          for number, line in enumerate(glass.lines)),
        block("leds", cells(2), *(led_node(glass, led) for led in glass.leds))
        if glass.leds else [])


def overrides_node(controllers: Sequence[DisplayConfig]) -> list[str]:
    """The standard parameters, for users who compile the overlay with dtc."""
    rows = []
    for name, index, node, declaration in parameters(controllers):
        display = f"display{index or ''}"
        label = {"display": display, "bus": "lcd_spi"}.get(
            str(node), f"{display}_line{node}")
        if "{" in declaration:
            # checkpatch allows a long line only if it is a single string.
            rows += [f"{name} = <&{label}>,", f'\t"{declaration}"', "\t;"]
        else:
            rows.append(f'{name} = <&{label}>, "{declaration}";')
    return block("__overrides__", rows)


def on_pins(first: DisplayConfig, nodes: list[list[str]]) -> list[list[str]]:
    """The nodes of displays on three pins, in spi-gpio if they need it."""
    return nodes if first.bus != "spi" else [
        block(f"lcd_spi: spi-{first.gpios[0]}", [
            'compatible = "spi-gpio";', *cells(1), *pin_properties(first),
            "num-chipselects = <1>;"], *nodes)]


def gpio_fragment(first: DisplayConfig, nodes: list[list[str]]) -> list[str]:
    """A fragment for a display on three pins."""
    return block("fragment@0", ['target-path = "/";'],
                 block("__overlay__", *on_pins(first, nodes)))


def heading(comment: Sequence[str]) -> list[str]:
    """How a file begins."""
    head = ["/*", *(f" * {row}".rstrip() for row in comment), " */"]
    return ["// SPDX-License-Identifier: GPL-2.0-only",
            *(head if comment else []), ""]


def dtsi(controller: DisplayConfig, comment: Sequence[str]) -> str:
    """A controller's node, with no label to clash with the board's."""
    node, where = controller_node("display", controller), "the node of its bus"
    if controller.gpios:
        node, = on_pins(controller, [node])
        where = "the root node, with your GPIO controller for &gpio"
    return "\n".join([*heading([*comment, f"Include this in {where}."]),
                      *(re.sub(r"^(\t*)\w+: ", r"\1", row) for row in node),
                      ""])


def source(controllers: Sequence[DisplayConfig],
           comment: Sequence[str] = ()) -> str:
    """The overlay for controllers that share a bus."""
    first = controllers[0]
    spi = first.bus == "spi"
    nodes = [controller_node(f"display{number or ''}", controller)
             for number, controller in enumerate(controllers)]
    fragments = [gpio_fragment(first, nodes) if first.gpios else block(
        "fragment@1" if spi else "fragment@0",
        [f"target = <&{'spi0' if spi else 'i2c_arm'}>;"],
        block("__overlay__", [*cells(1), 'status = "okay";'], *nodes))]
    if spi and not first.gpios:
        # On a running system, it must let go of the chip select first.
        fragments.insert(0, block(
            "fragment@0", [f"target = <&spidev{first.address}>;"],
            block("__overlay__", ['status = "disabled";'])))
    return "\n".join([
        *heading(comment), "/dts-v1/;", "/plugin/;", "",
        *block("/", ['compatible = "brcm,bcm2835";'], *fragments,
               overrides_node(controllers)), ""])
