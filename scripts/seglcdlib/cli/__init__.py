# SPDX-License-Identifier: GPL-2.0-only
"""The seglcd command line: usage.py parses it, and main.py runs a command."""
