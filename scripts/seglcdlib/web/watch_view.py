# SPDX-License-Identifier: GPL-2.0-only
"""The server side of the Watch view, which shows and controls the displays.

The browser side, static/watch.js, polls the state of every display and draws
it. The types in that file explain the JSON keys. The user can change the sysfs
attributes, the LEDs, and the text of each line (row of digits).

The Map and Table views, and "seglcd map", take a display over: they record its
content and then light test patterns. The Watch view can restore that content.
"""

from .. import Problem
from ..board.display import (LINE_SETTINGS, NO_TEXT_ENGINE, SETTINGS,
                             SETTINGS_WITH_CHOICES, DisplayDevice)
from ..board.takeover import READ_ONLY_SETTINGS, force_restore
from ..model.glass import CHOICES
from . import glass_json
from .requests import Call, Calls, Json
from .setting_texts import TEXTS, value_text
from .workspace import Workspace

# The longest text that the driver accepts for a line
MAX_TEXT_BYTES = 4095


def control(display: DisplayDevice, file: str) -> Json:
    """Return the JSON for the form control of one sysfs attribute.

    `file` is a key of display.files. Examples are "mux" for an attribute of
    the display, and "linedisp/align" for an attribute of a line.
    """
    name = file.rpartition("/")[2]
    value = display.files[file]
    # The choices are either constant, or listed in a NAME_available attribute.
    available = display.files.get(f"{name}_available", "").split()
    if name == "contrast":
        highest = int(display.files.get("max_contrast", 0))
        available = list(map(str, range(highest + 1)))
    choices = CHOICES.get(name) or available
    if choices:
        control_type = "choice"
    elif name in READ_ONLY_SETTINGS or name in SETTINGS_WITH_CHOICES:
        # A setting that normally has choices has none if the chip fixes it.
        control_type = "readonly"
        value = value_text(name, value)
    elif name == "blink_digits":
        control_type = "text"
    elif name.endswith("_ms"):
        control_type = "number"
    else:
        control_type = "checkbox"
    title, help_text = TEXTS[name]
    return {"file": file, "name": name, "value": value, "type": control_type,
            "title": title, "help": help_text,
            "choices": [[choice, value_text(name, choice)]
                        for choice in choices]}


def controls(display: DisplayDevice, line: str = "") -> list[Json]:
    """Return the controls for the attributes of a display or of one line.

    `line` is the name of a line's character device, such as "linedisp".
    """
    files = [f"{line}/{name}" for name in LINE_SETTINGS] if line else SETTINGS
    return [control(display, file) for file in files if file in display.files]


def heading(display: DisplayDevice) -> str:
    """Return a display's heading, with a note if text cannot be entered."""
    # The basic driver (CONFIG_SEGLCD_TEXT=n) accepts text through sysfs files
    # named "message", but the web UI writes only to character devices.
    if display.message_files:
        return (f"{display.title}. Text cannot be entered, because "
                f"{NO_TEXT_ENGINE}")
    return display.title


def display_json(display: DisplayDevice) -> Json:
    """Return the current state of a display."""
    return {
        "name": display.name, "title": heading(display),
        "binding": display.binding,
        "picture": glass_json.describe_picture(display.glass, display.lit),
        "outputs": display.outputs, "litElements": sorted(display.lit),
        "elementsPerOutput": display.elements_per_output,
        "isTakenOver": display.is_taken_over, "settings": controls(display),
        "lines": [{"device": device, "label": display.labels[device],
                   "text": display.texts[device],
                   "settings": controls(display, device)}
                  for device in display.line_devices],
        "leds": [{"name": name, "level": level, "maxLevel": max_level}
                 for name, (level, max_level) in sorted(display.leds.items())]}


def control_paths(display: DisplayDevice) -> dict[tuple[str, str], str]:
    """Return the file behind each control, by (kind of control, name).

    The browser can write only to these files.
    """
    paths = {}
    for name in display.leds:
        paths["led", name] = f"{display.path}/leds/{name}/brightness"
    for setting in controls(display):
        paths["setting", setting["file"]] = f"{display.path}/{setting['file']}"
    # display.labels has one key for the character device of each line.
    for device in display.labels:
        paths["text", device] = f"/dev/{device}"
        for setting in controls(display, device):
            paths["setting", setting["file"]] = (
                f"{display.path}/misc/{setting['file']}")
    return paths


class WatchView:
    """The calls of the Watch view."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

    def calls(self) -> Calls:
        """Return the calls that the browser can make, with their schemas."""
        return {"watch/open": Call(self.open, {}),
                "watch/look": Call(self.look, {}),
                "watch/restore": Call(self.restore, {"display": str}),
                "watch/change": Call(self.change, {
                    "display": str, "kind": str, "name": str, "value": str})}

    def open(self, _: Json) -> Json:
        """Restore the display that this server has taken over, if any."""
        self.workspace.end_takeover()
        return {}

    def look(self, _: Json) -> Json:
        """Return the current state of every display."""
        return {"displays": list(map(display_json, self.workspace.refresh()))}

    def restore(self, request: Json) -> Json:
        """Restore a display, even if another process has taken it over."""
        self.workspace.end_takeover()
        self.workspace.refresh()
        display = self.workspace.display(request["display"])
        if display.is_taken_over:
            force_restore(self.workspace.board, display)
        return {}

    def change(self, request: Json) -> Json:
        """Remove any test pattern, and then write a control's new value."""
        self.restore(request)
        display = self.workspace.display(request["display"])
        path = control_paths(display).get((request["kind"], request["name"]))
        if not path or not request["value"].isprintable():
            raise Problem("the display has no such control, or the value has "
                          "a character that cannot be printed")
        if len(request["value"].encode()) > MAX_TEXT_BYTES:
            raise Problem("the text is too long; the limit is "
                          f"{MAX_TEXT_BYTES} bytes")
        self.workspace.board.write({path: request["value"]})
        return {}
