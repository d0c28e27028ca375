# SPDX-License-Identifier: GPL-2.0-only
"""Rules for the structure of the source, such as the direction of includes."""

import graphlib
import re
from pathlib import Path

from vboard.host import ROOT

DRIVER = ROOT / "drivers/auxdisplay/seglcd"
# Without the *.mod.c and *.unity.c files that make generates
SOURCES = [path for path in DRIVER.rglob("*.[ch]") if len(path.suffixes) == 1]
# What each directory or top-level file may include, besides the headers beside
# it. A subdirectory that is not listed has the rule of its parent.
ALLOWED = {
    "panel": (),
    "quirks": (),
    "core": ("seglcd.h", "quirks/"),
    "chips": ("seglcd.h", "chips/common/", "quirks/"),
    "text": ("core/", "text/"),
    "text/layout": ("panel/",),
    "text/quirks": (),
    "attach": ("core/lookup.h", "chips/common/device-names.h"),
    "seglcd.h": ("panel/panel.h",),
    "basic.c": ("core/core.h",),
    "probe.c": ("panel/panel.h", "core/")}


def includes():
    """Return the driver's headers that each of its files includes."""
    def find(name, path):
        beside = path.parent / name
        return beside.relative_to(DRIVER) if beside.exists() else Path(name)

    return {path.relative_to(DRIVER): [
        find(name, path)
        for name in re.findall(r'#include "(.*)"', path.read_text())
        if name != "line-display.h"] for path in SOURCES}


def may_include(path, header):
    rule = next(ALLOWED[str(place)] for place in (path, *path.parents)
                if str(place) in ALLOWED)
    return header.parent == path.parent or str(header).startswith(rule)


def test_no_include_points_the_wrong_way():
    assert not [(path, header) for path, headers in includes().items()
                for header in headers
                if ".." in header.parts or not may_include(path, header)]


def test_the_core_knows_no_family():
    assert not [path for path in SOURCES
                if "chips" not in path.parts and re.search(
                    r"(?i)nxp|rohm|holtek|belling|pc[af]85|bu979|ht16|lc758",
                    path.read_text())]


def test_each_workaround_says_when_it_can_be_removed():
    workarounds = [*DRIVER.rglob("quirks/*.c"), *DRIVER.rglob("quirk-*.c")]
    phrase = re.compile(r"can (only )?be removed")
    for path in workarounds:
        # The phrase may be wrapped over two lines of a comment.
        unwrapped = re.sub(r"[\s*]+", " ", path.read_text())
        assert phrase.search(unwrapped), path


def test_only_its_adapter_reaches_into_line_display():
    assert {path.name for path in SOURCES if re.search(
        r'"line-display.h"|\blinedisp_(un)?register', path.read_text())
    } == {"linedisp-text.h", "linedisp-adapter.c", "basic.c"}


def calls():
    """Return the files whose global functions each C file uses."""
    code = {path.relative_to(DRIVER): re.sub(r"(?s)/\*.*?\*/", "",
                                             path.read_text())
            for path in SOURCES if path.suffix == ".c"}
    defined = {path: set(re.findall(r"(?m)^(?!static)[a-z].*?(\w+)\(", text))
               for path, text in code.items()}
    return {path: {other for other in code if other != path
                   and defined[other] & (words - defined[path])}
            for path, text in code.items()
            for words in [set(re.findall(r"\w+", text))]}


def test_no_files_need_each_other():
    needs = calls()
    assert Path("core/update.c") in needs[Path("core/sleep.c")]
    graphlib.TopologicalSorter(needs).prepare()


def test_the_tools_packages_use_each_other_one_way():
    allowed = {"model": "", "draw": "model", "boot": "model",
               "board": "model boot", "table": "model draw",
               "map": "model board", "web": "model board draw map table"}
    for package, others in allowed.items():
        for path in (ROOT / "scripts/seglcdlib" / package).glob("*.py"):
            assert set(re.findall(r"(?m)^from \.\.(\w+)", path.read_text())
                       ) <= set(others.split()), path


def test_the_manual_has_every_event():
    events = re.findall(r"(?m)^\tSEGLCD_EVENT_(\w+),",
                        (DRIVER / "core/state.h").read_text())
    assert events and events == re.findall(
        r"`([A-Z_]+)`", "".join(re.findall(
            r"(?m)^\| `[A-Z_]+`[^|]*",
            (ROOT / "Documentation/design.md").read_text())))


def test_errors_are_not_chained():
    """`a ?: b` may pick a default value, but not go from call to call."""
    assert not [path for path in DRIVER.rglob("*.c")
                if re.search(r"(\)|\bret) \?:|\?: ret", path.read_text())]


def test_no_wait_is_counted_in_jiffies():
    """msleep() returns early if the tick is late, as in a virtual machine.

    The driver waits to meet a data sheet's minimum times, so that is a fault.
    """
    assert not [path for path in SOURCES if re.search(
        r"\b(msleep|ssleep|schedule_timeout)\w*\([^)]", path.read_text())]
