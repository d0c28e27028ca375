# SPDX-License-Identifier: GPL-2.0-only
"""make bench: bytes, instructions and update rates, on the stock 6.12.

Under -icount a guest nanosecond is one instruction. An update takes its
instructions at 1 GHz, plus its wire time at 400 kHz: 9 clocks for a byte and 2
for a transfer, or on SPI 8 for a byte at the clock of a new overlay.
"""

import itertools
import re
import sys
from typing import NamedTuple

import bench_adapter
import bench_basic
import bench_feed
from harness import holtek, reference
from harness.benches import HOLTEK, ROHM, bench, panel, shipped
from harness.cost import fewest_bytes
from harness.rig import boot
from seglcdlib.model import chips
from vboard import host, kbuild, kernels
from vboard.machine import Op

I2C_SLAVE = 0x0703
UPDATES = 1000
CODE_LIMIT = 75 * 1024


def glass(backplanes=4):
    """Six digits, each with the one mark that fills its byte, and a bar."""
    return panel("8.8:8.8:8.8.", backplanes=backplanes, leds=[("bar", 8)])


SINGLE, CASCADE = bench(glass=glass()), bench(glass=glass(), cascade=range(4))
CHIPS = {"PCA85276 1:4": (SINGLE, 4),
         "PCA85276 1:3": (bench("pca85276", "i2c", glass(3), 3), 3),
         "PCA8551 I2C": (bench("pca8551", "i2c", glass()), 4),
         "PCA8551 SPI": (bench("pca8551", "spi", glass()), 4),
         "BL55028 1:4": (bench("bl55028", "i2c", glass()), 4),
         "BU9796A": (bench("bu9796a", "i2c", glass()), 4),
         "BU9795A": (bench("bu9795a", "spi", glass()), 4),
         "HT1621 1:4": (bench("ht1621", "spi", glass()), 4),
         "HT1622": (bench("ht1622", "spi", glass()), 8),
         "HT16C22": (bench("ht16c22", "i2c", glass()), 4)}
# The register chip on the same bus, whose instructions these stay within
RIVALS = {"BL55028 1:4": "PCA8551 I2C", "BU9796A": "PCA8551 I2C",
          "BU9795A": "PCA8551 SPI", "HT1621 1:4": "PCA8551 SPI",
          "HT1622": "PCA8551 SPI", "HT16C22": "PCA8551 I2C"}
LOADS = ("clock", "counter", "scroll", "bar")
TEXTS = {
    "clock": [f"12:{n // 60:02}:{n % 60:02}" for n in range(UPDATES + 1)],
    "counter": [f"{n:06}" for n in range(567000, 567001 + UPDATES)],
    "thermometer": [f"{(n - 100) / 10:.1f}°{'CF'[n // 50 % 2]}"
                    for n in range(100, 600)]}
ON_PINS = bench("ht1621", "gpio", glass())
LC75823 = bench("lc75823", "gpio", glass(3))
ON_SPI_GPIO = bench("ht1621", "spi", glass(), on_pins=True)
THERMOMETER = shipped("lktmzl02-thermometer")
# A counter step at a475693, without the simulator's share
RELEASED = {"PCA85276 1:4": 7273, "PCA8551 I2C": 11350, "PCA8551 SPI": 13429}
# A scroll step in 1:4 then, with it
RELEASED_SCROLL = 13748
LONGEST = bench("pcf85133", glass=panel("8" * 256), cascade=range(8))
# The slowest texts found, each in two versions that differ in shape
WORST = {
    "combining characters": ["1" + "\u0301" * 2040 + end
                             for end in ("2345", "-678")],
    "punctuation that does not fit": [each * 384 for each in (". ", ": ")],
    "a number to round": [each + "3" * 4000 + " C" for each in ("1.2", "-1.")]}
MESSAGE = "HELLO 12.34 - SEGLCd 56789 "


class Cost(NamedTuple):
    """Of one update."""

    bytes: float
    instructions: float
    simulator: float
    rate: float

    @property
    def own(self):
        """Instructions without the simulator's share."""
        return self.instructions - self.simulator


def cost(rig, ns, updates):
    counts = rig.state().board
    spi_hz = chips.CHIPS[rig.bench.model].family.spi_hz
    if rig.bench.node:
        # On GPIO pins, the processor's time has the wire's in it.
        wire = 0
    elif rig.bench.chips[0].bus == "spi":
        wire = 8 * counts["bytes"] / spi_hz
    else:
        wire = (9 * counts["bytes"] + 2 * counts["transfers"]) / 4e5
    return Cost(counts["bytes"] / updates, ns / updates,
                counts["busy_ns"] / updates, updates / (wire + ns / 1e9))


def writes(rig, file, pieces):
    file.write(pieces[0])
    rig.mark()
    return cost(rig, file.burst(pieces[1:]), len(pieces) - 1)


def whole_frames(rig, backplanes, frames):
    """The baseline: a program that sends whole frames through a device."""
    def packed(lit):
        if rig.bench.model in HOLTEK:
            return holtek.as_bytes(holtek.write(
                0, lit, len(rig.bench.elements()) // 4))
        if rig.bench.model == "ht16c22":
            return b"\0" + sum(1 << e for e in lit).to_bytes(22, "little")
        if not rig.bench.write_only:
            return b"\4" + bytes(
                sum((4 * (8 * n + bit) + com in lit) << bit
                    for bit in range(8)) for com in range(4) for n in range(5))
        width = -(-8 // backplanes)
        return (b"\0" if rig.bench.model in ROHM else b"\xe0\0") + bytes(
            sum((4 * (column + bit // backplanes) + bit % backplanes in lit)
                << 7 - bit for bit in range(8))
            for column in range(0, rig.bench.outputs + 1 - width, width))

    rig.unbind()
    if rig.bench.chips[0].bus == "spi":
        rig.set("driver_override", "spidev")
        rig.set("/sys/bus/spi/drivers/spidev/bind", rig.name)
        file = rig.open("/dev/spidev0.0")
    else:
        file = rig.open("/dev/i2c-1")
        rig.machine.call(Op.IOCTL, (file.fd, I2C_SLAVE,
                                    rig.bench.chips[0].address))
    if rig.bench.model in HOLTEK:
        bias = 3 if rig.bench.model == "ht1622" else 0x29
        file.write(holtek.as_bytes(holtek.commands(1, bias, 3, 3, 3)))
    elif rig.bench.model == "ht16c22":
        file.write(b"\x8c")
    else:
        file.write(bytes([0x48 + backplanes % 4] if rig.bench.write_only
                         else [2, 1]))
    result = writes(rig, file, [packed(lit) for lit in frames])
    # In 1:3, whole bytes leave out an element of each third column.
    assert backplanes == 3 or rig.lit == frames[-1]
    # Such a program does not wait for an HT1621, which only makes it faster.
    rig.pardon("CS is high")
    return result


def in_the_background(rig, start, seconds, stop="true"):
    """Instructions of an update that the driver makes by itself.

    With nothing to run, the guest's clock jumps ahead, so they are summed over
    each of the driver's work items and the timer before it, from a trace.
    """
    trace = rig.sh(f"""
        cd /sys/kernel/tracing
        echo mono > trace_clock
        echo timer_expire_entry timer_expire_exit workqueue_execute_start \\
            workqueue_execute_end > set_event
        echo mark > /sys/kernel/debug/sim/control; echo > trace
        {start}; sleep {seconds}; echo > set_event; {stop}; cat trace""")
    total = updates = began = timer = 0
    for at, edge, function in re.findall(
            r" (\d+\.\d+): \w+_(entry|exit|start|end): (.*)", trace):
        if edge in ("entry", "start"):
            began = float(at)
        elif edge == "exit":
            timer = float(at) - began
        elif "seglcd" in function:
            total += timer + float(at) - began
            updates += 1
    return total * 1e9 / updates


def scrolling(rig, line, message, steps):
    """The guest stops it itself, as its clock races while the host is busy."""
    step, never = rig.where("./line/scroll_step_ms"), 2 ** 32 - 1
    rig.set(step, never)
    rig.echo(message)
    instructions = in_the_background(rig, f"echo 100 > {step}", steps / 10,
                                     f"echo {never} > {step}")
    frames = reference.scrolled(line, message)
    shown = list(itertools.islice(frames, steps * 7 // 8))
    while shown[-1] != rig.lit:
        shown.append(next(frames))
    return cost(rig, instructions * (len(shown) - 1), len(shown) - 1), shown


def bar(rig, led):
    levels = [abs(n % 16 - 8) for n in range(8, 57)]
    instructions = in_the_background(rig, (
        f"for n in {' '.join(map(str, levels))}; do echo $n > "
        f"{rig.path}/leds/lcd::bar/brightness; sleep 0.1; done"), 0)
    updates = len(levels) - 1
    return (cost(rig, instructions * updates, updates),
            [reference.led(led, level) for level in levels])


def measure(rig, which, load, message=MESSAGE):
    """Our cost, and the frames that were shown."""
    wired = rig.plug(which, "log 0")
    if load == "scroll":
        return scrolling(rig, wired.lines[0], message, 4 * len(MESSAGE))
    if load == "bar":
        return bar(rig, wired.leds[0])
    frames = [reference.still(wired.lines[0], text) for text in TEXTS[load]]
    # The pieces of a burst have one size; NUL draws nothing.
    pieces = [f"{text}\n".encode() for text in TEXTS[load]]
    ours = writes(rig, rig.open(), [
        piece.ljust(max(map(len, pieces)), b"\0") for piece in pieces])
    assert rig.lit == frames[-1]
    return ours, frames


def worst(rig, which, texts):
    """Of a write with overflow at round, then of a scroll step if it comes."""
    rig.plug(which, "log 0")
    rig.set("./overflow", "round")
    write = writes(rig, rig.open(), [f"{t}\n".encode() for t in texts] * 5)
    if rig.get("./scrolling") == "0":
        return write, None
    step = in_the_background(
        rig, f"echo 100 > {rig.where('./line/scroll_step_ms')}", 2)
    return write, step - rig.state().board["busy_ns"] / 20


def memory(rig, which):
    """Bytes of slab that binding a device takes and keeps, sysfs included."""
    rig.plug(which)
    rig.unbind()
    trace = rig.sh(f"""cd /sys/kernel/tracing; echo > trace
        echo kmalloc kfree kmem_cache_alloc kmem_cache_free > set_event
        echo {rig.name} > {rig.driver}/bind; echo > set_event; cat trace""")
    held = {}
    for pointer, size in re.findall(
            r"ptr=(\w+)(?:.* bytes_alloc=(\d+))?", trace):
        held[pointer] = int(size or 0)
    return sum(held.values())


def report(rig, kernel):
    """Print the table, and yield each target with whether it is met."""
    print("| Chip | Workload | Bytes | Minimum | Total instr. | Net instr. "
          "| Updates/s | Baseline bytes | Baseline net instr. | Speed-up |\n"
          "|---|---|" + "--:|" * 8)

    def row(name, load, ours, least=None, base=None):
        figures = [f"{ours.bytes:.2f}", least and f"{least:.2f}",
                   f"{ours.instructions:,.0f}", f"{ours.own:,.0f}",
                   f"{ours.rate:,.0f}", base and f"{base.bytes:.0f}",
                   base and f"{base.own:,.0f}",
                   base and f"{ours.rate / base.rate:.1f}"]
        print("|", " | ".join([name, load, *(f or "" for f in figures)]), "|",
              flush=True)

    costs = {}
    for (name, (which, mux)), load in [*itertools.product(
            CHIPS.items(), LOADS),
            (("PCF85176 1:4", (THERMOMETER, 4)), "thermometer")]:
        ours, frames = measure(rig, which, load)
        least = sum(fewest_bytes(which, mux, old ^ new, by_wrapping=True)
                    for old, new in itertools.pairwise(frames)
                    ) / (len(frames) - 1)
        base = whole_frames(rig, mux, frames)
        row(name, load, ours, least, base)
        costs[name, load] = ours, least, base

    long, _ = measure(rig, SINGLE, "scroll", (MESSAGE * 200)[:4095])
    row("PCA85276 1:4", "scroll, 4095 bytes", long)
    wide, _ = measure(rig, CASCADE, "counter")
    row("4 x PCA85276", "counter", wide)

    print("\n| Chip on GPIO pins | Workload | Bytes | CPU time, µs "
          "| Updates/s |\n|---|---|" + "--:|" * 3)
    on_pins, lc75823 = ({load: measure(rig, which, load)[0] for load in LOADS}
                        for which in (ON_PINS, LC75823))
    for name, results in (("HT1621", on_pins), ("LC75823", lc75823)):
        for load, ours in results.items():
            print(f"| {name} | {load} | {ours.bytes:.2f} "
                  f"| {ours.instructions / 1000:.0f} | {ours.rate:,.0f} |",
                  flush=True)

    print("\n| Text | Length, bytes | Digits on the display "
          "| Write, net instr. | Scroll step, net instr. |\n|---|"
          + "--:|" * 4)
    within = True
    for (name, texts), which in itertools.product(WORST.items(),
                                                  (SINGLE, LONGEST)):
        write, step = worst(rig, which, texts)
        size, digits = len(texts[0].encode()), len(which.glass.lines[0].digits)
        print(f"| {name} | {size} | {digits} | {write.own:,.0f} | "
              + (f"{step:,.0f} |" if step else "|"), flush=True)
        within &= write.own < 1000 * (size + digits)
        within &= (step or 0) < 10000 + 500 * digits

    counter, _, base = costs["PCA85276 1:4", "counter"]
    sizes = bench_basic.code_sizes(kbuild.driver(kernel))
    core = sizes["seglcd"] + sizes["seglcd-linedisp"]
    code = {"PCA85276": core + sizes["pca85276"], **{
        f"PCA8551 {bus.upper()}": core + sizes["pca8551-core"]
        + sizes[f"pca8551-{bus}"] for bus in ("i2c", "spi")}, **{
        name: core + sizes["bu9796-core"] + sizes[f"bu9796-{bus}"]
        for name, bus in (("BU9796A", "i2c"), ("BU9795A", "spi"))},
        **{name: core + sizes[name.lower()]
           for name in ("HT1621", "HT16C22", "LC75823")}}
    print()
    print("Code, with compat/:", ", ".join(
        f"{name} {size:,} bytes" for name, size in code.items()) + ".")
    print("Memory for a device:", ", ".join(
        f"{name} {memory(rig, which) / 1024:.0f} KiB" for name, which in (
            ("PCA85276", SINGLE), ("4 x PCA85276", CASCADE),
            ("PCA8551", CHIPS["PCA8551 I2C"][0]),
            ("BU9796A", CHIPS["BU9796A"][0]),
            ("HT1621", CHIPS["HT1621 1:4"][0]),
            ("HT1622", CHIPS["HT1622"][0]), ("HT16C22", CHIPS["HT16C22"][0]),
            ("LC75823", LC75823), ("HT1621 on GPIO pins", ON_PINS),
            ("HT1621 on spi-gpio", ON_SPI_GPIO))) + ".\n")
    rig.unbind()
    rig.pardon("WR is high")

    yield "the fewest bytes", all(
        ours.bytes < least + 1e-9 for ours, least, _ in costs.values())
    yield "at most 15,000 instructions", counter.instructions <= 15000
    yield "at least 4.5 times i2c-dev", counter.rate >= 4.5 * base.rate
    yield "a long message within 10% of a short one", (
        long.instructions < 1.1 * costs["PCA85276 1:4", "scroll"][0][1])
    yield "a cascade within 10% of one chip", wide.own < 1.1 * counter.own
    yield "a counter step no dearer than in the first release", (
        counter.own <= RELEASED["PCA85276 1:4"])
    yield "a quarter cheaper on the register chips", all(
        costs[name, "counter"][0].own <= 0.75 * RELEASED[name]
        for name in ("PCA8551 I2C", "PCA8551 SPI"))
    yield "a scroll step a fifth cheaper", (
        costs["PCA85276 1:4", "scroll"][0][1] <= 0.8 * RELEASED_SCROLL)
    holteks, _, frames = costs["HT1621 1:4", "counter"]
    yield "an HT1621 at least 3 times spidev", holteks.rate >= 3 * frames.rate
    yield "on GPIO pins, no more bytes than on SPI", all(
        on_pins[load].bytes < costs["HT1621 1:4", load][0].bytes + 1e-9
        for load in LOADS)
    yield "on GPIO pins, a counter step within 0.3 ms", (
        on_pins["counter"].instructions <= 300000)
    yield "on an LC75823, one transfer for each update", all(
        ours.bytes <= 21 for ours in lc75823.values())
    yield "other makers' parts within the PCA8551's instructions", all(
        costs[name, load][0].instructions <= costs[rival, load][0].instructions
        and costs[name, "counter"][0].own <= costs[rival, "counter"][0].own
        for name, rival in RIVALS.items() for load in LOADS)
    yield "the worst texts within their bounds", within
    yield "at most 75 KiB of code", max(code.values()) <= CODE_LIMIT


def main():
    host.require(host.BOARD_NEEDS)
    kernel = kernels.stock("6.12")
    with boot(kernel, icount=True) as rig:
        rig.quiet = True
        targets = dict(report(rig, kernel))
        targets.update(bench_feed.report(rig))
        rig.finish()
    targets.update(bench_adapter.report(glass(), TEXTS["counter"]))
    targets.update(bench_basic.report(kernel))
    for target, met in targets.items():
        print("met:   " if met else "MISSED:", target)
    return not all(targets.values())


if __name__ == "__main__":
    sys.exit(main())
