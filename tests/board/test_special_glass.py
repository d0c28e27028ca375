# SPDX-License-Identifier: GPL-2.0-only
"""Half steps, leading points and 13 segments. Host tests have the rules."""

from harness.benches import bench, panel
from harness.reference import drawn
from harness.rig import until

GLASS = panel("88½", "-.8.8.8", backplanes=2, symbols="degC")
# With two backplanes, this chip keeps the blinking picture in its second bank.
BENCH = bench(glass=GLASS, backplanes=2)
RADIO = bench(glass=panel("T.T.T.T", "OO"))
THERMOSTAT, METER = GLASS.lines
UNIT = {*THERMOSTAT.symbols[0].elements}


def test_the_half_step_goes_dark_with_the_dashes(rig):
    rig.plug(BENCH)
    rig.echo("21.5°C")
    assert rig.lit == drawn(THERMOSTAT, "2|1½") | UNIT
    rig.set("./timeout_ms", 1)
    until(lambda: rig.lit == drawn(THERMOSTAT, "-|-") | UNIT)


def test_a_notice_has_its_own_half_step(rig):
    rig.plug(BENCH)
    rig.echo("21.5")
    rig.mark()
    rig.sh(r"printf '\033[?1049h18\n' > /dev/linedisp")
    rig.settles(drawn(THERMOSTAT, "2|1½"))
    assert drawn(THERMOSTAT, "1|8") in rig.frames()


def test_the_leading_point_replaces_the_zero(rig):
    rig.plug(BENCH)
    rig.echo("-0.125", 1)
    assert rig.lit == drawn(METER, "~·1|2|5")
    rig.echo("125", 1)
    assert rig.lit == drawn(METER, "1|2|5")


def test_each_blinks_with_the_digit_next_to_it(rig):
    rig.plug(BENCH)
    rig.echo("21.5")
    rig.echo(".125", 1)
    rig.set("blink", 10)
    for digit, thermostat, meter in ((0, " |1½", " |2|5"),
                                     (1, "2| ", "·1| |5")):
        rig.set("./blink_digits", digit)
        rig.set("/sys/class/misc/linedisp1/blink_digits", digit)
        assert rig.state().steady == (drawn(THERMOSTAT, thermostat)
                                      | drawn(METER, meter))


def test_numerals_on_digits_with_tied_or_missing_inner_segments(rig):
    tied, missing = rig.plug(RADIO).lines
    rig.echo("107.7")
    rig.echo("75", 1)
    assert rig.lit == drawn(tied, "1|0|7'.|7'") | drawn(missing, "7'|5'")
    assert rig.get("/sys/class/misc/linedisp1/scrolling") == "0"
    rig.mark()
    rig.echo("751", 1)
    rig.set("/sys/class/misc/linedisp1/line/scroll_step_ms", 10)
    until(lambda: drawn(tied, "1|0|7'.|7'") | drawn(missing, "5'|1'")
          in rig.frames())
