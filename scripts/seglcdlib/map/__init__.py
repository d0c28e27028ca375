# SPDX-License-Identifier: GPL-2.0-only
"""From what a user sees lit, to a glass."""
