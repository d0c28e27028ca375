# SPDX-License-Identifier: GPL-2.0-only
"""Several clients borrow one display, which must get its state back."""

import shlex

import pytest

from harness import benches, reference
from seglcdlib import Problem
from seglcdlib.board import doctor
from seglcdlib.board.takeover import Takeover, force_restore
from seglcdlib.board.display import TAKEOVER_PREFIX, Board

pytestmark = [pytest.mark.kernels("6.12"), pytest.mark.slow]

DEMO = benches.shipped("4digit")
GREETING = benches.raw(
    'digits { default-text = "8"; #address-cells = <1>; #size-cells = <0>; '
    "digit@0 { reg = <0>; segments = <0 0>, <1 0>, <2 0>, <3 0>, <0 1>, "
    "<1 1>, <2 1>; }; };")
ORIGINAL = reference.still(DEMO.glass.lines[0], "12.34") | {32, 33, 100}
GROUP = 50
USERS = {"root": "0:0", "member": "1000:1000", "stranger": "1001:1001"}


class Shell(Board):
    """The rig's board, as one of USERS."""

    def __init__(self, rig, user="root"):
        super().__init__(None)
        self.rig, self.user = rig, user

    def run(self, script):
        return self.rig.sh(f"su {self.user} -c {shlex.quote(script)}")


@pytest.fixture
def lend(rig):
    """Show a picture. Return a function that makes a client light another."""
    def borrow(elements, user="root"):
        board = Shell(rig, user)
        loan = Takeover(board, board.working_displays(None)[0])
        loan.light(elements)
        assert rig.lit == elements
        return loan

    rig.plug(DEMO)
    rig.echo("12.34")
    rig.set("leds/lcd::battery/brightness", 2)
    rig.set("segments", 100)
    rig.settles(ORIGINAL)
    accounts = [f"{name}:x:{ids}::/:/bin/sh" for name, ids in USERS.items()]
    rig.sh(f"printf '%s\\n' {' '.join(accounts)} >/etc/passwd; "
           f"echo linedisp:x:{GROUP}:member >/etc/group; chmod 1777 /tmp; "
           f"cd {rig.path}; files=$(echo /dev/linedisp segments* blink enable "
           "leds/*/brightness); chgrp linedisp $files; chmod 664 $files")
    yield borrow
    rig.sh(f"rm -rf /etc/passwd /etc/group {TAKEOVER_PREFIX}* /tmp/other")


def record_of(rig):
    return (f"{TAKEOVER_PREFIX}{rig.name}/"
            + rig.sh("cat /proc/sys/kernel/random/boot_id").strip())


@pytest.mark.parametrize("users", [("root", "member"), ("member", "root")],
                         ids="-".join)
def test_the_last_client_to_leave_restores_the_original(rig, lend, users):
    rig.set("blink", 1)
    first, second = lend({1}, users[0]), lend({2}, users[1])
    first.close()
    assert rig.lit == {2} and not rig.chip.blink_hz
    second.close()
    rig.settles(ORIGINAL)
    assert rig.chip.blink_hz and not rig.exists(record_of(rig))


def test_a_client_borrows_again_after_another_has_restored(rig, lend):
    first = lend({1})
    lend({2}).close()
    rig.settles(ORIGINAL)
    with pytest.raises(Problem,
                       match="another seglcd process used the display"):
        first.check()
    assert rig.lit == {1}
    lend({2}).close()
    first.light({3})
    assert rig.lit == {3}
    first.close()
    rig.settles(ORIGINAL)


def test_a_rebound_display_is_restored(rig, lend):
    loan = lend({1})
    rig.unbind()
    rig.bind()
    loan.light({2})
    loan.close()
    rig.settles(ORIGINAL)


def test_the_default_text_does_not_replace_the_original(rig, lend):
    rig.plug(GREETING)
    rig.echo("1")
    original = rig.lit
    loan = lend({1})
    rig.unbind()
    rig.bind()
    assert rig.lit > original
    loan.close()
    assert rig.lit == original


def test_what_a_program_wrote_meanwhile_is_kept(rig, lend):
    loan = lend({1})
    rig.echo("56")
    rig.set("leds/lcd::battery/brightness", 1)
    loan.close()
    rig.settles(reference.still(DEMO.glass.lines[0], "56") | {32, 100})


def test_a_killed_client_does_not_block_the_display(rig, lend):
    lend({1})
    board = Shell(rig, "member")
    display, = board.working_displays(None)
    finding, = doctor.check_hidden_text(display)
    assert "run 'seglcd map' and quit" in finding.advice
    force_restore(board, display)
    rig.settles(ORIGINAL)
    assert not board.working_displays(None)[0].is_taken_over


def test_a_record_can_only_name_the_displays_own_files(rig, lend):
    loan = lend({1})
    rig.sh("echo mine >/tmp/other; printf '%s\\tx\\n' /tmp/other 'text 9' "
           f"'{'../' * 9}tmp/other' >>{record_of(rig)}")
    loan.close()
    rig.settles(ORIGINAL)
    assert rig.sh("cat /tmp/other") == "mine\n"


def test_a_bad_value_in_the_record_loses_nothing_else(rig, lend):
    loan = lend({1})
    rig.sh(f"printf 'blink\\tx\\n' >>{record_of(rig)}")
    with pytest.raises(Problem, match="cannot set blink to 'x'"):
        loan.close()
    rig.settles(ORIGINAL)
    assert not rig.exists(record_of(rig))


@pytest.mark.parametrize("user, prepare", [
    ("stranger", "ln -s /tmp/other $directory"),
    ("stranger", "mkdir $directory; printf 'x\\nsegments\\t5\\n' >$record"),
    ("member", "mkdir $directory; chgrp linedisp $directory; "
               "ln -s /tmp/other/file $record")],
    ids=["linked directory", "not a member", "linked record"])
def test_root_is_not_misled_by_another_users_files(rig, lend, user, prepare):
    rig.sh("mkdir /tmp/other; echo mine >/tmp/other/file")
    # This is the upstream kernel's default. Debian's would block the link.
    rig.sh("echo 0 >/proc/sys/fs/protected_symlinks")
    Shell(rig, user).run(
        f"record={record_of(rig)}; directory=${{record%/*}}; {prepare}")
    with lend({1}):
        assert rig.sh("cat /tmp/other/*") == "mine\n"
    rig.settles(ORIGINAL)
