# SPDX-License-Identifier: GPL-2.0-only
"""Implement "make demo": boot the virtual board, and draw its displays.

The drawing comes from the state of the simulated chips, not from the driver.
The "glass" is the LCD panel, and a "bench" is a device-tree node that holds
the simulated buses (see tree.py).
"""

import contextlib
import os
import re
import select
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Optional, Sequence

from seglcdlib import Problem, files
from seglcdlib.boot import parameters
from seglcdlib.draw import blinking, terminal
from seglcdlib.draw import text as readback
from seglcdlib.model import devicetree
from seglcdlib.model.chips import (CHIPS, DRIVERS, chip_name_of,
                                   parse_order_code)
from seglcdlib.model.display_config import gpios_of
from seglcdlib.model.glass import Glass, read_glass

from . import host, image, kbuild, kernels, relay, screen, tree
from .blinking import blink_times
from .host import BoardError, step
from .machine import TETHER, Machine
from .sim import FILES, Chip, Sim, State, chips_for, elements, recording
from .transplant import for_our_board

DEFAULT_PANEL = "seglcd-4digit"
SPI_PANEL = "seglcd-spi"
# The default panels of the families whose chips can be on GPIO pins
PINS_PANELS = {"ht1621": "seglcd-ht1621-6digit", "ht1622": "seglcd-dm8ba10",
               "lc75823": "seglcd-lc75823-radio"}
BENCH = "/benches/demo"
# A copy of the device tree, stored on the board for "board glass". It has the
# panel description even when UNMAPPED=1 hides that from the driver.
WIRING = "/run/wiring.dtb"
GREETING = r"""
export PS1='\w # ' TERM=vt100
cd /sys/class/misc/linedisp/device 2>/dev/null
echo 'Try:  echo 12.34 > /dev/linedisp     echo 1 > blink     ls     clock &'
echo 'Leave with exit, or Ctrl-].'
"""


@dataclass
class Panel:
    """One controller's node, and the simulated chips behind it."""

    path: str
    label: str
    title: str
    glass: Glass
    chips: list[Chip]


def find_overlay(name: str) -> Path:
    """Return the path of an overlay, given a path or a name from dts/."""
    shipped = {path.stem: path for path in (host.ROOT / "dts").glob("*.dts")}
    stem = name.removeprefix("dts/").removesuffix(".dts")
    for path in (Path(name), shipped.get(stem), shipped.get(f"seglcd-{stem}")):
        if path and path.is_file():
            return path.resolve()
    raise BoardError(f"no panel {name!r}. CHIP names a chip, and PANEL is a "
                     "tree, an overlay, a .dtsi or one of:\n  "
                     + "\n  ".join(sorted(shipped)))


def panels(blob: bytes, bench: str) -> Iterator[Panel]:
    """Yield the displays below the node `bench` of a compiled tree."""
    root = devicetree.from_blob(blob)
    parents = {bench: root.find_or_create(bench), **{
        f"{bench}/{bus.name}": bus
        for bus in root.find_or_create(bench).enabled_children()}}
    for path, parent in parents.items():
        for node in sorted(parent.enabled_children(),
                           key=lambda n: n.cells("reg")):
            if chip_name_of(node) and (node.cells("reg")
                                       or gpios_of(node, parent)):
                chips = chips_for(node, parent)
                where = "GPIO pins" if path == bench else \
                    parent.string("compatible") or chips[0].bus.upper()
                yield Panel(f"{path}/{node.name}",
                            node.string("label") or node.name,
                            f"{chips[0].model.upper()} on {where}",
                            read_glass(node), chips)


def with_chip(panel: str, chip: str, directory: Path) -> Path:
    """Write a copy of a panel's overlay that uses `chip`; return its path.

    If `panel` is empty, use a default panel that suits the chip's bus.
    """
    try:
        part = CHIPS[parse_order_code(chip)[0]]
        bus_panel = DEFAULT_PANEL if "i2c" in part.buses else SPI_PANEL
        panel = panel or PINS_PANELS.get(part.family_name, bus_panel)
        blob = for_our_board(find_overlay(panel), directory)
        overlay = devicetree.from_blob(blob.read_bytes())
        parameters.add_standard(overlay)
        parameters.apply(overlay, [f"chip={chip}"])
    except Problem as problem:
        raise BoardError(str(problem)) from problem
    (directory / "chip.dtbo").write_bytes(devicetree.to_blob(overlay))
    return directory / "chip.dtbo"


def draw(shown: list[Panel], glasses: Sequence[bytes], width: int,
         dark: Sequence[bool] = ()) -> list[str]:
    """Return the terminal rows that picture all the panels.

    `glasses` has the lit elements of each chip, as the simulator reports them.
    `dark` says for each chip whether to draw the off phase of its blinking.
    """
    rows, first = [], 0
    for panel in shown:
        glass = b"".join(glasses[first:first + len(panel.chips)])
        rows += terminal.draw(
            panel.glass,
            elements(glass, 4 if any(dark[first:first + 1]) else 0),
            title=panel.title, width=width,
            outputs=4 * len(glass) // panel.glass.elements_per_output,
            colour=terminal.wants_colour(sys.stdout))
        first += len(panel.chips)
    return rows


def picture(sim: Sim, shown: list[Panel], width: int,
            animate: bool = True) -> list[str]:
    """Read the state of the simulated chips, and draw the panels."""
    states = sim.state().chips
    return draw(shown, [state.glass for state in states], width, [
        animate and time.monotonic() * state.blink_hz % 1 >= 0.5
        for state in states])


def read_file(name: str) -> str:
    """Return one of the simulator's files from the running demo."""
    return relay.output_of(f"cat {FILES}/{name}").decode()


def watch(start: State, period_s: float) -> str:
    """Wait long enough to recognise blinking, and return the history.

    Anything that blinks with a period of up to `period_s` changes within one
    period. Measuring its on and off times takes a little over two periods.
    """
    time.sleep(period_s)
    history = read_file("history")
    if len(recording(start, history, range(len(start.chips)))) == 1:
        return history
    time.sleep(1.25 * period_s)
    return read_file("history")


def read_back(as_json: bool, period_s: float) -> str:
    """Return the running demo's displays as text, for "board glass".

    JSON also reports any blinking that has a period of up to `period_s`.
    """
    shown = list(panels(relay.output_of(f"cat {WIRING}"), BENCH))
    state = State(read_file("state"))
    history = watch(state, period_s) if as_json else ""
    readings, numbers = [], range(0)
    for panel in shown:
        numbers = range(numbers.stop, numbers.stop + len(panel.chips))
        chips = [state.chips[number] for number in numbers]
        glass = b"".join(chip.glass for chip in chips)
        lit = elements(glass)
        readings.append(readback.read(panel.label, panel.glass, lit))
        if not as_json:
            continue
        # If the chip blinks by itself, its state has both phases and the rate.
        times = {}
        if chips[0].blink_hz:
            phase_ms = round(500 / chips[0].blink_hz)
            times = dict.fromkeys(lit - elements(glass, 4),
                                  (phase_ms, phase_ms))
        times |= blink_times(panel.glass, recording(state, history, numbers))
        readings[-1]["blinking"] = blinking.describe(panel.glass, lit, times)
    return readback.format_readings(readings, as_json)


def plug_in(sim: Sim, shown: list[Panel]) -> None:
    """Add the simulated chips and buses, and check that the driver binds."""
    sim.fit(chip for panel in shown for chip in panel.chips)
    sim.do("log", 0)
    sim.do("history", 1)
    sim.do("plug", BENCH)
    bound = sim.machine.sh("coldplug; ls /sys/bus/*/devices/*/frame", None)
    if bound.count("/frame\n") < len(shown):
        raise BoardError("the driver refused the panel:\n"
                         + sim.machine.sh("dmesg | grep -E '"
                                          + "|".join(DRIVERS) + "'", None))


@contextlib.contextmanager
def web_ui(output: str) -> Iterator[str]:
    """Run "seglcd web" for this board, and yield the URL of the web UI."""
    python, scripts = (sys.executable, "-B"), host.ROOT / "scripts"
    with subprocess.Popen(
            [*TETHER, *python, scripts / "seglcd", "web", "-o", output,
             "--via", shlex.join([*python, f"{scripts}/board", "run"])],
            text=True, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL, start_new_session=True) as web:
        try:
            assert web.stdout
            address = web.stdout.readline().strip()
            if not address:
                raise BoardError("seglcd web did not start")
            yield address
        finally:
            web.kill()


def serve(machine: Machine, address: str) -> None:
    """Print the web UI's URL, and serve its commands until we are stopped."""
    with relay.listen(relay.address()) as server:
        print(address, flush=True)
        while True:
            relay.serve_one(server, machine)


def interact(sim: Sim, shown: list[Panel], address: str = "") -> None:
    """Give the user a shell on the board, below a live drawing."""
    machine = sim.machine
    with screen.raw_terminal(), relay.listen(relay.address()) as server:
        view = screen.Screen(machine, lambda width: picture(sim, shown, width))
        view.redraw()
        url_line = f"echo 'Web UI: {address}'\n" if address else ""
        machine.put("/tmp/ready", GREETING + url_line, os.O_CREAT)
        try:
            view.run(server)
        except BoardError:
            # The simulator logs this in a shutdown, but not in a crash.
            last = re.findall(r"sim: last glass: (\w+)",
                              machine.log.read_text(errors="replace"))
            if not last:
                raise
            view.show_output()
            # Leave a drawing of what the display shows after power-off.
            view.update(draw(shown, list(map(bytes.fromhex, last)),
                             view.size.columns))


def run_beside(machine: Machine, command: str, directory: Path) -> int:
    """Run a command on the host, and return its exit status.

    The command reaches this board through a private socket, so that several
    demos can run at the same time.
    """
    env = {name: value for name, value in os.environ.items() if name != "RUN"}
    env["SEGLCD_BOARD"] = str(directory / "socket")
    with relay.listen(directory / "socket") as server, \
            subprocess.Popen(command, shell=True, env=env) as child:
        try:
            while child.poll() is None:
                if select.select([server], [], [], relay.POLL_S)[0]:
                    relay.serve_one(server, machine)
        finally:
            child.terminate()
    return child.returncode


def show_text(sim: Sim, shown: list[Panel], text: str) -> None:
    """Write a text to /dev/linedisp, and print a drawing of the result."""
    try:
        sim.machine.put("/dev/linedisp", os.fsencode(text) + b"\n")
    except OSError as error:
        raise BoardError("cannot write to /dev/linedisp: " + (
            "this panel has no digits" if isinstance(error, FileNotFoundError)
            else str(error.strerror))) from error
    print(*picture(sim, shown, shutil.get_terminal_size().columns,
                   animate=False), sep="\n", flush=True)


def run(panel: str, text: Optional[str], unmapped: bool,
        web: Optional[str] = None, chip: str = "",
        command: Optional[str] = None) -> int:
    """Boot the demo, and return the exit status.

    With `text` or `command`, show the text or run the command, and then stop.
    Otherwise, run until the user quits.

    `unmapped` removes the panel description from the driver's device tree.
    `web` starts the web UI, and names the file that the web UI saves to.
    """
    overlay = find_overlay(panel or DEFAULT_PANEL)
    if web and os.environ.get("OUTPUT"):
        try:
            files.check_writable(Path(web))
        except Problem as problem:
            raise BoardError(f"OUTPUT: {problem}") from problem
    keep_running = text is None and command is None
    shell = keep_running and sys.stdin.isatty() and sys.stdout.isatty()
    if keep_running and not shell and not web:
        raise BoardError("the demo needs a terminal; without one, try "
                         "make demo TEXT=12.34, or RUN=COMMAND")
    if command is not None and not command.strip():
        raise BoardError("RUN is empty")
    host.require(host.BOARD_NEEDS)
    kernel = kernels.supplied() or kernels.stock("6.12")
    kernels.busybox()

    with tempfile.TemporaryDirectory(prefix="seglcd-") as scratch:
        directory = Path(scratch)
        if chip:
            bench = with_chip(panel, chip, directory)
        else:
            bench = for_our_board(overlay, directory)
        blob = tree.build(directory, {"demo": bench})
        wiring = blob.read_bytes()
        shown = list(panels(wiring, BENCH))
        if not shown:
            raise BoardError(f"{overlay} has no enabled display")
        for each in shown if unmapped else ():
            for child in host.run("fdtget", "-l", blob, each.path).split():
                host.run("fdtput", "-r", blob, f"{each.path}/{child}")

        with step(f"Building the modules for {kernel.release}"):
            initramfs = image.initramfs(kernel, directory,
                                        kbuild.driver(kernel))
        with step("Booting"):
            machine = Machine(kernel, initramfs, blob, shell=shell)
        with machine:
            sim = Sim(machine)
            plug_in(sim, shown)
            machine.put(WIRING, wiring, os.O_CREAT)
            if keep_running:
                server = web_ui(web) if web else contextlib.nullcontext("")
                with server as address:
                    if shell:
                        interact(sim, shown, address)
                    else:
                        serve(machine, address)
                return 0
            if text is not None:
                show_text(sim, shown, text)
            status = run_beside(machine, command, directory) if command else 0
            for offence in sim.offences():
                print("Against the data sheet:",
                      re.sub(r"%[#\w]+", "...", offence), file=sys.stderr)
            return status
