# SPDX-License-Identifier: GPL-2.0-only
"""Run QEMU, and make system calls on the virtual board.

A small program on the board, the agent (guest/agent.c), receives each request
over a virtio console, executes it, and sends back the result.
"""

import contextlib
import enum
import os
import queue
import socket
import struct
import subprocess
import threading
from pathlib import Path
from typing import Optional, Sequence, Union

from .host import BoardError
from .kernels import Kernel

OPTIONS = ("-m", "768", "-accel", "tcg", "-nic", "none", "-display", "none",
           "-no-reboot")
# With KASLR or Meltdown mitigations, the kernel switches page tables on every
# system call. QEMU then flushes its TLB, which slows the board several times.
CMDLINE = ("quiet oops=panic panic=-1 nokaslr mitigations=off "
           "cryptomgr.notests kunit.enable=1")
# QEMU runs in its own session and does not get the terminal's signals. This
# command prefix makes the kernel kill it when its parent exits.
TETHER = ("setpriv", "--pdeathsig", "KILL")
WORKERS = 2
TIMEOUT_S = 120

Data = Union[str, bytes]


class Op(enum.IntEnum):
    """The agent's requests, as guest/agent.c numbers them."""

    (OPEN, CLOSE, READ, WRITE, GET, PUT, IOCTL, POLL, SHELL, BURST,
     STARVE, SEEK, FSYNC, LISTEN, ALARM, PREAD, PWRITE, SPLICE) = range(18)


class Machine:
    """QEMU with a kernel in it. Use it in a with statement."""

    def __init__(self, kernel: Kernel, initramfs: Path, tree: Optional[Path],
                 *, shell: bool = False, icount: bool = False) -> None:
        """Boot. With icount, a guest nanosecond is one instruction.

        The console is logged to self.log. With a shell, type() and output()
        reach it too.
        """
        self.kernel = kernel
        self.log = initramfs.with_name("console.log")
        self.log.write_bytes(b"")
        self.port, port = socket.socketpair()
        self.console, console = socket.socketpair()
        self.port.settimeout(TIMEOUT_S)
        serial = (f"socket,id=serial,fd={console.fileno()},logfile={self.log}"
                  if shell else f"file,id=serial,path={self.log}")
        timing = (("-smp", "1", "-icount", "shift=0,sleep=off") if icount
                  else ("-smp", str(WORKERS)))
        self.qemu = subprocess.Popen(
            [*TETHER, *kernel.arch.qemu, *OPTIONS, *timing,
             "-kernel", str(kernel.image), "-initrd", str(initramfs),
             *(("-dtb", str(tree)) if tree else ()), "-append",
             f"{kernel.arch.cmdline} {CMDLINE} {'shell=1' if shell else ''}",
             "-chardev", serial, "-serial", "chardev:serial",
             "-chardev", f"socket,id=port,fd={port.fileno()}",
             "-device", f"virtio-serial-{kernel.arch.virtio},max_ports=2",
             "-device", "virtserialport,chardev=port"],
            stdin=subprocess.DEVNULL, start_new_session=True,
            pass_fds=(port.fileno(), console.fileno()))
        port.close()
        console.close()
        self.printed: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self.reader = threading.Thread(target=self.read_console, daemon=True)
        self.reader.start()
        try:
            self.reply()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> "Machine":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Kill QEMU."""
        self.qemu.kill()
        self.qemu.wait()
        self.reader.join()
        self.port.close()
        self.console.close()

    def read_console(self) -> None:
        """Read the console continuously, so that its socket never fills up.

        QEMU writes one byte at a time, so a few lines are enough to fill the
        socket. QEMU would then block, which stops the whole board.
        """
        with contextlib.suppress(ConnectionError):
            while data := self.console.recv(65536):
                self.printed.put(data)

    def output(self) -> bytes:
        """Return what the console has printed since the last call."""
        return b"".join(self.printed.get()
                        for _ in range(self.printed.qsize()))

    def type(self, keys: bytes) -> None:
        """Type at the console. The next request reports a stopped board."""
        with contextlib.suppress(ConnectionError):
            self.console.sendall(keys)

    def receive(self, size: int) -> bytes:
        """Read exactly `size` bytes from the agent."""
        data = b""
        while len(data) < size:
            reason = "QEMU has exited"
            try:
                more = self.port.recv(size - len(data))
            except socket.timeout:
                more, reason = b"", f"no reply in {TIMEOUT_S} s"
            except OSError:
                more = b""
            if not more:
                self.close()
                log = self.log.read_text(errors="replace")[-8000:]
                raise BoardError(
                    f"the board stopped answering ({reason}):\n{log}")
            data += more
        return data

    def reply(self) -> tuple[int, bytes]:
        """Read the agent's next reply, and return its result and data."""
        result, size = struct.unpack("<qq", self.receive(16))
        return result, self.receive(size)

    def request(self, op: Op, args: Sequence[int] = (), path: str = "",
                data: Data = b"") -> tuple[int, bytes]:
        """Make one request. A negative result is an error number."""
        payload = data.encode() if isinstance(data, str) else data
        name = path.encode()
        # If the board has stopped, reply() says so, with its log.
        with contextlib.suppress(ConnectionError):
            self.port.sendall(struct.pack("<4i2I", op, *(*args, 0, 0, 0)[:3],
                                          len(name), len(payload))
                              + name + payload)
        return self.reply()

    def call(self, op: Op, args: Sequence[int] = (), path: str = "",
             data: Data = b"") -> tuple[int, bytes]:
        """Make one request, and raise the board's errno as an OSError."""
        result, output = self.request(op, args, path, data)
        if result < 0:
            raise OSError(-result, os.strerror(-result), path or None)
        return result, output

    def get(self, path: str) -> bytes:
        """Return the contents of a file on the board."""
        return self.call(Op.GET, path=path)[1]

    def put(self, path: str, data: Data, flags: int = 0) -> int:
        """Open a file, write once, and close it."""
        return self.call(Op.PUT, (flags,), path, data)[0]

    def sh(self, script: str, status: Optional[int] = 0) -> str:
        """Run a script, and check its exit status unless `status` is None."""
        result, output = self.call(Op.SHELL, data=script)
        text = output.decode(errors="replace")
        if status is not None and result != status:
            raise BoardError(f"on the board, {script!r} gave {result}: {text}")
        return text
