# SPDX-License-Identifier: GPL-2.0-only
"""Watch: each display as it is now, with its controls."""

from .. import Problem
from ..board.display import (LINE_SETTINGS, NO_TEXT_ENGINE, SETTINGS,
                             WITH_CHOICES, DisplayDevice)
from ..board.takeover import READ_ONLY, reclaim
from ..model.glass import CHOICES
from . import glass_json
from .requests import Call, Calls, Json
from .setting_texts import TEXTS, value_text
from .workspace import Workspace


def control(display: DisplayDevice, file: str) -> Json:
    """Describe a sysfs attribute, and the control that shows or changes it."""
    name, value = file.rpartition("/")[2], display.files[file]
    choices = CHOICES.get(name) or display.files.get(f"{name}_available",
                                                     "").split()
    if choices:
        kind = "choice"
    elif name in (*READ_ONLY, *WITH_CHOICES):
        kind, value = "fixed", value_text(name, value)
    elif name == "blink_digits":
        kind = "text"
    else:
        kind = "number" if name.endswith("_ms") else "checkbox"
    title, explanation = TEXTS[name]
    return {"file": file, "name": name, "value": value, "kind": kind,
            "title": title, "help": explanation,
            "choices": [[each, value_text(name, each)] for each in choices]}


def controls(display: DisplayDevice, line: str = "") -> list[Json]:
    """The settings that a display has, or one of its lines."""
    files = [f"{line}/{name}" for name in LINE_SETTINGS] if line else SETTINGS
    return [control(display, file) for file in files if file in display.files]


def heading(display: DisplayDevice) -> str:
    """Name a display, and explain if it has no text boxes."""
    if display.message_files:
        return f"{display.title}. Text cannot be entered, as {NO_TEXT_ENGINE}"
    return display.title


class WatchView:
    """The calls of the Watch view."""

    def __init__(self, bench: Workspace) -> None:
        self.bench = bench

    def calls(self) -> Calls:
        """Return the calls that the browser can make."""
        change = dict.fromkeys(("display", "kind", "name", "value"), str)
        return {"watch/open": Call(self.open, {}),
                "watch/look": Call(self.look, {}),
                "watch/restore": Call(self.restore, {"display": str}),
                "watch/change": Call(self.change, change)}

    def open(self, _: Json) -> Json:
        """Restore the display that Map or Table has borrowed."""
        self.bench.release()
        return {}

    def look(self, _: Json) -> Json:
        """Return the present state of every display."""
        return {"displays": [{
            "name": now.name, "title": heading(now), "binding": now.binding,
            "picture": glass_json.of(now.glass, now.lit),
            "outputs": now.outputs, "elements": sorted(now.lit),
            "elementsPerOutput": now.elements_per_output,
            "borrowed": now.is_taken_over, "settings": controls(now),
            "lines": [{"device": name, "label": now.labels[name],
                       "text": now.texts[name],
                       "settings": controls(now, name)}
                      for name in now.devices],
            "leds": [{"name": name, "level": level, "most": most}
                     for name, (level, most) in sorted(now.leds.items())],
        } for now in self.bench.refresh()]}

    def restore(self, request: Json) -> Json:
        """Remove any test pattern from a display, whichever client lit it."""
        self.bench.release()
        self.bench.refresh()
        display = self.bench.display(request["display"])
        if display.is_taken_over:
            reclaim(self.bench.board, display)
        return {}

    def change(self, request: Json) -> Json:
        """Write to one of the files that look() has offered."""
        self.restore(request)
        now = self.bench.display(request["display"])
        paths = {("text", name): f"/dev/{name}" for name in now.labels}
        paths.update({("led", name): f"{now.path}/leds/{name}/brightness"
                      for name in now.leds})
        paths.update({("setting", each["file"]):
                      f"{now.path}/{'misc/' if line else ''}{each['file']}"
                      for line in ("", *now.labels)
                      for each in controls(now, line)})
        path = paths.get((request["kind"], request["name"]))
        if not path or not request["value"].isprintable():
            raise Problem("the display has no such control, or the value has "
                          "a character that cannot be printed")
        if len(request["value"].encode()) > 4095:
            raise Problem("a line takes 4095 bytes at most")
        self.bench.board.write({path: request["value"]})
        return {}
