# SPDX-License-Identifier: GPL-2.0-only
"""Build the modules for a kernel, and pack the board's root file system."""

import lzma
import re
import shutil
import stat
from pathlib import Path
from typing import Iterable, Sequence

from . import kernels
from .host import CACHE, JOBS, ROOT, Arch, digest, locked, once, run
from .kernels import Kernel

GUEST = Path(__file__).parent / "guest"
KERNEL_MODULES = ("virtio", "virtio_ring", "virtio_mmio", "virtio_console",
                  "i2c-dev", "regmap-i2c", "regmap-spi", "led-class",
                  "ledtrig-timer", "ledtrig-heartbeat", "ledtrig-default-on",
                  "line-display", "i2c-algo-bit", "i2c-gpio", "spi-bitbang",
                  "spi-gpio", "spidev", "brd", "i2c-imx", "i2c-aspeed",
                  "backlight", "configfs", "virtio_pci",
                  "virtio_pci_legacy_dev", "virtio_pci_modern_dev", "i2c-i801",
                  "i2c-smbus", "lm75", "industrialio", "aspeed_adc")
# No debug information: it takes long to make, and the board gets none.
STRICT = ("W=1", "KCFLAGS=-Werror -g0")
SOURCE = re.compile(r"(Kbuild|Makefile.*|[^.]+\.[ch])$")


def workspace(kernel: Kernel) -> Path:
    """Where this checkout builds for this kernel, out of git's sight."""
    return CACHE / "build" / f"{kernel.name}-{digest(ROOT.name, str(ROOT))}"


def mirror(folder: str, target: Path) -> None:
    """Copy a folder's sources, touching only the files that differ."""
    wanted = {path.relative_to(ROOT) for path in (ROOT / folder).rglob("*")
              if SOURCE.match(path.name)}
    for path in list((target / folder).rglob("*")):
        if SOURCE.match(path.name) and path.relative_to(target) not in wanted:
            path.unlink()
    for name in wanted:
        copy, text = target / name, (ROOT / name).read_bytes()
        if not copy.exists() or copy.read_bytes() != text:
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(text)


def kbuild(kernel: Kernel, folder: Path, *flags: str) -> str:
    """Build the modules in a folder, and return the compiler's remarks."""
    output = run("make", "-s", JOBS, "-C", kernel.kdir, f"M={folder}",
                 *kernel.arch.make, *flags, "modules")
    return re.sub(r"Skipping BTF generation.*\n", "", output)


def built(folder: Path) -> list[Path]:
    """The modules that the last build in a folder made."""
    return [(folder / line).with_suffix(".ko")
            for line in (folder / "modules.order").read_text().split()]


def build(kernel: Kernel, folder: str,
          also: Sequence[str] = ()) -> list[Path]:
    """Build a folder of the checkout, which may include from others.

    Warnings are errors.
    """
    work = workspace(kernel)
    with locked(work):
        for sources in {folder, "drivers/auxdisplay", *also}:
            mirror(sources, work)
        # The user's own kernel may well have warnings of its own.
        flags = STRICT if kernel.name in kernels.NAMES else ()
        kbuild(kernel, work / folder, *flags)
        return built(work / folder)


def driver(kernel: Kernel) -> list[Path]:
    """The driver's modules."""
    return build(kernel, "drivers/auxdisplay")


def sparse(kernel: Kernel) -> str:
    """What sparse says of the driver, which is not compiled a second time."""
    driver(kernel)
    work = workspace(kernel)
    with locked(work):
        return kbuild(kernel, work / "drivers/auxdisplay", *STRICT, "C=2")


def agent(arch: Arch) -> Path:
    """The program on the board that the host talks to."""
    source = GUEST / "agent.c"
    folder = CACHE / f"agent-{digest(source.read_bytes(), arch.debian)}"
    with once(folder) as needed:
        if needed:
            run(f"{arch.cross}gcc", "-O2", "-Wall", "-Wextra", "-Werror",
                "-static", "-s", "-o", folder / "agent", source)
    return folder / "agent"


def install_modules(kernel: Kernel, root: Path, ours: Iterable[Path]) -> None:
    """Put our modules and the few of the kernel's that we use in place."""
    target = root / "lib/modules" / kernel.release
    target.mkdir(parents=True)
    for path in kernel.modules.rglob("*.ko*") if kernel.modules else ():
        name, _, packing = path.name.partition(".ko")
        if name not in KERNEL_MODULES:
            continue
        if packing == ".zst":
            run("zstd", "-qd", path, "-o", target / f"{name}.ko")
        elif packing in ("", ".xz"):
            data = path.read_bytes()
            (target / f"{name}.ko").write_bytes(
                lzma.decompress(data) if packing else data)
    for path in ours:
        run(f"{kernel.arch.cross}strip", "-g", "-o", target / path.name, path)
    for name in ("order", "builtin", "builtin.modinfo"):
        (target / f"modules.{name}").touch()
    run("depmod", "-b", root, kernel.release)


def cpio(root: Path) -> bytes:
    """A folder as an initramfs, with the console that init starts on."""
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


def initramfs(kernel: Kernel, folder: Path, modules: Sequence[Path],
              extras: Sequence[Path] = ()) -> Path:
    """Pack the board's files. Each of the extras is a tree to add."""
    root = folder / "root"
    for name in ("bin", "etc", "proc", "sys", "tmp", "run"):
        (root / name).mkdir(parents=True)
    for program in (agent(kernel.arch), GUEST / "coldplug",
                    ROOT / "scripts/seglcd-feed"):
        shutil.copy(program, root / "bin")
    shutil.copy(kernels.busybox(kernel.arch), root / "bin/busybox")
    shutil.copy(GUEST / "init", root)
    shutil.copytree(ROOT / "Documentation/examples", root / "examples")
    for extra in extras:
        shutil.copytree(extra, root, symlinks=True, dirs_exist_ok=True)
    install_modules(kernel, root, [*modules, *build(kernel, "tests/sim")])

    image = folder / "initramfs"
    image.write_bytes(cpio(root))
    shutil.rmtree(root)
    return image
