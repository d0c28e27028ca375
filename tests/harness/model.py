# SPDX-License-Identifier: GPL-2.0-only
"""Random use and abuse of a display, checked against a model at each step."""

import collections
import contextlib
import errno
import os
import random
import re
import time

from seglcdlib.model.glass import Symbol

from . import reference
from .benches import CANNOT_BLINK, STAYING_ON, bench, panel
from .cost import streams
from .rig import FOREVER, PICTURE, until

GLASS = panel("-18.8:8", "8.8", backplanes=3,
              leds=[("alarm", 1), ("battery", 3), ("needle", 4)],
              symbols="deg e")
# These share an element with another symbol, and with an LED.
GLASS.lines[0].symbols[1].elements += GLASS.lines[0].symbols[0].elements
GLASS.lines[1].symbols.append(Symbol(["deg", "+"], GLASS.leds[0].elements))
CASCADE = bench("pca85276", "i2c", GLASS, cascade=(1, 2, 0), wiring="s")
BENCHES = [
    bench("pca8551", "i2c", GLASS, wiring="src"),
    bench("pca8561", "spi", GLASS),
    CASCADE,
    bench("pcf85134", "i2c", GLASS),
    bench("pcf8553", "spi", GLASS, three_wire=False, wiring="sr"),
    bench("bl55028", "i2c", GLASS),
    bench("bu9795a", "spi", GLASS),
    bench("ht1621", "spi", GLASS),
    bench("ht1622", "spi", GLASS),
    bench("ht16c22", "i2c", GLASS),
    bench("lc75823", "gpio", GLASS),
]
KEEPING = [
    bench("pcf8551", "spi", GLASS, wiring="src", extra=STAYING_ON),
    bench("pcf85176", "i2c", GLASS, wiring="sc", extra=STAYING_ON),
    bench("aip31620e", "i2c", GLASS, wiring="sc", extra=STAYING_ON),
    bench("tm1621", "spi", GLASS, wiring="sc", extra=STAYING_ON),
    bench("ht16c22", "i2c", GLASS, wiring="v", extra=STAYING_ON),
]
BENCHES += KEEPING
WEIGHTS = {"text": 400, "setting": 250, "segments": 120, "parts": 100,
           "led": 50, "fault": 50, "upset": 15, "suspend": 15, "rebind": 8,
           "timeout": 30, "notice": 60, "watchdog": 35, "flash": 25}
FAULT_TRIES = 60
# What an LC75823 sees if a GPIO write is lost
BROKEN_CCB_TRANSFER = ("transfer of", "wrong CCB address", "CL has different")


class Model:
    """What the display should hold, and the ways to change that."""

    def __init__(self, rig, which, seed):
        self.rig, self.bench = rig, which
        self.pick = random.Random(seed)
        self.done = collections.Counter()
        self.keeps = which in KEEPING
        rig.plug(which, *rig.boot_loader(which) * self.keeps, seed=seed)
        self.offered = list(filter(rig.exists, (
            "mux", "bias", "blink", "enable", "double_buffer", "boost",
            "contrast")))
        self.forget()

    def forget(self):
        self.texts, self.right = ["", ""], [False, False]
        self.overflow = ["scroll", "scroll"]
        self.expires = [False, False]
        # Of each line, the open files that cover it and their texts
        self.notices = [{}, {}]
        while self.rig.files:
            self.rig.files.pop().close()
        self.levels = [0] * len(GLASS.leds)
        # The numbers of the LEDs that have the timer trigger
        self.flashing = set()
        self.failsafe = False
        self.extra, self.blinking, self.digits = set(), set(), set()
        self.unrepaired = set()
        # Where a data sheet is silent, each binding meets another chip.
        self.rig.do("unstated", self.done["rebind"] % 4)
        self.settings = {"mux": self.bench.muxes[-1], "blink": 0, "enable": 1,
                         "bias": self.bench.biases[-1], "contrast": 15}
        self.rig.set("refresh_ms", 0)
        for name in ("linedisp", "linedisp1"):
            self.rig.set(f"/sys/class/misc/{name}/line/scroll_step_ms", 0)

    # Each step returns True if the chip may lag behind it.

    def some_text(self):
        return "".join(self.pick.choices("0112345..:-+ °é",
                                         k=self.pick.randrange(7)))

    def notice(self):
        """Begin one, rewrite one, or end one in either way."""
        number, text = self.pick.randrange(2), self.some_text()
        notices = self.notices[number]
        way = self.pick.randrange(6) if notices else 0
        file = self.pick.choice([*notices]) if way else self.rig.open(
            f"/dev/linedisp{number or ''}")
        if way < 2:
            file.write(f"\033[?1049h{text}\n")
            notices[file] = reference.characters(text, notices.get(file, ""))
            return False
        if way < 4:
            file.write("\033[?1049l")
        file.close()
        self.rig.files.remove(file)
        del notices[file]
        return way >= 4

    def text(self):
        number, way = self.pick.randrange(2), self.pick.randrange(8)
        text = self.some_text()
        folder = f"/sys/class/misc/linedisp{number or ''}"
        if way == 0:
            self.right[number] ^= True
            self.rig.set(f"{folder}/align",
                         "right" if self.right[number] else "left")
            return False
        if way == 3:
            self.overflow[number] = self.pick.choice(["once", "round"])
            self.rig.set(f"{folder}/overflow", self.overflow[number])
            return False
        self.texts[number] = reference.characters(text, self.texts[number])
        if way == 1:
            self.rig.set(f"{folder}/line/message", text)
        else:
            self.rig.echo(text, number, os.O_NONBLOCK * (way == 2))
        return way == 2

    def timeout(self):
        """At 1 ms, each text that holds a figure expires at once."""
        number, ms = self.pick.randrange(2), self.pick.choice([0, 1, FOREVER])
        self.expires[number] = ms == 1
        self.rig.set(f"/sys/class/misc/linedisp{number or ''}/timeout_ms", ms)

    def setting(self):
        name = self.pick.choice(self.offered)
        self.settings[name] = self.pick.choice({
            "mux": self.bench.muxes, "bias": self.bench.biases,
            "contrast": range(16),
            "blink": [0, 0, 9], "enable": [0, 1, 1, 1]}.get(name, [0, 1]))
        self.rig.set(name, self.settings[name])

    def some_elements(self):
        elements = self.bench.elements()
        return set(self.pick.sample(elements, self.pick.choice([0, 1, 5, 30]))
                   + elements[-2:-1] * self.pick.randrange(2))

    def segments(self):
        self.extra = self.some_elements()
        self.rig.set("segments", self.extra)

    def parts(self):
        if self.pick.randrange(2):
            self.blinking = self.some_elements()
            self.rig.set("blink_segments", self.blinking)
        else:
            self.digits = set(self.pick.sample(range(4),
                                               self.pick.randrange(3)))
            self.rig.set("./blink_digits", self.digits)

    def led(self):
        number = self.pick.randrange(len(GLASS.leds))
        led = GLASS.leds[number]
        self.levels[number] = self.pick.randint(0, len(led.elements))
        if number in self.flashing and not self.levels[number]:
            return self.stop_flashing(number)
        self.rig.set(f"leds/lcd::{led.function}/brightness",
                     self.levels[number])
        return True

    def stop_flashing(self, number):
        """The blocking write waits for an update that is in progress."""
        self.flashing.remove(number)
        self.levels[number] = 0
        self.rig.set(f"leds/lcd::{GLASS.leds[number].function}/brightness", 0)
        self.rig.set("bias", self.settings["bias"])

    def flash(self):
        """Stop a lamp, or start it and wait until it has been on and off."""
        number = self.pick.randrange(len(GLASS.leds))
        if number in self.flashing:
            return self.stop_flashing(number)
        led = GLASS.leds[number]
        level = self.pick.randint(1, len(led.elements))
        self.levels[number] = 0
        _, lit_by_others, _ = self.allowed()
        self.flashing.add(number)
        self.levels[number] = level
        ms = self.pick.choice([30, 60])
        self.rig.sh(f"cd /sys/class/leds/lcd::{led.function}; "
                    f"echo timer >trigger; echo {ms} >delay_on; "
                    f"echo {ms} >delay_off; echo {level} >brightness")
        visible = (reference.led(led, level) & self.allowed()[1]
                   - lit_by_others - self.unrepaired)
        if visible and not self.settings["blink"]:
            until(lambda: visible <= self.rig.lit, "the lamp to light")
            until(lambda: not visible & self.rig.lit, "the lamp to go dark")
        return True

    def watchdog(self):
        """At 1 ms, the watchdog expires at once."""
        ms = self.pick.choice([0, 1, FOREVER, FOREVER])
        self.failsafe = ms == 1
        self.rig.set("watchdog_ms", ms)
        if self.failsafe:
            until(lambda: self.rig.get("watchdog_expired") == "1", "expiry")
        return self.failsafe

    def fault(self):
        """Go on changing things until the fault has met a transfer."""
        if self.bench.node:
            self.rig.do("fail-gpio", self.pick.randrange(600),
                        self.pick.randint(1, 4), errno.EAGAIN)
        else:
            self.rig.fail(self.pick.randrange(2), self.pick.randint(1, 4),
                          self.pick.randrange(6), errno.EAGAIN)
        for _ in range(FAULT_TRIES):
            with contextlib.suppress(BlockingIOError):
                self.pick.choice([self.text, self.setting, self.segments])()
            if self.rig.state().board["faults"]:
                break
        else:
            self.done += {"fault": -1, "fault that met no transfer": 1}
        self.rig.fail(count=0)
        if self.bench.node:
            # Old kernels discard GPIO errors, so only a check repairs those.
            self.check()
            self.rig.pardon(*BROKEN_CCB_TRANSFER)
        # The picture may be right already, but the retry will still reset
        # the chip. That must not happen during a later step.
        until(lambda: self.rig.get("bus_ok") == "1", "the retry")
        return True

    def upset(self):
        """Not in the midst of an update, whose next byte it would spoil."""
        rig = self.rig
        for number in sorted(self.flashing):
            self.stop_flashing(number)
        rig.set("blink", 0)
        self.settings["blink"] = 0
        rig.do(self.pick.choice(["scramble", "reset"]),
               self.pick.randrange(len(self.bench.chips)))
        self.check()
        self.unrepaired = self.unreachable()

    def check(self):
        self.rig.mark()
        self.rig.set("refresh_ms", 100)
        until(lambda: self.rig.sent, "the health check")
        self.rig.set("refresh_ms", 0)

    def unreachable(self):
        """In 1:3, the elements that the manual says no check rewrites.

        Each is the third of the last output that data can stream to. It is
        rewritten if the glass has it, which ours does not, or it is to be lit.
        """
        if not self.bench.command or self.settings["mux"] != 3:
            return set()
        subaddresses = [chip.subaddress for chip in self.bench.chips]
        outputs = self.bench.outputs // len(subaddresses)
        return {4 * outputs * (position + 1) - 2
                for position, number in enumerate(subaddresses)
                if not (streams(self.bench) and number + 1 in subaddresses)
                } - (set() if self.failsafe else self.extra)

    def suspend(self):
        """Only a chip with supplies of its own can stay lit."""
        has_supplies = bool(set("sv") & set(self.bench.chips[0].wiring))
        stays = has_supplies and self.pick.randrange(2)
        self.rig.set("retain_state_suspended", int(stays))
        self.rig.mark()
        self.rig.suspend()
        if stays and self.settings["enable"]:
            assert not {"vdd off", "clock off", "reset on"} & {
                *self.rig.events()}

    def rebind(self):
        rig = self.rig
        rig.unbind()
        for command in rig.boot_loader(self.bench) * self.keeps:
            rig.do(command)
        rig.bind()
        if self.keeps:
            for _ in range(self.pick.randrange(2)):
                rig.suspend()
            assert rig.lit == PICTURE
        self.forget()

    def is_stale(self, number):
        chars, _ = reference.without_symbols(GLASS.lines[number],
                                             self.texts[number])
        return self.expires[number] and bool(re.search("[0-9]", chars))

    def allowed(self):
        """What must be lit, what may be, and what is while the chip blinks."""
        lit, parts = set(self.extra), set(self.blinking)
        for number, (line, text, *options) in enumerate(zip(
                GLASS.lines, self.texts, self.right, self.overflow)):
            *covered, text = text, *self.notices[number].values()
            symbols = reference.symbols_of(line, text, *options)
            lit |= (reference.dashes(line) | symbols
                    if self.is_stale(number) and not covered
                    else reference.shows(line, text, *options))
        for led, level in zip(GLASS.leds, self.levels):
            lit |= reference.led(led, level)
        for digit in (GLASS.lines[0].digits[n] for n in self.digits):
            parts |= {*digit.segments.values(), digit.point, *digit.colon}
        if self.failsafe:
            lit = set().union(*map(reference.dashes, GLASS.lines))
        mux = self.settings["mux"]
        lit = {e for e in lit if e % 4 < mux and self.settings["enable"]}
        if self.failsafe or not self.settings["blink"]:
            return lit, lit, None
        if not parts and self.bench.model in CANNOT_BLINK:
            return set(), lit, None
        if not parts:
            return lit, lit, set()
        if self.bench.has_banks and mux <= 2:
            return lit, lit, lit - parts
        # A timer blinks these, and we may look between two of its transfers.
        return lit - parts, lit, None

    def mismatch(self):
        state = self.rig.state()
        assert not state.board["forbidden"], self.rig.console()[-2000:]
        drives = {(chip.enabled, chip.backplanes, f"1/{chip.bias}")
                  for chip in state.chips}
        if drives != {tuple(self.settings[name]
                            for name in ("enable", "mux", "bias"))}:
            return f"chips are driven as {drives}, not {self.settings}"
        if "contrast" in self.offered:
            step = state.chips[0].control[2]
            if step != 15 - self.settings["contrast"]:
                return f"the voltage step is {step}, despite {self.settings}"
        must, may, steady = self.allowed()
        # Only an upset excuses them, and only until they are written.
        lit = state.lit - (self.unrepaired & self.unreachable())
        # A flashing lamp may be in either phase.
        lamps = {element for number in self.flashing if not self.failsafe
                 for element in GLASS.leds[number].elements}
        must, lit = must - lamps, lit - lamps
        if not must <= lit <= may:
            return f"{must - lit} are dark, {lit - may} are lit"
        if (state.steady ^ (state.lit if steady is None else steady)) - lamps:
            return f"{state.steady} stay lit while blinking, not {steady}"
        self.unrepaired &= self.unreachable()
        if self.settings["enable"]:
            self.unrepaired &= state.lit
        return None

    def has_expired(self):
        return all(self.rig.get(
            f"/sys/class/misc/linedisp{number or ''}/expired")
            == str(int(self.is_stale(number))) for number in range(2))

    def run(self, steps):
        # Even a short run takes at least one step of each kind.
        kinds = [*WEIGHTS, *self.pick.choices(list(WEIGHTS), WEIGHTS.values(),
                                              k=steps)][:steps]
        self.pick.shuffle(kinds)
        for number, kind in enumerate(kinds):
            self.done[kind] += 1
            # A chip that may lag has to catch up with no further prompting.
            lags = getattr(self, kind)() or (kind in ("text", "timeout")
                                             and any(self.expires))
            deadline = time.monotonic() + 20 * bool(lags)
            # An expiry that cannot be seen must not fall into the next step.
            if lags and any(self.expires):
                until(self.has_expired, "the timeouts")
            while wrong := self.mismatch():
                assert time.monotonic() < deadline, f"{number} {kind}: {wrong}"
                time.sleep(0.002)
