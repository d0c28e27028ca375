# SPDX-License-Identifier: GPL-2.0-only
"""Mapping: find out how a glass (an LCD panel) is wired to its controller.

The tool lights a few areas of the glass at a time, and the user says what is
visible. "seglcd map" and the web UI both use this package. Start reading at
session.py, which ties the other modules together.
"""
