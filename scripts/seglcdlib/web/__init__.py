# SPDX-License-Identifier: GPL-2.0-only
"""The server side of the web UI that "seglcd web" serves.

The web UI has three views. Watch shows and controls the displays. Map finds
out how an LCD panel is wired. Table edits the pin table from a data sheet.
The browser side is in static/, and cli/web.py starts the server.
"""
