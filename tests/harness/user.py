# SPDX-License-Identifier: GPL-2.0-only
"""A user of the seglcd tool, who can see the simulated glass."""

import contextlib
import os
import re
import select
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from seglcdlib.draw import terminal
from seglcdlib.model.glass import Glass
from vboard import relay
from vboard.host import ROOT

TOOL = [sys.executable, str(ROOT / "scripts/seglcd")]
VIA = f"{sys.executable} -B {ROOT}/scripts/board run"
PROMPT = re.compile(r"\[\d+\] .*\? $")


def names(glass):
    """What a person would call each element."""
    called, number = {}, 0
    for line in glass.lines:
        if line.minus is not None:
            called[line.minus] = [f"{number + 1}minus"]
        for element in set(line.plus) - {line.minus}:
            called[element] = [f"{number + 1}plus"]
        called[line.point] = [f"{number + 1}lead"]
        called[line.half_step] = [f"{number + len(line.digits)}half"]
        for digit in line.digits:
            number += 1
            for name, element in (*digit.segments.items(), ("DP", digit.point),
                                  *(("col", e) for e in digit.colon)):
                called.setdefault(element, []).append(f"{number}{name}")
    for led in glass.leds:
        is_bar = len(led.elements) > 1 and not led.linked
        for level, element in enumerate(led.elements, 1):
            called[element] = ["icon:" * (len(led.function) < 2) + led.function
                               + f"#{level}" * is_bar]
    return {element: " ".join(words) for element, words in called.items()
            if element is not None}


def wiring(glass):
    """A glass without what mapping cannot know: labels and needles."""
    return ([(line.segment_count, line.digits, line.minus, line.plus,
              line.point, line.half_step)
             for line in glass.lines],
            sorted((led.function, led.elements, led.linked)
                   for led in glass.leds))


def look(glass, lit, prompt, differing):
    """Answer a question. Differing gives the digits unlike the picture."""
    called = names(glass)
    seen = [called[element] for element in lit if element in called]
    if "How many" in prompt:
        return " ".join(f"{len(line.digits)}x{line.segment_count}"
                        for line in glass.lines) or "0"
    if "What is lit" in prompt:
        return " ".join(seen)
    if "name of an icon" in prompt or "Save the glass" in prompt:
        return "y"
    if "anything" in prompt:
        return "y" if seen else "n"
    return differing()


def same_picture(glass, lit, screen):
    """Whether the tool's last drawing has the same ink as the glass."""
    def ink(rows):
        return [re.sub(r"\s+", " ", row.strip("│ ")) for row in rows
                if re.search("[▀▄█]", row)]

    drawing = screen[screen.rindex("╭"):]
    real = terminal.draw(Glass(glass.lines), lit, width=400)
    icons = sum(e in lit for led in glass.leds for e in led.elements)
    return len(re.findall("[●▮]", drawing)) == icons and ink(real) == ink(
        drawing.splitlines())


def drain(terminal_end):
    """All that comes out of a terminal until its other end is closed."""
    output = b""
    with contextlib.suppress(OSError):
        while more := os.read(terminal_end, 4096):
            output += more
    os.close(terminal_end)
    return output.decode()


@contextlib.contextmanager
def started(machine, *arguments):
    """Start the tool with --via. Yield it, and a way to read its next prompt.

    That returns all that it has printed, once it asks something or ends.
    """
    with tempfile.TemporaryDirectory() as folder, \
            relay.listen(Path(folder, "socket")) as server, \
            subprocess.Popen(
                [*TOOL, "--via", VIA, *map(str, arguments)], bufsize=0,
                env={**os.environ, "SEGLCD_BOARD": f"{folder}/socket",
                     "COLUMNS": "400"}, stdin=subprocess.PIPE,
                stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        def read(enough=PROMPT.search):
            output, deadline = b"", time.monotonic() + 120
            while not enough(output.decode(errors="replace")):
                ready = select.select([server, process.stdout], [], [], 60)[0]
                assert ready and time.monotonic() < deadline, output
                if server in ready:
                    relay.serve_one(server, machine)
                elif more := process.stdout.read(65536):
                    output += more
                else:
                    break
            return output.decode()

        try:
            yield process, read
        finally:
            process.kill()


def run(machine, *arguments):
    """Run the tool to its end; return its status and output."""
    with started(machine, *arguments) as (process, read):
        output = read()
        return process.wait(), output


def tool(rig, *arguments, status=0):
    """The output of a run that must end with this status."""
    result, output = run(rig.machine, *arguments)
    assert result == status, output
    return output


def answer_all(process, read, glass, lit_now, meddle=lambda count: None,
               differing=lambda: "n"):
    """Answer seglcd map. Meddle may answer a question in our place."""
    count, screens = 0, ""
    while PROMPT.search(screen := read()):
        count, screens, lit = count + 1, screens + screen, lit_now()
        assert count < 1000, f"no end to the questions: {screen}"
        answer = meddle(count) or look(
            glass, lit, screen.rpartition("\n")[2],
            lambda: "y" if same_picture(glass, lit, screen) else differing())
        assert answer != "n" or "parts that differ" not in screen, screen
        process.stdin.write(answer.encode() + b"\n")
    return process.wait(), count, screens + screen


def map_glass(rig, glass, output, meddle=lambda count: None, options=(),
              differing=lambda: "n"):
    """Go through seglcd map on a rig."""
    with started(rig.machine, "map", "-o", output, *options) as (process,
                                                                 read):
        return answer_all(process, read, glass, lambda: rig.lit, meddle,
                          differing)
