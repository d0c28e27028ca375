# SPDX-License-Identifier: GPL-2.0-only
"""seglcd install touches only its own, and may be stopped at any point."""

import contextlib
import itertools
import sys
from pathlib import Path

import pytest

from harness import release
from harness.cards import CONFIG, OTHER_TREE, SYSTEMS, UENV
from vboard.host import run

THEIRS = """/dts-v1/; /plugin/;
/ { fragment@0 { target-path = "/"; __overlay__ { onewire { }; }; }; };"""


@pytest.mark.parametrize("words", [["other.dts"], ["--remove"]])
@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("system, line, file", [
    ("Raspberry Pi OS", "dtoverlay=w1-gpio",
     "boot/firmware/overlays/w1-gpio.dtbo"),
    ("BeagleBone", "uboot_overlay_addr5=/lib/firmware/w1-gpio.dtbo",
     "lib/firmware/w1-gpio.dtbo")])
def test_a_line_that_slips_under_our_mark_is_not_ours(card_of, system, line,
                                                      file, named, words):
    card = card_of(system)
    card.put(file, THEIRS)
    card.install("glass.dts")
    *before, mark, _ = card.text.splitlines()
    card.edit("\n".join([*before, mark if named else mark.partition(":")[0],
                         line, ""]))
    card.install(*words)
    assert line in card.text.splitlines() and (card.root / file).exists()


def test_a_file_that_the_user_put_in_place_of_ours_stays(card_of):
    card = card_of("Raspberry Pi OS")
    card.install("glass.dts")
    card.put("boot/firmware/overlays/glass.dtbo", THEIRS)
    assert "nothing shows that seglcd wrote it" in card.seglcd("--remove")
    assert (card.file.parent / "overlays/glass.dtbo").exists()


@pytest.mark.parametrize("system, text", [("Raspberry Pi OS", CONFIG),
                                          ("BeagleBone", UENV)])
def test_the_backup_follows_the_users_changes_alone(card_of, system, text):
    card = card_of(system)
    backup = card.file.with_name(card.file.name + ".seglcd-backup")
    card.install("glass.dts")
    card.install("other.dts")
    assert backup.read_text() == text
    card.edit("theirs=1\n" + card.text)
    card.install("glass.dts")
    assert backup.read_text().startswith("theirs=1\n" + text)


class Killed(BaseException):
    pass


@pytest.mark.slow
@pytest.mark.parametrize("system", SYSTEMS)
def test_a_command_that_was_killed_finishes_the_job(card_of, monkeypatch,
                                                    system):
    def dying(real):
        def step(path, *more):
            if next(steps) == last:
                raise Killed
            return real(path, *more)
        return step

    card = card_of(system)
    card.install("glass.dts")
    for last in itertools.count():
        steps, finished = itertools.count(), False
        with monkeypatch.context() as patch, contextlib.suppress(Killed):
            patch.setattr(Path, "replace", dying(Path.replace))
            card.install("other.dts")
            finished = True
        assert len(card.displays()) <= 1
        card.install("other.dts")
        assert list(card.displays()) == ["display@39"]
        assert not [*card.root.rglob("glass*"), *card.root.rglob("*-new")]
        if finished:
            assert last > 1
            return
        card.install("glass.dts")


def test_armbian_on_a_pi_is_told_what_an_update_does(card_of):
    card = card_of("Raspberry Pi OS")
    assert "will be lost" not in card.install("glass.dts")
    card.put("etc/armbian-release", "BOARD=rpi4b\n")
    assert "will be lost" in card.install("other.dts")


def test_parameters_may_follow_options(card_of):
    card = card_of("extlinux")
    card.seglcd("glass.dts", "chip=pcf85176", "--target", "i2c2", "addr=0x39")
    assert card.display().cells("reg") == [0x39]
    assert card.display().string("compatible") == "nxp,pcf85176"


@pytest.fixture(scope="module")
def version_1_2(tmp_path_factory):
    """Its tests are marked slow, as make test needs no git history."""
    return release.unpack(tmp_path_factory.mktemp("1.2") / "seglcd",
                          release.VERSION_1_2) / "scripts/seglcd"


@pytest.mark.slow
@pytest.mark.parametrize("words", [[], ["addr=0x39", "align=right"]])
@pytest.mark.parametrize("system", SYSTEMS)
def test_what_version_1_2_installed_is_taken_over(card_of, version_1_2, system,
                                                  words):
    card = card_of(system)
    run(sys.executable, "-B", version_1_2, "install", "seglcd-4digit", *words,
        *card.target, f"--root={card.root}")
    before = card.display()
    card.seglcd("seglcd-4digit")
    assert card.display() == before
    assert card.text.count("seglcd-4digit-local") <= 2
    card.seglcd("--remove")
    assert not card.displays() and "seglcd" not in card.text
    assert not list(card.root.rglob("*-local*"))


@pytest.mark.slow
@pytest.mark.parametrize("words", [[], ["chip=pca8551"]])
def test_gpio_pins_as_version_1_2_installed_them(card_of, version_1_2, words):
    card = card_of("Raspberry Pi OS")
    run(sys.executable, "-B", version_1_2, "install", "seglcd-ht1621-6digit",
        "cs_pin=5", "wr_pin=6", *words, f"--root={card.root}")
    before = card.display()
    card.seglcd("seglcd-ht1621-6digit")
    lines = [node.find_or_create("digits")
             for node in (before, card.display())]
    for line in lines:
        # The number depends only on the order of an overlay's labels.
        del line.properties["phandle"]
    assert lines[0] == lines[1]
    assert card.display().string("compatible") == before.string("compatible")
    cells = [node.cells(name)[1] for _, node in card.tree().walk()
             for name in ("cs-gpios", "wr-gpios", "sck-gpios")
             if node.cells(name)]
    assert cells == [5, 6]


def test_a_tree_may_be_named_where_there_is_none(card_of):
    card = card_of("BeagleBone")
    next(card.root.rglob("*.dtb")).unlink()
    Path("board.dts").write_text(OTHER_TREE)
    assert "is an overlay" in card.refusal("glass.dts", "--tree=other.dts")
    assert "U-Boot has no fallback" in card.install("glass.dts",
                                                    "--tree=board.dts")
