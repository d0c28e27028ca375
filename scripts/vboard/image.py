# SPDX-License-Identifier: GPL-2.0-only
"""Pack the board's root file system into an initramfs."""

import lzma
import shutil
import stat
from pathlib import Path
from typing import Iterable, Sequence

from . import kbuild, kernels
from .host import CACHE, ROOT, Arch, digest, once, run
from .kernels import Kernel

GUEST = Path(__file__).parent / "guest"
KERNEL_MODULES = ("virtio", "virtio_ring", "virtio_mmio", "virtio_console",
                  "i2c-dev", "regmap-i2c", "regmap-spi", "led-class",
                  "ledtrig-timer", "ledtrig-heartbeat", "ledtrig-default-on",
                  "line-display", "i2c-algo-bit", "i2c-gpio", "spi-bitbang",
                  "spi-gpio", "spidev", "brd", "i2c-imx", "i2c-aspeed",
                  "backlight", "configfs", "virtio_pci",
                  "virtio_pci_legacy_dev", "virtio_pci_modern_dev", "i2c-i801",
                  "i2c-smbus", "lm75", "industrialio", "aspeed_adc", "hid",
                  "uhid", "hid-cp2112", "hid-mcp2221", "wire", "w1_therm")


def agent(arch: Arch) -> Path:
    """Build the program that executes the host's requests on the board."""
    source = GUEST / "agent.c"
    directory = CACHE / f"agent-{digest(source.read_bytes(), arch.debian)}"
    with once(directory) as needed:
        if needed:
            run(f"{arch.cross}gcc", "-O2", "-Wall", "-Wextra", "-Werror",
                "-static", "-s", "-o", directory / "agent", source)
    return directory / "agent"


def feed(arch: Arch) -> Path:
    """Return seglcd-feed for the board, which has no shared libraries."""
    sources = [ROOT / "Makefile", *sorted(ROOT.glob("tools/feed/*.[ch]"))]
    directory = CACHE / ("feed-" + digest(
        arch.debian, *(path.read_bytes() for path in sources)))
    with once(directory) as needed:
        if needed:
            run("make", "feed", f"CC={arch.cross}gcc", "CPPFLAGS=",
                "CFLAGS=-O2 -s -Werror", "LDFLAGS=-static",
                f"FEED={directory}/seglcd-feed", cwd=ROOT)
    return directory / "seglcd-feed"


def stock_modules(kernel: Kernel) -> Path:
    """Return a directory with the kernel's own modules that the board uses."""
    target = CACHE / f"stock-{digest(kernel.identity, *KERNEL_MODULES)}"
    with once(target) as needed:
        if needed and kernel.modules:
            for path in kernel.modules.rglob("*.ko*"):
                if path.name.partition(".ko")[0] in KERNEL_MODULES:
                    decompress(path, target)
    return target


def decompress(module: Path, target: Path) -> None:
    """Copy a module into a directory, as a plain .ko file."""
    name, _, packing = module.name.partition(".ko")
    if packing == ".zst":
        run("zstd", "-qd", module, "-o", target / f"{name}.ko")
    elif packing in ("", ".xz"):
        data = module.read_bytes()
        (target / f"{name}.ko").write_bytes(
            lzma.decompress(data) if packing else data)


def install_modules(kernel: Kernel, root: Path, ours: Iterable[Path]) -> None:
    """Copy our modules, and the kernel modules that they need, to `root`."""
    target = root / "lib/modules" / kernel.release
    shutil.copytree(stock_modules(kernel), target)
    for path in ours:
        run(f"{kernel.arch.cross}strip", "-g", "-o", target / path.name, path)
    for name in ("order", "builtin", "builtin.modinfo"):
        (target / f"modules.{name}").touch()
    run("depmod", "-b", root, kernel.release)


def cpio(root: Path) -> bytes:
    """Pack a directory as an initramfs, and add /dev/console for init."""
    entries = [("dev", stat.S_IFDIR | 0o755, b""),
               ("dev/console", stat.S_IFCHR | 0o600, b"")]
    for path in sorted(root.rglob("*")):
        data = (bytes(path.readlink()) if path.is_symlink()
                else path.read_bytes() if path.is_file() else b"")
        entries.append((str(path.relative_to(root)), path.lstat().st_mode,
                        data))
    archive = bytearray()
    for number, (name, mode, data) in enumerate(
            [*entries, ("TRAILER!!!", 0, b"")]):
        fields = (number + 1, mode, 0, 0, 1, 0, len(data), 0, 0, 5, 1,
                  len(name.encode()) + 1, 0)
        header = "070701" + "".join(f"{field:08x}" for field in fields)
        for part in (f"{header}{name}\0".encode(), data):
            archive += part
            archive += bytes(-len(archive) % 4)
    return bytes(archive)


def initramfs(kernel: Kernel, directory: Path, modules: Sequence[Path],
              extras: Sequence[Path] = ()) -> Path:
    """Build the board's initramfs. `extras` are more directories to add."""
    root = directory / "root"
    for name in ("bin", "etc", "proc", "sys", "tmp", "run"):
        (root / name).mkdir(parents=True)
    for program in (agent(kernel.arch), feed(kernel.arch), GUEST / "coldplug"):
        shutil.copy(program, root / "bin")
    shutil.copy(kernels.busybox(kernel.arch), root / "bin/busybox")
    shutil.copy(GUEST / "init", root)
    shutil.copytree(ROOT / "Documentation/examples", root / "examples")
    for extra in extras:
        shutil.copytree(extra, root, symlinks=True, dirs_exist_ok=True)
    install_modules(kernel, root,
                    [*modules, *kbuild.build(kernel, "tests/sim")])

    image = directory / "initramfs"
    image.write_bytes(cpio(root))
    shutil.rmtree(root)
    return image
