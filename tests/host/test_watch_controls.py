# SPDX-License-Identifier: GPL-2.0-only
"""How Watch presents the sysfs attributes."""

from seglcdlib.board.display import LINE_SETTINGS, SETTINGS, DisplayDevice
from seglcdlib.web import watch_view


def controls(files, line=""):
    display = DisplayDevice("/sys/bus/i2c/devices/1-0038", "pca85276", files)
    return {each["name"]: each for each in watch_view.controls(display, line)}


def test_every_attribute_has_a_title_help_and_its_unit():
    found = controls(dict.fromkeys(SETTINGS, "0")) | controls(
        {f"linedisp/{name}": "0" for name in LINE_SETTINGS}, "linedisp")
    assert set(found) == {*SETTINGS, *LINE_SETTINGS}
    for name, control in found.items():
        assert "_" not in control["title"] and control["help"].endswith(".")
        assert control["title"].endswith("(ms)") == name.endswith("_ms")


def test_values_are_readable_but_are_written_as_sysfs_takes_them():
    found = controls({"blink": "0", "blink_available": "0 0.5",
                      "frame_rate": "82", "bus_ok": "1"})
    assert found["blink"]["choices"] == [["0", "Off"], ["0.5", "0.5 Hz"]]
    assert [found[name]["value"] for name in ("blink", "frame_rate", "bus_ok")
            ] == ["0", "82 Hz", "Yes"]


def test_contrast_offers_each_step():
    found = controls({"contrast": "2", "max_contrast": "3"})
    assert [value for value, _ in found["contrast"]["choices"]] == [*"0123"]
