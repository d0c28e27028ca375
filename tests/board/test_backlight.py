# SPDX-License-Identifier: GPL-2.0-only
"""The backlight is on while the glass is, at the brightness of the user's."""

import pytest

from harness import benches
from harness.rig import boot
from seglcdlib.model.glass import Glass
from vboard.sim import Chip

LIGHT = "/sys/class/backlight/sim"


def lit_by(label, more=""):
    """The backlight's device comes after the display's."""
    return benches.declare((
        'display@38 { compatible = "nxp,pca85276"; reg = <0x38>; '
        "vdd-supply = <&vdd>; vlcd-supply = <&vlcd>; "
        f"backlight = <&{label}>; {more} }};", "",
        f'{label}: backlight {{ compatible = "test,seglcd-backlight"; }};'),
        [Chip("pca85276", wiring="s")], Glass())


PLAIN, KEEPING = lit_by("light0"), lit_by("light1", 'default-state = "keep";')


def shines(rig):
    return rig.state().board["backlight"]


def test_it_is_waited_for_and_follows_enable(rig):
    rig.plug(PLAIN)
    assert shines(rig) == 7
    rig.set(f"{LIGHT}/brightness", 3)
    rig.set("segments", 1)
    assert shines(rig) == 3
    rig.set("enable", 0)
    rig.set(f"{LIGHT}/brightness", 5)
    assert not shines(rig)
    rig.suspend()
    assert not shines(rig)
    rig.set("enable", 1)
    assert shines(rig) == 5
    rig.unbind()
    assert not shines(rig)


@pytest.mark.parametrize("retained", [0, 1])
def test_in_suspend_it_is_on_only_if_the_glass_is(rig, retained):
    rig.plug(PLAIN)
    rig.set("retain_state_suspended", retained)
    rig.mark()
    rig.suspend()
    assert ("backlight off" not in rig.events()) == retained
    assert shines(rig) == 7


def test_a_boot_loaders_picture_is_lit(rig):
    rig.plug(KEEPING, *rig.boot_loader(KEEPING))
    assert shines(rig) == 7


@pytest.mark.slow
@pytest.mark.parametrize("retained", [0, 1])
def test_at_shutdown_likewise(kernel, retained):
    with boot(kernel, [PLAIN]) as rig:
        rig.plug(PLAIN)
        rig.set("retain_state_shutdown", retained)
        rig.shut_down()
        assert f"last backlight: {7 if retained else 0}" in rig.console()
