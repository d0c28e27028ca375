# SPDX-License-Identifier: GPL-2.0-only
"""A text that covers a line for a while, and the writers beneath it."""

import errno
import os

import pytest

from harness import reference
from harness.benches import RETAIN, bench, panel
from harness.rig import FOREVER, boot, fails, until
from harness.starving import starved

GLASS = panel("8.8.8.8", symbols="degC")
LINE = GLASS.lines[0]
BENCH = bench(glass=GLASS)
RETAINED = bench("pca8551", "i2c", GLASS, wiring="s", extra=RETAIN)
BEGIN, END = "\033[?1049h", "\033[?1049l"


def still(text):
    return reference.still(LINE, text)


def covered(rig, text, flags=0):
    file = rig.open(flags=os.O_WRONLY | flags)
    file.write(f"{BEGIN}{text}\n")
    return file


@pytest.mark.quiet
def test_other_writers_notice_nothing(rig):
    rig.plug(BENCH)
    rig.echo("12.34")
    rig.mark()
    file = covered(rig, "Err")
    assert rig.frames() == [still("Err")]

    rig.mark()
    rig.echo("1.5°C")
    rig.set("./line/message", "56.78")
    assert not rig.sent
    assert rig.get("/dev/linedisp") == rig.get("./line/message") == "56.78"

    file.write(END)
    assert rig.frames() == [still("56.78")]
    file.write("9\n")
    assert rig.get("/dev/linedisp") == "9" and rig.lit == still("9")


@pytest.mark.quiet
def test_it_ends_when_its_program_is_killed(rig):
    rig.plug(BENCH)
    rig.echo("12.34")
    rig.sh(r"{ printf '\033[?1049hErr\n'; exec sleep 600; } >/dev/linedisp "
           "2>/dev/null & echo $! >/tmp/notice")
    rig.settles(still("Err"))
    rig.sh("kill -KILL $(cat /tmp/notice)")
    rig.settles(still("12.34"))


def test_the_one_that_began_last_shows(rig):
    rig.plug(BENCH)
    first, second, third = (covered(rig, text) for text in "123")
    covered(rig, "4").write(END)
    assert rig.lit == still("3")
    first.write(f"{BEGIN}11\n")
    second.write(END)
    assert rig.lit == still("3")
    third.write(END)
    assert rig.lit == still("11")
    second.write(f"{BEGIN}22\n")
    first.write(f"{END}{BEGIN}111\n")
    assert rig.lit == still("111")


@pytest.mark.portable
@pytest.mark.parametrize("pieces", [1, 3, 99])
def test_text_around_the_sequences_goes_where_it_belongs(rig, pieces):
    rig.plug(BENCH)
    file, data = rig.open(), f"12{BEGIN}34\n{END}{END}56\n{BEGIN}78"
    for at in range(0, len(data), pieces):
        file.write(data[at:at + pieces])
    assert (rig.lit, rig.get("/dev/linedisp")) == (still("78"), "56")


def test_a_writers_old_text_does_not_come_back(rig):
    rig.plug(BENCH)
    file = rig.open()
    file.write("12\n")
    rig.echo("34")
    file.write(f"{BEGIN}Err\n{END}")
    assert rig.lit == still("34")


def test_the_timeout_runs_on_beneath_it(rig):
    rig.plug(BENCH)
    rig.echo("12.34")
    file = covered(rig, "5.6°C")
    rig.set("./timeout_ms", 1)
    until(lambda: rig.get("./expired") == "1")
    assert rig.lit == still("5.6°C")
    rig.set("./timeout_ms", 2)
    rig.mark()
    file.write(END)
    assert rig.frames() == [reference.dashes(LINE)]


@pytest.mark.parametrize("path, pieces", [
    ("/dev/linedisp", [END]), ("/dev/linedisp", [*END]),
    ("/dev/linedisp", [*BEGIN, *END]), ("./line/message", [END]),
    ("./line/message", [BEGIN])],
    ids=["end", "end in pieces", "both in pieces", "sysfs end", "sysfs begin"])
def test_the_sequences_do_not_revive_a_stale_reading(rig, path, pieces):
    rig.plug(BENCH)
    author = rig.open(path)
    author.write("12.34\n")
    rig.sh("sleep 0.15")
    rig.set("./timeout_ms", 100)
    for file in (author, rig.open(path)):
        rig.mark()
        for piece in pieces:
            file.write(piece)
        assert rig.lit == reference.dashes(LINE)
        assert still("12.34") not in rig.frames()


def test_an_unmatched_end_leaves_another_writers_text(rig):
    rig.plug(BENCH)
    file = rig.open()
    file.write("12\n")
    rig.echo("34")
    file.write(END)
    assert rig.lit == still("34")
    rig.unbind()
    with fails(errno.ENODEV):
        file.write(END)


def test_it_follows_the_text_rules(rig):
    rig.plug(BENCH)
    file = covered(rig, "7", os.O_NONBLOCK)
    rig.set("./align", "right")
    assert rig.lit == reference.still(LINE, "7", right=True)
    rig.set("./line/scroll_step_ms", 10)
    file.write("ABCDEF\n")
    rig.mark()
    until(lambda: rig.echo("1") or still("CDEF") in rig.frames())
    assert rig.get("./scrolling") == "0"
    file.write(END)
    rig.settles(reference.still(LINE, "1", right=True))


def test_it_is_rounded_if_the_line_is(rig):
    rig.plug(BENCH)
    rig.set("./overflow", "round")
    covered(rig, "21.456789")
    assert rig.lit == still("21.46")


@pytest.mark.quiet
def test_it_follows_a_change_of_overflow_while_it_shows(rig):
    rig.plug(BENCH)
    rig.set("./line/scroll_step_ms", 20)
    covered(rig, "ABCDEF")
    rig.set("./overflow", "once")
    until(lambda: not rig.lit, "the notice to scroll out")
    assert not rig.activity(0.2) and not rig.lit


def test_sysfs_has_no_notices(rig):
    rig.plug(BENCH)
    rig.set("./line/message", f"{BEGIN}12")
    assert rig.lit == still("12") and rig.get("/dev/linedisp") == "12"


@pytest.mark.quiet
def test_a_write_that_fails_can_be_repeated_or_left(rig):
    rig.plug(BENCH)
    rig.echo("12.34")
    file = rig.open()
    rig.fail()
    with fails(errno.ETIMEDOUT):
        file.write(f"{BEGIN}Err\n")
    rig.settles(still("12.34"))
    file.write(f"{BEGIN}Err\n")
    rig.settles(still("Err"))
    with fails(errno.EMSGSIZE):
        file.write(END + "8" * 5000)
    assert rig.lit == still("12.34")


@pytest.mark.quiet
def test_it_has_ended_even_if_the_closing_write_fails(rig):
    rig.plug(BENCH)
    rig.echo("12.34")
    file = covered(rig, "Err")
    file.write("or")
    rig.fail()
    with fails(errno.ETIMEDOUT):
        file.write(END)
    rig.settles(still("12.34"))
    file.write("56\n")
    assert (rig.lit, rig.get("/dev/linedisp")) == (still("56"), "56")
    rig.echo("78")
    assert rig.lit == still("78")
    file.write(f"9\n{END}")
    assert rig.lit == still("9")


@pytest.mark.quiet
@pytest.mark.parametrize("written, failing, text", [
    ("", f"Err 2\n{END}", "12.34"), (END[:4], END[4:], "12.34"),
    ("", f"Err 2\n{END}56\n", "56")], ids=["after text", "split", "amid text"])
def test_a_closing_write_that_fails_can_be_repeated(rig, written, failing,
                                                    text):
    rig.plug(BENCH)
    rig.echo("12.34")
    file = covered(rig, "Err")
    file.write(written)
    rig.fail(count=FOREVER)
    for _ in range(2):
        with fails(errno.ETIMEDOUT):
            file.write(failing)
    rig.fail(count=0)
    file.write(failing)
    assert (rig.lit, rig.get("/dev/linedisp")) == (still(text), text)


def test_through_suspend_and_past_unbind(rig):
    rig.plug(BENCH)
    files = [covered(rig, text) for text in "12"]
    rig.suspend()
    assert rig.lit == still("2")
    rig.unbind()
    with fails(errno.ENODEV):
        files[1].write(END)
    rig.bind()
    rig.echo("3")
    files[0].close()
    assert rig.lit == still("3")


@pytest.mark.slow
def test_a_notice_that_is_open_at_shutdown_stays(kernel):
    with boot(kernel, [RETAINED]) as rig:
        rig.plug(RETAINED)
        rig.set("./timeout_ms", 600000)
        rig.echo("12.34")
        covered(rig, "56")
        glass = rig.state().glass.hex()
        assert f"glass={glass}" in rig.shut_down()


@pytest.mark.kernels("debug")
def test_each_allocation_fails_in_turn(rig):
    rig.plug(BENCH)
    results = []
    for result in starved(rig, "/dev/linedisp", f"12\n{BEGIN}Err\n"):
        results.append(result)
        rig.echo("34")
        rig.settles(still("34"))
    assert results.count(-errno.ENOMEM) > 2
