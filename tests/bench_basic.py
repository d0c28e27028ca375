# SPDX-License-Identifier: GPL-2.0-only
"""Part of make bench: the size of what add-to-kernel --basic copies."""

import re
import shutil
import tempfile
from pathlib import Path

from seglcdlib.model.chips import DRIVERS
from vboard import host, kbuild, kernels

CODE_LIMIT = 41 * 1024
# The parts of a kernel tree that add-to-kernel reads
TREE = ("Makefile", "drivers/auxdisplay", "include/linux/property.h",
        "include/linux/gpio/consumer.h")


def code_sizes(modules):
    """Return the bytes in the .text sections of each module."""
    return {module.stem: sum(map(int, re.findall(
        r"^\S*\.text\S*\s+(\d+)", host.run(f"{host.CROSS}size", "-A", module),
        re.MULTILINE))) for module in modules}


def measure(kernel, family):
    """Return the lines of C and the bytes of code, with all of its buses."""
    with tempfile.TemporaryDirectory(prefix="seglcd-") as scratch:
        tree = shutil.copytree(kernels.source(*TREE), Path(scratch) / "linux")
        host.run(host.ROOT / "scripts/add-to-kernel", "--basic", family, tree)
        driver = tree / "drivers/auxdisplay/seglcd"
        lines = sum(path.read_text().count("\n")
                    for path in driver.rglob("*.[ch]"))
        options = [
            f"CONFIG_{name}={'y' if kind == 'bool' else 'm'}"
            for name, kind in re.findall(r"config (\w+)\s+(\w+)",
                                         (driver / "Kconfig").read_text())]
        # Debian's kernel lacks line-display, so the modules could not load.
        kbuild.make(kernel, driver, f"KCFLAGS=-g0 -I{driver.parent}",
                    "KBUILD_MODPOST_WARN=1", *options)
        return lines, sum(code_sizes(driver.glob("*.ko")).values())


def report(kernel):
    """Print the table, and yield its target with whether it is met."""
    print("| Chip family | Lines of C | Code, bytes |\n|---|--:|--:|")
    largest = 0
    for family in DRIVERS:
        lines, code = measure(kernel, family)
        largest = max(largest, code)
        print(f"| {family} | {lines:,} | {code:,} |", flush=True)
    print()
    yield "the basic driver within 41 KiB of code", largest <= CODE_LIMIT
