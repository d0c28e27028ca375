# SPDX-License-Identifier: GPL-2.0-only
"""Build the virtual board's device tree.

The tree is QEMU's own, plus a node for the simulator and any number of
"benches". A bench is a node with an I2C bus, an SPI bus, and displays. The
simulator registers a bench's devices only on request, so one boot can test
many configurations, one after the other.
"""

import functools
import tempfile
from pathlib import Path
from typing import Mapping, Union

from seglcdlib.model import devicetree
from seglcdlib.model.display_config import GPIO_PROPERTIES

from .host import ARM64, Arch, run
from .machine import OPTIONS, WORKERS

# The contents of a bench. This is either the path of a Raspberry Pi overlay,
# or device-tree source for the I2C bus, the SPI bus and any other nodes.
Contents = Union[tuple[str, ...], Path]

SIMULATOR = """
    gpio: sim: sim {
        compatible = "test,seglcd-sim";
        gpio-controller;
        #gpio-cells = <2>;
        #clock-cells = <0>;
        vdd: vdd { };
        vlcd: vlcd { };
        rail: rail { };
        plain_clock: clock { #clock-cells = <0>; };
    };
"""
SIMULATOR_LABELS = ("gpio", "sim", "vdd", "vlcd", "rail", "plain_clock")
BUS = "{} {{ #address-cells = <1>; #size-cells = <0>; {} }};"
PI_LABELS = {"i2c_arm": "i2c", "i2c1": "i2c", "spi0": "spi",
             "spidev0": "spi/spidev@0"}
PI_SPIDEV = 'spidev0_{}: spidev@0 {{ reg = <0>; status = "disabled"; }};'


def compile_overlay(source: Path, directory: Path) -> Path:
    """Compile an overlay to a .dtbo, unless it is already compiled."""
    if source.suffix == ".dtbo":
        return source
    output = directory / f"{source.stem}.dtbo"
    run("dtc", "-@", "-I", "dts", "-O", "dtb", "-o", output, source)
    return output


def for_bench(source: Path, name: str, directory: Path) -> tuple[Path, bool]:
    """An overlay compiled for a bench, and whether the bench needs an SPI bus.

    A node on GPIO pins moves into the bench, so that it too comes up on
    request. Such a bench has no SPI bus unless the overlay refers to one,
    which leaves bus number 0 to spi-gpio.
    """
    overlay = devicetree.from_blob(compile_overlay(source, directory)
                                   .read_bytes())
    on_pins = [fragment for fragment in overlay.enabled_children() if any(
        not node.properties.keys().isdisjoint(GPIO_PROPERTIES)
        for node in fragment.child_or_empty("__overlay__").enabled_children())]
    for fragment in on_pins:
        fragment.set_strings("target-path", f"/benches/{name}")
    path = directory / f"bench-{name}.dtbo"
    path.write_bytes(devicetree.to_blob(overlay))
    uses_spi = "spi0" in overlay.child_or_empty("__fixups__").properties
    return path, uses_spi or not on_pins


@functools.cache
def qemu_tree(arch: Arch, cpus: int) -> str:
    """Return the source of the device tree that QEMU generates."""
    with tempfile.NamedTemporaryFile() as blob:
        run(*arch.qemu, *OPTIONS, "-smp", str(cpus), "-machine",
            f"dumpdtb={blob.name}")
        return run("dtc", "-q", "-I", "dtb", "-O", "dts", blob.name)


def build(directory: Path, benches: Mapping[str, Contents],
          cpus: int = WORKERS, arch: Arch = ARM64) -> Path:
    """Write the tree, with each bench at /benches/<name>."""
    blob = directory / "board.dtb"
    overlays = {name: for_bench(contents, name, directory) for name, contents
                in benches.items() if isinstance(contents, Path)}
    nodes = []
    for number, (name, contents) in enumerate(benches.items()):
        if isinstance(contents, Path):
            buses = [f"i2c_{number}: " + BUS.format("i2c", ""),
                     f"spi_{number}: "
                     + BUS.format("spi", PI_SPIDEV.format(number))
                     if overlays[name][1] else ""]
        else:
            buses = [BUS.format("i2c", contents[0]),
                     BUS.format("spi", contents[1]) if contents[1] else "",
                     *contents[2:]]
        nodes.append(f"{name} {{ {' '.join(buses)} }};")
    source = qemu_tree(arch, cpus)
    source += f"/ {{ {SIMULATOR} benches {{ {' '.join(nodes)} }}; }};"
    run("dtc", "-q", "-@", "-I", "dts", "-O", "dtb", "-o", blob, "-",
        stdin=source)

    # Apply the overlays here, as a Raspberry Pi's firmware does. Debian's
    # kernels cannot apply them.
    for name, (overlay, _) in overlays.items():
        for label, path in PI_LABELS.items():
            run("fdtput", "-ts", blob, "/__symbols__", label,
                f"/benches/{name}/{path}")
        run("fdtoverlay", "-i", blob, "-o", blob, overlay)
    return blob
