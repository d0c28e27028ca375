# SPDX-License-Identifier: GPL-2.0-only
"""From a pin table, however it was typed, to a glass."""
