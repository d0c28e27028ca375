# SPDX-License-Identifier: GPL-2.0-only
"""seglcd install on real boards' trees, from Debian's kernel package."""

import shutil

import pytest

from harness.cards import debians_tree
from vboard import kernels

PINS = "seglcd-ht1621-6digit"
VIM3 = "amlogic/meson-g12b-a311d-khadas-vim3.dtb"
ODROID = "amlogic/meson-g12b-odroid-n2.dtb"
ROCK_PI = "rockchip/rk3399-rock-pi-4b.dtb"
PINE64 = "allwinner/sun50i-a64-pine64-plus.dtb"
AMLOGIC_GPIO = "/soc/bus@ff600000/bus@34400/pinctrl@40/bank@40"
PINE64_GPIO, ROCK_PI_I2C = "/soc/pinctrl@1c20800", "/i2c@ff160000"


@pytest.fixture
def board(card_of):
    """Makes a card with some trees in its fdtdir."""
    def make(*trees):
        card = card_of("extlinux")
        card.target = []
        (card.root / "boot/dtbs/board.dtb").unlink()
        for tree in trees:
            card.put(f"boot/dtbs/{tree}", tree)
        return card
    return make


@pytest.mark.parametrize("tree", [ROCK_PI, PINE64, ODROID, VIM3,
                                  "ti/k3-am625-beagleplay.dtb"])
def test_each_bus_that_is_offered_is_in_the_tree(board, tree):
    card = board(tree)
    offered = card.refusal("other.dts").partition("--target: ")[2].split()
    assert len(offered) >= 3
    for target in offered:
        card.seglcd("other.dts", "--target", target, "--force")
        assert card.display().cells("reg") == [0x39]


def test_a_label_that_no_tree_in_the_folder_has_is_refused(board):
    card = board(ROCK_PI, PINE64)
    assert "none of the 2 trees" in card.refusal("glass.dts", "--target=i2c0")
    assert "--tree" in card.refusal("glass.dts")
    assert "only been checked against rk3399-rock-pi-4b" in card.install(
        "glass.dts", "--target", ROCK_PI_I2C)


@pytest.mark.parametrize("how", ["--tree", "running", "flash-kernel"])
def test_the_boards_tree_is_found_among_others(board, how):
    card, words = board(VIM3, ROCK_PI), []
    if how == "--tree":
        words = [f"--tree={debians_tree(ROCK_PI)}"]
    elif how == "running":
        card.put("sys/firmware/devicetree/base/model", "Radxa ROCK Pi 4B\0")
    else:
        card.put("etc/flash-kernel/machine", "Radxa ROCK Pi 4B\n")
    # The other tree has that label.
    said = card.refusal("glass.dts", "--target=i2c3", *words)
    assert "there is no i2c3" in said and ROCK_PI_I2C in said
    assert "checked" not in card.install("glass.dts", "--target", ROCK_PI_I2C,
                                         *words)


def test_a_pis_label_on_another_board_needs_a_target(board):
    assert b"\0gpio\0" in debians_tree(VIM3).read_bytes()
    assert "needs --target" in board(VIM3).refusal(PINS)


def on(target, cs, wr, data):
    return [PINS, f"cs_pin={cs}", f"wr_pin={wr}", f"data_pin={data}",
            f"--target={target}"]


@pytest.mark.parametrize("tree, words, said", [
    (ODROID, on(AMLOGIC_GPIO, 65, 47, 66),
     "47, which /soc/mmc@ffe05000 already uses"),
    (VIM3, on("gpio", 65, 37, 66), "GPIO 37, which /emmc-pwrseq already uses"),
    (ROCK_PI, ["seglcd-spi", "--target=/spi@ff1c0000"],
     "which /ethernet@fe300000 already uses"),
    (PINE64, on(PINE64_GPIO, "PF0", "PB1", "PB2"), "PF0, which /soc/mmc@"),
    (VIM3, on("gpio", 65, 66, 200), "has no line 200"),
    (ROCK_PI, on("/pinctrl/gpio@ff790000", 1, 2, 32), "its last line is 31")])
def test_pins_that_are_taken_or_missing_are_refused(board, tree, words, said):
    assert said in board(tree).refusal(*words)


def test_an_allwinners_pins_by_path_have_three_cells(board):
    card = board(PINE64)
    assert "PB0, PC4, PH7" in card.install(*on(PINE64_GPIO, "PB0", 68, "PH7"))
    pio, = card.tree().find_or_create(PINE64_GPIO).cells("phandle")
    assert [card.display().cells(f"{pin}-gpios")[:3] for pin in (
        "cs", "wr", "data")] == [[pio, 1, 0], [pio, 2, 4], [pio, 7, 7]]
    card.seglcd("--remove")
    assert not list(card.root.rglob("*.dtbo"))


@pytest.mark.slow
def test_spi_with_no_pins_to_be_had_is_refused(card_of):
    """Linux 6.1 builds a Pi's tree without labels."""
    card = card_of("Debian on a Pi")
    name = "bcm2711-rpi-4-b.dtb"
    shutil.copy(next(kernels.stock("6.1").image.parents[1].rglob(name)),
                card.file.with_name(name))
    assert "has no pins" in card.refusal("seglcd-spi",
                                         "--target=/soc/spi@7e204000")


def test_spi_gets_its_pins_on_debians_tree_for_a_pi(card_of):
    card = card_of("Debian on a Pi")
    card.install("seglcd-spi")
    tree = card.tree()
    pins = tree.find_or_create(
        tree.find_or_create("__symbols__").string("spi0_gpio7"))
    assert tree.find_or_create("/soc/spi@7e204000").cells("pinctrl-0") \
        == pins.cells("phandle")
