# SPDX-License-Identifier: GPL-2.0-only
"""/dev/linedisp as a stream of bytes."""

import errno
import os

import pytest

from harness import reference
from harness.benches import bench, panel
from harness.rig import FOREVER, fails, until

GLASS = panel("8.8.8.8", "88")
BENCH = bench(glass=GLASS)


def shown(text):
    return reference.shows(GLASS.lines[0], text)


@pytest.fixture(autouse=True)
def plugged(rig):
    rig.plug(BENCH)
    rig.set("./line/scroll_step_ms", 0)
    rig.echo("old")


@pytest.mark.parametrize("stream, text", [
    (b"12", "12"), (b"12\n", "12"), (b"12\r\n", "12"), (b"12\r34", "34"),
    (b"12\n34\n", "34"), (b"12\n\n", ""), (b"12\r\r", ""), (b"\n", ""),
    (b"12\f", ""), (b"12\n\f", ""), (b"12\f3", "3"), (b"1\t2", "1 2"),
    (b"1\0\a\x7f2", "12"), ("2°−5\n".encode(), "2°−5"),
    (b"\x1b[1;31m12\x1b[0m\n\x1b[?25l", "12"), (b"\x1b[2J\x1b[H7", "7"),
    (b"\x1b[Lx0y1;1\x1b[LD2\x1b[L+3\x1b[LG0040e;4", "1234"),
    (b"\x1b]0;title\a1\x1b]8;;x\x1b\\2\x1b(B3\x1bc4", "1234"),
    (b"1\x1b[\n2", "2"), (b"\x1b[0m", "old"), (b"\0", "old"),
    ("1\x1b[°2".encode(), "1°2"),
    (b"12\x1b[H34", "34"), (b"12\x1b[1;1H3", "3"), (b"12\x1b[H", "12"),
    (b"12\x1b[G13", "13"), (b"12\x1b[1G3", "3"), (b"1\x1b[2G2", "12"),
    (b"12\x1b[f3", "3"), (b"12\x1b[1;1f3", "3"), (b"1\x1b[1;2f2", "12"),
    (b"12\x1b[Lx0y0;13", "13"), (b"12\x1b[Ly0x00;3", "3"),
    (b"12\x1b[Lx0;3", "3"), (b"1\x1b[Lx10y0;2\x1b[Ly0;3\x1b[LG0;4", "1234"),
    (b"1\x1b[11H\x1b[1;2H2", "12"), (b"12\n\x1b[2J", ""),
    (b"1\x1b[12J\x1b[J2", "12"), (b"123\b4", "124"), (b"1\n2\b\b", ""),
    (b"12\n\b", "12"), ("1°e\u0301\b\b2".encode(), "12"),
    (b"1\xb0\xb0\b\b2", "12"),
])
@pytest.mark.portable
def test_it_does_not_matter_how_writes_are_split(rig, stream, text):
    splits = [[stream[:at], stream[at:]] for at in range(len(stream))]
    for pieces in (*splits, [bytes([byte]) for byte in stream]):
        rig.echo("old")
        file = rig.open()
        assert [file.write(piece) for piece in pieces] == [*map(len, pieces)]
        file.close()
        assert rig.lit == shown(text), pieces
    assert rig.get("/dev/linedisp") == rig.get("./line/message") == text

    rig.echo("old")
    rig.set("./line/message", stream)
    assert (rig.lit, rig.get("/dev/linedisp")) == (shown(text), text)


@pytest.mark.parametrize("before, piece, after, text", [
    ("", "12", "", "12"), ("1", "2", "3", "123"), ("1", "2\n3", "4", "34"),
    ("123", "\b", "", "12"), ("1\x1b", "[0m2", "", "12"),
    ("1", "2\n3\n4", "5", "45")])
@pytest.mark.quiet
def test_a_write_that_failed_can_be_repeated(rig, before, piece, after, text):
    file = rig.open()
    file.write(before)
    rig.fail()
    with fails(errno.ETIMEDOUT):
        file.write(piece)
    rig.settles(shown(text.removesuffix(after)))
    file.write(piece)
    file.write(after)
    assert rig.lit == shown(text)


@pytest.mark.quiet
def test_a_read_in_pieces_gives_one_text(rig):
    rig.echo("19.9")
    file = rig.open(flags=os.O_RDWR)
    first = file.read(1)
    rig.echo("20.0 and more")
    assert first + file.read(1) + file.read() + file.read() == b"19.9\n"
    file.seek(0)
    assert file.read(2) == b"20"
    file.write("7.5\n")
    assert file.read() == b"7.5\n"
    rig.fail()
    with fails(errno.ETIMEDOUT):
        file.write("8\n")
    assert file.read() == b"8\n"


@pytest.mark.slow
@pytest.mark.kernels("6.12")
def test_two_writers_never_mix_their_texts(rig):
    """With no lock, about one change of writer in 100 shows a mixture."""
    texts = []

    def read_more():
        texts.extend(rig.sh(
            "cat $(yes /dev/linedisp | head -n 500) >/tmp/texts;"
            "tr -s HL </tmp/texts | cut -c 1-8 | uniq").splitlines())
        assert set(texts) <= {"H", "L"}
        return len(texts) > 1000

    rig.sh(f"""echo H >/dev/linedisp
        yes {'H' * 4000} >/dev/linedisp 2>&1 &
        yes {'L' * 1500} >/dev/linedisp 2>&1 &""")
    try:
        until(read_more, "the writers to take turns", 300)
    finally:
        rig.sh("killall yes; sleep 0.3")
    assert rig.lit == shown(rig.get("/dev/linedisp"))


def test_a_seek_to_0_begins_a_new_line(rig):
    file = rig.open(flags=os.O_RDWR)
    for text in ("12", "13"):
        file.seek(0)
        file.write(text)
        assert rig.lit == shown(text)
    # To ask for the offset is no seek.
    assert file.seek(0, os.SEEK_CUR) == 0
    file.write("4")
    assert rig.lit == shown("134")
    file.seek(0)
    assert (file.read(2), rig.lit) == (b"13", shown("134"))
    file.write("5")
    assert file.read() == b"5\n"
    file.write("6")
    assert rig.lit == shown("56")


def test_pwrite_at_0_begins_a_new_line_and_leaves_the_offset(rig):
    file = rig.open(flags=os.O_RDWR)
    for text in ("12", "13"):
        file.pwrite(text)
        assert rig.lit == shown(text)
    assert file.read(1) == b"1"
    file.pwrite("7")
    assert (file.seek(0, os.SEEK_CUR), file.read()) == (1, b"3\n")
    file.write("8")
    file.pwrite("9", 2)
    assert rig.lit == shown("789")
    assert (file.pread(0), file.pread(4), file.read()) == (b"789\n", b"",
                                                           b"789\n")


@pytest.mark.parametrize("from_file", [0, 1], ids=["splice", "sendfile"])
@pytest.mark.smoke
def test_splice_and_sendfile_work_as_write_does(rig, from_file):
    file = rig.open()
    assert [file.splice(text, from_file) for text in ("1", "2")] == [1, 1]
    file.write("3")
    assert rig.lit == shown("123")
    lines = "\n" + "1234\n" * 9000 + "56"
    assert file.splice(lines, from_file) == len(lines)
    assert rig.lit == shown("56")
    with fails(errno.EMSGSIZE):
        file.splice("1" * 5000, from_file)


def test_a_shell_reads_only_what_was_written(rig):
    seen = rig.sh("""echo 19.9 >/dev/linedisp
        while :; do echo 19.9; echo 20.0; done >/dev/linedisp &
        for i in $(seq 150); do read -r x </dev/linedisp; echo $x; done
        kill $!; wait""")
    assert set(seen.split()) - {"Terminated"} == {"19.9", "20.0"}


@pytest.mark.quiet
def test_fsync_waits_for_the_chip(rig):
    rig.sh("echo 56 | dd of=/dev/linedisp conv=fsync")
    file = rig.open(flags=os.O_WRONLY | os.O_NONBLOCK)
    rig.do("slow", 100000)
    file.write("12\n")
    file.fsync()
    assert rig.lit == shown("12")
    rig.do("slow", 0)
    rig.fail(count=FOREVER)
    file.write("34\n")
    with fails(errno.ETIMEDOUT):
        file.fsync()


@pytest.mark.quiet
def test_opening_closing_and_empty_writes_change_nothing(rig):
    rig.mark()
    file = rig.open(flags=os.O_RDWR | os.O_TRUNC)
    assert file.write(b"") == 0
    file.close()
    assert rig.machine.put(rig.where("./line/message"), b"") == 0
    assert (rig.lit, rig.sent) == (shown("old"), 0)


def test_each_open_file_has_its_own_line(rig):
    one, other = rig.open(), rig.open()
    one.write("1")
    other.write("7")
    assert rig.lit == shown("7")
    one.write("2")
    assert rig.lit == shown("12")


def test_lines_are_independent(rig):
    rig.echo("42", line=1)
    assert rig.lit == shown("old") | reference.still(GLASS.lines[1], "42")
    assert rig.get("/sys/class/misc/linedisp1/label") == "line1"
    rig.set("/sys/class/misc/linedisp1/device/blink", 1)
    assert rig.chip.blink_hz


def test_reading(rig):
    rig.set("./line/message", "21,5°")
    file = rig.open(flags=os.O_RDONLY)
    assert [file.read(4), file.read(), file.read()] == [
        b"21,5", "°\n".encode(), b""]
    rig.echo("")
    assert rig.machine.get("/dev/linedisp") == b"\n"
    assert rig.machine.get(rig.where("./line/message")) == b"\n"


def test_the_longest_text(rig):
    text = "1234" + "8" * 4091
    rig.echo(text)
    assert rig.lit == shown(text)
    assert rig.get("/dev/linedisp") == rig.get("./line/message") == text


@pytest.mark.parametrize("start, kept", [("", "old"), ("77\n", "77")])
@pytest.mark.parametrize("split", [0, 10, 4095])
def test_too_long_a_line_never_stays_cut_short(rig, start, kept, split):
    file = rig.open()
    file.write(start + "1" * split)
    for rest in ("1" * (4096 - split), "23\n"):
        with fails(errno.EMSGSIZE):
            file.write(rest)
        assert rig.lit == shown(kept)
    file.write("45\n")
    assert rig.lit == shown("45")


@pytest.mark.parametrize("start, kept", [
    ("", "old"), ("77\n", "77"), ("\x1b[0m", "old"), ("\0" * 99, "old")])
def test_too_long_a_message(rig, start, kept):
    with fails(errno.EMSGSIZE):
        rig.open("./line/message").write_all(start + "1" * 5000 + "\n")
    assert rig.lit == shown(kept)


def test_a_message_of_many_lines_shows_its_last(rig):
    rig.open("./line/message").write_all("1234\n" * 819 + "5678\n")
    assert rig.lit == shown("5678")


@pytest.mark.kernels("5.10", "6.1", "6.12")
@pytest.mark.parametrize("name", ["./line/message", "./device/mux"])
def test_a_line_is_complete_when_udev_hears_of_it(rig, name):
    rig.unbind()
    listener = rig.open_listener(rig.where(name))
    rig.bind()
    assert listener.read() == b"found"


def test_the_longest_text_of_letters_that_draw_two(rig):
    rig.echo(b"\xdf" * 4095)
    assert rig.lit == shown("ssss")
    assert rig.machine.get("/dev/linedisp") == b"\xdf" * 4095 + b"\n"


def test_a_huge_write_shows_its_last_line(rig):
    assert rig.open().write(b"1234\n" * 100000 + b"56") == 500002
    assert rig.lit == shown("56")


@pytest.mark.quiet
def test_nonblocking_writes_do_not_wait_for_the_bus(rig):
    rig.do("slow", 1500000)
    file = rig.open(flags=os.O_WRONLY | os.O_NONBLOCK)
    file.write("1\n")
    rig.sh("sleep 0.1")
    file.write("2\n")
    file.write("3\n")
    assert rig.lit == shown("old")
    rig.do("slow", 0)
    rig.settles(shown("3"))
    assert shown("2") not in rig.frames()
