# SPDX-License-Identifier: GPL-2.0-only
"""Part of make bench: all instructions of an update through a real I2C driver.

The simulator's adapter spends nothing on a byte, but a real one takes an
interrupt for each. This runs the kernel's i2c-aspeed on QEMU's AST2600 board.
"""

import re
import tempfile
from pathlib import Path

from harness import real_board, reference
from vboard import host, kernels

FRAME_BYTES = 22
SCRIPT = """
echo 0 > /sys/bus/i2c/devices/0-0038/refresh_ms
head -n 1 /texts > /dev/linedisp
tail -n +2 /texts | burst /dev/linedisp {size}
echo 0-0038 > /sys/bus/i2c/drivers/pca85276/unbind
modprobe i2c-dev
burst /dev/i2c-0 {frame_size} 0x38 < /frames
"""


def frame(lit):
    """Return the message that writes all of a PCF85176's RAM in 1:4."""
    return b"\xe0\0" + bytes(
        sum((8 * byte + bit in lit) << 7 - bit for bit in range(8))
        for byte in range(FRAME_BYTES - 2))


def report(glass, texts):
    """Print the table, and yield its target with whether it is met."""
    arch = kernels.get("arm32").arch
    frames = [frame(reference.still(glass.lines[0], text))
              for text in texts[1:]]
    with tempfile.TemporaryDirectory(prefix="seglcd-") as scratch:
        extra = Path(scratch) / "extra"
        (extra / "bin").mkdir(parents=True)
        host.run(f"{arch.cross}gcc", "-O2", "-Wall", "-Werror", "-static",
                 "-o", extra / "bin/burst",
                 host.ROOT / "tests/harness/burst.c")
        (extra / "texts").write_text("".join(f"{text}\n" for text in texts))
        (extra / "frames").write_bytes(b"".join(frames))
        said, messages = real_board.run_script(
            real_board.ASPEED, Path(scratch),
            SCRIPT.format(size=len(texts[0]) + 1, frame_size=FRAME_BYTES),
            real_board.display(glass), icount=True)

    # Both programs must have sent every update.
    assert messages[-len(frames):] == frames
    assert len(messages) > 2 * len(frames)
    ours, theirs = (int(ns) / len(frames)
                    for ns in re.findall(r"burst: (\d+) ns", said))
    print("| Adapter | Workload | Total instr. | Baseline total instr. |\n"
          "|---|---|--:|--:|\n"
          f"| i2c-aspeed | counter | {ours:,.0f} | {theirs:,.0f} |\n")
    yield "through a real adapter, less CPU time than i2c-dev", ours < theirs
