# SPDX-License-Identifier: GPL-2.0-only
"""The names and the help that Watch shows for the sysfs attributes."""

# For each attribute, its title and its help
TEXTS = {
    "enable": ("Display on", "Turning it off keeps the content."),
    "blink": ("Blink rate", "Applies to the whole display, unless a line has "
                            "blinking digits."),
    "mux": ("Multiplex ratio", "1:4 drives four COM lines. Must match the "
                               "glass."),
    "bias": ("Bias", "Must match the data sheet of the glass."),
    "frame_rate": ("Frame rate", "How often the glass is scanned."),
    "inversion": ("Inversion", "How often the drive voltage is reversed."),
    "boost": ("Stronger drive", "For a large glass."),
    "double_buffer": ("Double buffering", "Shows each update all at once, in "
                                          "static and 1:2 drive."),
    "refresh_ms": ("Health check interval (ms)", "At least 100, or 0 for no "
                                                 "checks."),
    "retain_state_suspended": ("Stay on in suspend",
                               "While the board sleeps."),
    "retain_state_shutdown": ("Stay on at shutdown", "Also through a reboot."),
    "bus_ok": ("Bus OK", "Whether the last update reached the chip."),
    "bus_errors": ("Bus errors", "Transfers that have failed."),
    "recoveries": ("Recoveries", "Faults that the health check has repaired."),
    "align": ("Alignment", "Where a short text is placed."),
    "overflow": ("Long text", "What happens to a text that does not fit."),
    "scroll_pause_ms": ("Scroll pause (ms)", "Extra time before each pass."),
    "timeout_ms": ("Timeout (ms)", "A number this old turns to dashes. 0 "
                                   "means never."),
    "blink_digits": ("Blinking digits", "Positions from 0 at the left, such "
                                        "as 0,2-3. Needs a blink rate."),
    "scrolling": ("Scrolling", "Whether the text is moving now."),
    "expired": ("Timed out", "Whether the text has turned to dashes."),
    "notice": ("Covered by a notice", "Whether a program is showing a "
                                      "temporary text on top."),
}
IN_HERTZ = ("blink", "frame_rate")
YES_OR_NO = ("bus_ok", "scrolling", "expired", "notice")
VALUES = {
    ("blink", "0"): "Off",
    ("inversion", "line"): "Every line",
    ("inversion", "frame"): "Every frame",
    ("overflow", "once"): "Scroll once",
    ("overflow", "round"): "Round numbers",
}


def value_text(name: str, value: str) -> str:
    """Return how to show an attribute's value, with its unit."""
    if (name, value) in VALUES:
        return VALUES[name, value]
    if name in IN_HERTZ:
        return f"{value} Hz"
    if name in YES_OR_NO:
        return "No" if value == "0" else "Yes"
    return value.capitalize()
