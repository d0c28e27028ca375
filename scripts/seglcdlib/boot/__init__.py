# SPDX-License-Identifier: GPL-2.0-only
"""Have a board boot with an overlay."""
