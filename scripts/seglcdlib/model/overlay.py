# SPDX-License-Identifier: GPL-2.0-only
"""Generate the device-tree source for a display.

The result is either an overlay for a Raspberry Pi, or a .dtsi file to include
in any board's tree. The input is a DisplayConfig, which describes a controller
chip and its glass (the LCD panel). The glass has lines (rows of digits) and
LEDs. Both consist of elements, which are the areas that can be lit.

Most functions return source code as a list of rows (lines of text).
format_node() nests these lists and indents them.
"""

import re
from typing import Iterator, Optional, Sequence

from .chips import CHIPS
from .display_config import DisplayConfig, PropertyValue, drive_properties
from .glass import SEGMENTS, Digit, Glass, Led, Line
from .standard_parameters import parameters

# The columns available for a list of <COM SEG> pairs. Rows may be 100 columns
# wide, and the most deeply nested properties are indented by 7 tabs of 8.
PAIR_LIST_WIDTH = 44


def quoted(text: str) -> str:
    """Return a string literal for `text`, with unsafe bytes escaped."""
    return '"' + "".join(
        chr(byte) if 32 <= byte < 127 and chr(byte) not in '"\\?'
        else f"\\x{byte:02x}" for byte in text.encode()) + '"'


def format_node(head: str, *sections: Sequence[str]) -> list[str]:
    """Return the rows of a node. `head` is the text before the opening brace.

    Each section is a list of rows: a group of properties, or a child node.
    Blank rows separate the sections, and empty sections are skipped.
    """
    body: list[str] = []
    for section in sections:
        if body and section:
            body.append("")
        body += section
    return [head + " {", *("\t" + row if row else "" for row in body), "};"]


def address_properties(address_cells: int) -> list[str]:
    """Return the #address-cells and #size-cells properties of a parent."""
    return [f"#address-cells = <{address_cells}>;", "#size-cells = <0>;"]


def property_source(name: str, value: PropertyValue) -> str:
    """Return the row for a property. An empty list gives a boolean."""
    if isinstance(value, str):
        return f"{name} = {quoted(value)};"
    return f"{name} = <{' '.join(map(str, value))}>;" if value else f"{name};"


def pairs_property(glass: Glass, name: str,
                   elements: Sequence[Optional[int]]) -> list[str]:
    """Return the rows of a property that lists elements as <COM SEG> pairs.

    None stands for a missing element. If all elements are missing, the
    property is omitted, except for "segments", which is required.
    """
    if all(element is None for element in elements) and name != "segments":
        return []
    pairs = ["<0xff 0xff>" if element is None
             else "<%d %d>" % glass.com_seg(element) for element in elements]
    prefix = f"{name} = "
    # Each pair is followed by ", ". The last pair in a row needs no space.
    pair_width = max(map(len, pairs)) + 2
    pairs_per_row = min((PAIR_LIST_WIDTH - len(prefix) + 1) // pair_width, 4)
    rows = [", ".join(pairs[start:start + pairs_per_row])
            for start in range(0, len(pairs), pairs_per_row)]
    # Align the continuation rows with the first pair.
    indent = (" " * len(prefix)).replace(" " * 8, "\t")
    return (prefix + f",\n{indent}".join(rows) + ";").split("\n")


def digit_node(glass: Glass, position: int, digit: Digit,
               segment_count: int) -> list[str]:
    """Return the digit@N node for the digit at `position`, counted from 0."""
    return format_node(f"digit@{position:x}", [
        f"reg = <{position}>;",
        *pairs_property(glass, "segments",
                        [digit.segments.get(name)
                         for name in SEGMENTS[segment_count]]),
        *pairs_property(glass, "point", [digit.point]),
        *pairs_property(glass, "colon", digit.colon)])


def symbol_nodes(glass: Glass, line: Line) -> Iterator[list[str]]:
    """Yield a symbol-N node for each word or unit printed beside a line.

    The nodes are numbered instead of being named after their text. dt-validate
    would reject a name such as "symbol-hz", because it mistakes any name with
    a standard unit suffix for a property.
    """
    for number, symbol in enumerate(line.symbols):
        yield format_node(f"symbol-{number}", [
            f"text = {', '.join(map(quoted, symbol.texts))};",
            *pairs_property(glass, "segments", symbol.elements)])


def line_node(glass: Glass, head: str, line: Line) -> list[str]:
    """Return a line's node. `head` is its "label: name" in the source."""
    properties = [*address_properties(1), f"label = {quoted(line.label)};",
                  *pairs_property(glass, "minus", [line.minus]),
                  *pairs_property(glass, "plus", line.plus),
                  *pairs_property(glass, "point", [line.point]),
                  *pairs_property(glass, "half-step", [line.half_step]),
                  *(f"{key} = {quoted(value)};"
                    for key, value in line.options.items())]
    digits = [digit_node(glass, position, digit, line.segment_count)
              for position, digit in enumerate(line.digits)]
    return format_node(head, properties, *digits, *symbol_nodes(glass, line))


def led_node(glass: Glass, led: Led) -> list[str]:
    """Return an LED's node, named led@COM,SEG after its first element."""
    com, seg = glass.com_seg(led.elements[0])
    return format_node(f"led@{com:x},{seg:x}", [
        *pairs_property(glass, "reg", led.elements),
        f"function = {quoted(led.function)};",
        *(["needle;"] if led.needle else []),
        *(["linked;"] if led.linked else [])])


def pin_properties(config: DisplayConfig) -> list[str]:
    """Return the properties for the chip select, clock and data GPIO lines."""
    rows = []
    for name, number in zip(config.pin_properties, config.gpios):
        active_low = 1 if name == "cs-gpios" else 0
        rows.append(f"{name} = <&gpio {number} {active_low}>;")
    return rows


def controller_node(node_label: str, config: DisplayConfig) -> list[str]:
    """Return a display's node, with all of its children.

    `node_label` is the node's device-tree label. If it is "display", the lines
    get the labels display_line0, display_line1 and so on.
    """
    glass, chip = config.glass, CHIPS[config.chip]
    name = f"display@{config.address:x}"
    if config.bus == "gpio":
        name = f"display-{config.gpios[0]}"
        connection = pin_properties(config)
    elif config.bus == "spi":
        connection = [f"reg = <{config.address}>;"]
    else:
        connection = [f"reg = <{config.address:#x}>;"]
    properties = [f'compatible = "{chip.compatible}";', *connection,
                  f"label = {quoted(config.label)};"]
    if config.bus == "spi":
        properties.append(f"spi-max-frequency = <{chip.family.spi_hz}>;")
    properties += [property_source(setting, value)
                   for setting, value in drive_properties(config).items()]

    children = []
    for number, line in enumerate(glass.lines):
        line_name = "digits" if len(glass.lines) == 1 else f"digits-{number}"
        children.append(line_node(
            glass, f"{node_label}_line{number}: {line_name}", line))
    if glass.leds:
        children.append(format_node(
            "leds", address_properties(2),
            *(led_node(glass, led) for led in glass.leds)))
    return format_node(f"{node_label}: {name}", properties, *children)


def display_node_label(index: int) -> str:
    """Return a display's device-tree label: "display", "display1", ..."""
    return f"display{index or ''}"


def overrides_node(configs: Sequence[DisplayConfig]) -> list[str]:
    """Return the __overrides__ node, which declares parameters such as addr=.

    "seglcd install" would add these parameters itself. Declaring them in the
    source makes them work if the user compiles the overlay with plain dtc.
    """
    rows = []
    for name, index, target, declaration in parameters(configs):
        if target == "display":
            label = display_node_label(index)
        elif target == "bus":
            label = "lcd_spi"
        else:
            label = f"{display_node_label(index)}_line{target}"
        if "{" in declaration:
            # This is chip=, with its long {name='compatible',...} table.
            # checkpatch accepts a long row only if it is just a string.
            rows += [f"{name} = <&{label}>,", f'\t"{declaration}"', "\t;"]
        else:
            rows.append(f'{name} = <&{label}>, "{declaration}";')
    return format_node("__overrides__", rows)


def wrap_in_spi_gpio(config: DisplayConfig,
                     nodes: list[list[str]]) -> list[list[str]]:
    """Wrap display nodes in an spi-gpio bus that uses config.gpios.

    If the chip's driver toggles the lines itself, return `nodes` unchanged.
    """
    if config.bus != "spi":
        return nodes
    properties = ['compatible = "spi-gpio";', *address_properties(1),
                  *pin_properties(config), "num-chipselects = <1>;"]
    return [format_node(f"lcd_spi: spi-{config.gpios[0]}", properties, *nodes)]


def gpio_fragment(config: DisplayConfig, nodes: list[list[str]]) -> list[str]:
    """Return the fragment for displays that are connected to GPIO lines."""
    contents = format_node("__overlay__", *wrap_in_spi_gpio(config, nodes))
    return format_node("fragment@0", ['target-path = "/";'], contents)


def bus_fragments(config: DisplayConfig,
                  nodes: list[list[str]]) -> list[list[str]]:
    """Return the fragments that add displays to the Pi's I2C or SPI bus."""
    contents = format_node(
        "__overlay__", [*address_properties(1), 'status = "okay";'], *nodes)
    if config.bus != "spi":
        return [format_node("fragment@0", ["target = <&i2c_arm>;"], contents)]
    # Disable spidev in the first fragment. If the overlay is applied to a
    # running system, spidev must release the chip select before the display
    # can use it.
    disable_spidev = format_node(
        "fragment@0", [f"target = <&spidev{config.address}>;"],
        format_node("__overlay__", ['status = "disabled";']))
    return [disable_spidev,
            format_node("fragment@1", ["target = <&spi0>;"], contents)]


def file_header(comment: Sequence[str]) -> list[str]:
    """Return the licence row, followed by `comment` as a block comment."""
    head = ["/*", *(f" * {row}".rstrip() for row in comment), " */"]
    return ["// SPDX-License-Identifier: GPL-2.0-only",
            *(head if comment else []), ""]


def dtsi(config: DisplayConfig, comment: Sequence[str]) -> str:
    """Return a .dtsi file for a display. `comment` is the header comment."""
    node = controller_node("display", config)
    usage = ["Include this file in the node of the chip's bus."]
    if config.gpios:
        node, = wrap_in_spi_gpio(config, [node])
        usage = ["Include this file in the root node, and replace &gpio with "
                 "your GPIO controller."]
    # Remove labels such as "display: ", which could clash with the board's.
    rows = [re.sub(r"^(\t*)\w+: ", r"\1", row) for row in node]
    return "\n".join([*file_header([*comment, *usage]), *rows, ""])


def source(configs: Sequence[DisplayConfig],
           comment: Sequence[str] = ()) -> str:
    """Return an overlay for displays that are all on the same bus.

    `comment` contains the rows of the header comment.
    """
    nodes = [controller_node(display_node_label(index), config)
             for index, config in enumerate(configs)]
    if configs[0].gpios:
        fragments = [gpio_fragment(configs[0], nodes)]
    else:
        fragments = bus_fragments(configs[0], nodes)
    root = format_node("/", ['compatible = "brcm,bcm2835";'], *fragments,
                       overrides_node(configs))
    return "\n".join([*file_header(comment), "/dts-v1/;", "/plugin/;", "",
                      *root, ""])
