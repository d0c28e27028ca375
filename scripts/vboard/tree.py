# SPDX-License-Identifier: GPL-2.0-only
"""The board's device tree: QEMU's, the simulator, and benches of displays.

A bench is an I2C and an SPI bus that the simulator brings up on request, so
one boot can serve many displays, one bench at a time.
"""

import functools
import tempfile
from pathlib import Path
from typing import Mapping, Union

from seglcdlib.model import devicetree

from .host import ARM64, Arch, run
from .machine import OPTIONS, WORKERS

# What is on a bench: source for the two buses and then any nodes beside them,
# or an overlay for a Pi's.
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


def compile_overlay(source: Path, folder: Path) -> Path:
    """Turn an overlay's source into a .dtbo; one that already is stays."""
    if source.suffix == ".dtbo":
        return source
    output = folder / f"{source.stem}.dtbo"
    run("dtc", "-@", "-I", "dts", "-O", "dtb", "-o", output, source)
    return output


def for_bench(source: Path, name: str, folder: Path) -> tuple[Path, bool]:
    """An overlay compiled for a bench, and whether the bench needs an SPI bus.

    A node on GPIO pins moves into the bench, so that it too comes up on
    request. Such a bench has no SPI bus unless the overlay refers to one,
    which leaves bus number 0 to spi-gpio.
    """
    overlay = devicetree.from_blob(compile_overlay(source, folder)
                                   .read_bytes())
    on_pins = [fragment for fragment in overlay.active() if any(
        "cs-gpios" in node.properties
        for node in fragment.section("__overlay__").active())]
    for fragment in on_pins:
        fragment.set_strings("target-path", f"/benches/{name}")
    path = folder / f"bench-{name}.dtbo"
    path.write_bytes(devicetree.to_blob(overlay))
    uses_spi = "spi0" in overlay.section("__fixups__").properties
    return path, uses_spi or not on_pins


@functools.cache
def qemu_tree(arch: Arch, cpus: int) -> str:
    """Return the source of the device tree that QEMU generates."""
    with tempfile.NamedTemporaryFile() as blob:
        run(*arch.qemu, *OPTIONS, "-smp", str(cpus), "-machine",
            f"dumpdtb={blob.name}")
        return run("dtc", "-q", "-I", "dtb", "-O", "dts", blob.name)


def build(folder: Path, benches: Mapping[str, Contents],
          cpus: int = WORKERS, arch: Arch = ARM64) -> Path:
    """Write the tree, with each bench at /benches/<name>."""
    blob = folder / "board.dtb"
    overlays = {name: for_bench(contents, name, folder) for name, contents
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

    # Stock kernels cannot apply overlays, and neither does a Pi's at boot.
    for name, (overlay, _) in overlays.items():
        for label, path in PI_LABELS.items():
            run("fdtput", "-ts", blob, "/__symbols__", label,
                f"/benches/{name}/{path}")
        run("fdtoverlay", "-i", blob, "-o", blob, overlay)
    return blob
