# SPDX-License-Identifier: GPL-2.0-only
"""A booted board as tests use it: a user's files, and the chips' state."""

import contextlib
import errno
import os
import re
import tempfile
import time
import warnings
from pathlib import Path
from typing import NamedTuple

from seglcdlib.model.chips import CHIPS
from seglcdlib.model.glass import format_list
from vboard import image, kbuild, tree
from vboard.host import AMD64, BoardError
from vboard.machine import WORKERS, Machine, Op
from vboard.sim import Sim, elements

from . import holtek
from .benches import DECLARED, HOLTEK, ROHM, SANYO

FOREVER = 10 ** 9
# The kernel's internal error for an interrupted wait
ERESTARTSYS = 512
PICTURE = {0, 4}
# What the health check does to a write-only chip that has lost power
UNSEEN_POWER_LOSS = ("undefined RAM on show", "written before a reset")
MODULES = sorted({chip.module(bus) for chip in CHIPS.values()
                  for bus in chip.buses})
CONFIGFS = "/sys/kernel/config/seglcd"
FLUSH = "rig: flush"
ALARM = re.compile(r"WARNING|BUG|Oops|KASAN|UBSAN|Call trace|INFO: |"
                   r"kmemleak: \d+ new|refcount_t|sysfs: cannot")


class Transfer(NamedTuple):
    us: int
    address: int
    data: bytes
    size: int
    error: int
    lit: frozenset


@contextlib.contextmanager
def boot(kernel, benches=None, modules=None, extras=(), load=True,
         **options):
    """A rig with the driver loaded, and by default all declared benches."""
    names = DECLARED if benches is None else [each.name for each in benches]
    with tempfile.TemporaryDirectory(prefix="seglcd-") as scratch:
        folder = Path(scratch)
        initramfs = image.initramfs(kernel, folder,
                                    modules or kbuild.driver(kernel), extras)
        blob = None if kernel.arch == AMD64 else tree.build(
            folder, {name: DECLARED[name] for name in names},
            1 if options.get("icount") else WORKERS, kernel.arch)
        try:
            machine = Machine(kernel, initramfs, blob, **options)
        except BoardError as error:
            # On a busy host, a rare boot hangs or panics. Try again only if
            # the driver cannot be the cause, because it is loaded later.
            if not load:
                raise
            warnings.warn(f"booting again, because {error}")
            machine = Machine(kernel, initramfs, blob, **options)
        with machine:
            rig = Rig(machine)
            if load:
                rig.load()
            rig.sh("echo 0 > /sys/module/suspend/parameters/pm_test_delay")
            yield rig


def until(check, what="the condition", patience=20):
    """Wait for something that is bound to happen."""
    deadline = time.monotonic() + patience
    while not (result := check()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.005)
    return result


@contextlib.contextmanager
def fails(*numbers):
    """The block must end with one of these errors from the board."""
    try:
        yield
    except OSError as error:
        assert error.errno in numbers, errno.errorcode[error.errno]
    else:
        raise AssertionError("the board gave no error")


class File:
    """An open file on the board."""

    def __init__(self, machine, path, flags, op=Op.OPEN):
        self.call = machine.call
        self.fd = self.call(op, (flags,), path)[0]

    def write(self, data):
        return self.call(Op.WRITE, (self.fd,), data=data)[0]

    def write_all(self, data):
        """As a shell does: go on after a short write."""
        while data:
            data = data[self.write(data):]

    def seek(self, offset, whence=os.SEEK_SET):
        return self.call(Op.SEEK, (self.fd, offset, whence))[0]

    def pread(self, offset, size=8192):
        return self.call(Op.PREAD, (self.fd, size, offset))[1]

    def pwrite(self, data, offset=0):
        return self.call(Op.PWRITE, (self.fd, offset), data=data)[0]

    def splice(self, data, from_file):
        return self.call(Op.SPLICE, (self.fd, from_file), data=data)[0]

    def fsync(self):
        self.call(Op.FSYNC, (self.fd,))

    def burst(self, pieces):
        """Write pieces of one size back to back; return the ns taken."""
        return self.call(Op.BURST, (self.fd, len(pieces[0])),
                         data=b"".join(pieces))[0]

    def read(self, size=8192):
        return self.call(Op.READ, (self.fd, size))[1]

    def poll(self, events, ms):
        return self.call(Op.POLL, (self.fd, events, ms))[0]

    def close(self):
        if self.fd is not None:
            self.call(Op.CLOSE, (self.fd,))
        self.fd = None


class Rig:
    def __init__(self, machine):
        self.machine = machine
        self.sh = machine.sh
        self.sim = Sim(machine)
        self.do, self.state = self.sim.do, self.sim.state
        self.files = []
        self.seen = 0
        self.crashed = False
        # No health check, so that all traffic is the test's own
        self.quiet = False

    def load(self):
        self.sh("modprobe -a " + " ".join(MODULES))

    def plug(self, bench, *before, chips=None, bound=True, seed=1):
        """Swap the bench. Simulator commands in `before` come ahead of probe.

        The driver has the defaults that users get, unless the rig is quiet.
        """
        self.clear(seed)
        self.bench = bench
        self.sim.fit(bench.chips if chips is None else chips)
        for command in (f"clock {bench.clock_hz}", *before):
            self.do(command)
        self.do("plug", f"/benches/{bench.name}")

        chip = bench.chips[0]
        bus = "platform" if bench.node else chip.bus
        self.name = {"platform": f"benches:{bench.name}:{bench.node}",
                     "i2c": f"{0 if bench.on_pins else 1}-{chip.address:04x}",
                     "spi": "spi0.0"}[bus]
        self.path = f"/sys/bus/{bus}/devices/{self.name}"
        self.driver = f"/sys/bus/{bus}/drivers/{CHIPS[chip.model].driver}"
        if bound is not None:
            assert self.bound == bound, self.console()
        if bound and self.quiet:
            self.set("refresh_ms", 0)
        return bench.glass

    def plug_bridge(self, *chips, port=0, bus=7, name="Sim bridge"):
        """Buses that no firmware describes, in place of a bench."""
        if chips:
            self.clear()
            self.sim.fit(chips)
        self.do("bridge", port, bus, name)

    def boot_loader(self, bench):
        """Simulator commands that power a bench up and light PICTURE."""
        clocked = "c" in bench.chips[0].wiring
        if bench.model == "ht1622":
            sent = [f"send-bits {bits}" for bits in (
                holtek.commands(0x1c if clocked else 0x18, 1, 3),
                holtek.write(0, PICTURE, 2))]
        elif bench.model == "ht16c22":
            sent = ["send 70", "send 0011", "send 8c"]
        elif bench.model in SANYO:
            sent = [f"send 4124{'00' * 18}10"]
        elif bench.model in HOLTEK:
            sent = [f"send-bits {bits}" for bits in (
                holtek.commands(0x14 if clocked else 0x18, 0x29, 1, 3),
                holtek.write(0, PICTURE, 2))]
        elif bench.model in ROHM:
            sent = [f"send {0xe8 + clocked:x}c80088"]
        elif bench.command:
            sent = [f"send c8{0xe0 + bench.chips[0].subaddress:x}0088"]
        else:
            sent = ["send 02010003"]
        power = "vdd 1" if bench.chips[0].wiring == "v" else "boot"
        return [power, *(f"settle {n}" for n in range(len(bench.chips))),
                *sent]

    def clear(self, seed=1):
        """Take the bench away, and see that nothing went wrong on it."""
        self.do("fail 0 0 0 0")
        self.do("hang 0")
        while self.files:
            self.files.pop().close()
        self.do("unplug")
        if self.machine.request(Op.GET, path=CONFIGFS)[0] != -errno.ENOENT:
            self.sh(f"rmdir {CONFIGFS}/* 2>/dev/null; rmmod seglcd-attach; "
                    "rm -rf /etc/seglcd /etc/udev/rules.d/61-*")
        forbidden = self.state().board["forbidden"]
        self.do("clear", seed)
        assert not forbidden, self.console()[-3000:]

    def pardon(self, *expected):
        """Forget forbidden acts, which must all be of the kinds named."""
        for offence in self.sim.offences():
            assert any(kind in offence for kind in expected), offence
        self.do("pardon")

    def console(self):
        """The kernel's log since the test began."""
        # A new kernel's console lags, so wait for a mark to come through.
        if self.machine.qemu.poll() is None:
            size = self.machine.log.stat().st_size
            self.machine.put("/dev/kmsg", FLUSH + "\n")
            until(lambda: FLUSH in self.logged(size), "the console")
        return re.sub(f".*{FLUSH}.*\n?", "", self.logged(self.seen))

    def logged(self, start):
        with self.machine.log.open("rb") as log:
            log.seek(start)
            return log.read().decode(errors="replace")

    def finish(self):
        """End a test: any kernel warning or forbidden act fails it."""
        try:
            self.clear()
            assert not ALARM.search(self.console()), self.console()[-8000:]
            # The next test on this board would depend on this one.
            assert not self.state().board["clock"], "the clock was left on"
        finally:
            self.seen = self.machine.log.stat().st_size

    def check_leaks(self):
        """An object counts as leaked once two scans find it unchanged."""
        self.clear()
        report = self.sh("cd /sys/kernel/debug; echo scan > kmemleak; sleep 5;"
                         "echo scan > kmemleak; cat kmemleak")
        assert not report, report[:4000]

    def exists(self, path):
        return self.machine.request(
            Op.GET, path=self.where(path))[0] != -errno.ENOENT

    @property
    def bound(self):
        return self.exists("frame")

    def unbind(self):
        self.machine.put(f"{self.driver}/unbind", self.name)

    def bind(self):
        self.machine.put(f"{self.driver}/bind", self.name)

    def suspend(self, depth="devices"):
        self.machine.put("/sys/power/pm_test", depth)
        self.machine.put("/sys/power/state", "freeze")

    def shut_down(self, command="poweroff -f"):
        """End the board, and return the simulator's last words."""
        self.sh(f"(sleep 0.1; {command}) >/dev/null 2>&1 &")
        self.machine.qemu.wait(60)
        assert not ALARM.search(self.console()), self.console()[-8000:]
        return self.console().partition("sim: shutdown: ")[2].split("\r")[0]

    def where(self, name):
        """A file of the controller's, or as ./align, of the first line's."""
        if name.startswith("./"):
            return f"/sys/class/misc/linedisp/{name}"
        return name if name.startswith("/") else f"{self.path}/{name}"

    def set(self, name, value):
        if isinstance(value, (set, frozenset, list)):
            value = format_list(value)
        self.machine.put(self.where(name),
                         value if isinstance(value, bytes) else f"{value}\n")

    def set_mux(self, backplanes):
        """Unless the chip has only that one."""
        if self.bench.muxes != [backplanes]:
            self.set("mux", backplanes)

    def get(self, name):
        return self.machine.get(self.where(name)).decode().removesuffix("\n")

    def echo(self, text, line=0, flags=0):
        data = text if isinstance(text, bytes) else text.encode()
        self.machine.put(f"/dev/linedisp{line or ''}", data + b"\n", flags)

    def open(self, path="/dev/linedisp", flags=os.O_WRONLY):
        self.files.append(File(self.machine, self.where(path), flags))
        return self.files[-1]

    def open_listener(self, path):
        """A pipe that tells if a file is there at the next misc uevent."""
        self.files.append(File(self.machine, path, 0, Op.LISTEN))
        return self.files[-1]

    @contextlib.contextmanager
    def signals(self, every_ms):
        """Keep sending the agent a signal that does not restart its calls."""
        self.machine.call(Op.ALARM, (every_ms,))
        try:
            yield
        finally:
            self.machine.call(Op.ALARM, (0,))

    def fail(self, skip=0, count=1, byte=0, error=errno.ETIMEDOUT):
        self.do("fail", skip, count, byte, error)

    def mark(self):
        self.do("mark")

    @property
    def lit(self):
        return self.state().lit

    @property
    def chip(self):
        return self.state().chips[0]

    @property
    def sent(self):
        """Bytes on the bus since the mark."""
        return self.state().board["bytes"]

    def settles(self, lit):
        """Wait until the glass shows this."""
        with contextlib.suppress(AssertionError):
            until(lambda: self.lit == lit)
            return
        assert self.lit == lit

    def transfers(self):
        """Since the mark, each with what was lit after it."""
        return [Transfer(int(us), int(address, 16),
                         bytes.fromhex(re.sub("<..", "", data)),
                         len(data.split()) + (bus == "i2c"), int(error),
                         elements(bytes.fromhex(glass)))
                for us, bus, address, data, error, glass in re.findall(
                    r"^(\d+) (i2c|spi) (..)(.*) = (-?\d+) (\w*)$",
                    self.sim.log(), re.MULTILINE)]

    def frames(self):
        """Each different thing that the glass has shown since the mark."""
        shown = [transfer.lit for transfer in self.transfers()]
        return [lit for lit, before in zip(shown, [None, *shown])
                if lit != before]

    def events(self):
        """Switching since the mark, with each run of transfers as "bus"."""
        words = ["bus" if "=" in row else row.split(" ", 1)[1]
                 for row in self.sim.log().splitlines()]
        return [word for word, before in zip(words, [None, *words])
                if word != before]

    def activity(self, seconds=0.4, after=""):
        """The driver's timers and work items that run in the next while.

        The while begins with the shell command in `after`.
        """
        trace = self.sh(f"""
            cd /sys/kernel/tracing
            echo timer_expire_entry workqueue_execute_start > set_event
            echo > trace; {after}
            sleep {seconds}; echo > set_event; cat trace""")
        return re.findall(r"function[= ]((?:seglcd|linedisp)\w+)", trace)
