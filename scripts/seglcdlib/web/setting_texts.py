# SPDX-License-Identifier: GPL-2.0-only
"""The titles and help texts of a display's sysfs attributes, for the web UI.

watch_view.py shows one control for each attribute. In these texts, "the glass"
is the LCD panel, and "the board" is the Linux system that has the display.
"""

# (title, help text) for each attribute
TEXTS = {
    # The attributes of a whole display
    "enable": ("Display on", "The display keeps its content while it is off."),
    "blink": ("Blink rate", "The whole display blinks, unless you select "
                            "blinking digits in a line's settings."),
    "mux": ("Multiplex ratio", "1:4 drives four backplanes (COM pins). The "
                               "ratio must match the glass."),
    "bias": ("Bias", "The bias ratio must match the data sheet of the glass."),
    "contrast": ("Contrast", "A higher value raises the drive voltage, which "
                             "makes the segments darker."),
    "frame_rate": ("Frame rate", "How often the chip scans the glass."),
    "inversion": ("Inversion", "How often the drive voltage is reversed."),
    "boost": ("Stronger drive", "Turn this on for a large glass."),
    "double_buffer": ("Double buffering", "Shows each update all at once. "
                      "Only for static and 1:2 multiplex drive."),
    "refresh_ms": ("Health check interval (ms)", "How often the driver checks "
                   "or refreshes the chip. At least 100, or 0 for never."),
    "retain_state_suspended": ("Stay on in suspend", "Keeps the display on "
                               "while the board is suspended."),
    "retain_state_shutdown": ("Stay on at shutdown", "Keeps the display on "
                              "when the board shuts down or reboots."),
    "bus_ok": ("Bus OK", "Whether the last update reached the chip."),
    "bus_errors": ("Bus errors", "The number of failed bus transfers."),
    "recoveries": ("Recoveries", "The number of faults that the periodic "
                                 "health check has repaired."),

    # The attributes of one line, which is a row of digits
    "align": ("Alignment", "Where to place text that is shorter than the "
                           "line."),
    "overflow": ("Long text", "What happens to text that does not fit."),
    "scroll_pause_ms": ("Scroll pause (ms)", "An extra delay before each pass "
                                             "of scrolling text."),
    "timeout_ms": ("Timeout (ms)", "A number turns into dashes if it is not "
                   "updated within this time. 0 means never."),
    "blink_digits": ("Blinking digits", "Digit positions, counted from 0 at "
                     "the left, such as 0,2-3. Also set a blink rate."),
    "scrolling": ("Scrolling", "Whether the text is scrolling."),
    "expired": ("Timed out", "Whether the timeout has turned the text into "
                             "dashes."),
    "notice": ("Covered by a notice", "Whether a program is showing temporary "
                                      "text in place of the normal text."),
}
HERTZ_ATTRIBUTES = ("blink", "frame_rate")
YES_NO_ATTRIBUTES = ("bus_ok", "scrolling", "expired", "notice")
# The text to show for (attribute, value), where the raw value is unclear
VALUE_TEXTS = {
    ("blink", "0"): "Off",
    ("inversion", "line"): "Line inversion",
    ("inversion", "frame"): "Frame inversion",
    ("overflow", "once"): "Scroll once",
    ("overflow", "round"): "Round numbers",
}


def value_text(name: str, value: str) -> str:
    """Return the text to show for an attribute's value, such as "82 Hz"."""
    if (name, value) in VALUE_TEXTS:
        return VALUE_TEXTS[name, value]
    if name in HERTZ_ATTRIBUTES:
        return f"{value} Hz"
    if name in YES_NO_ATTRIBUTES:
        return "No" if value == "0" else "Yes"
    return value.capitalize()
