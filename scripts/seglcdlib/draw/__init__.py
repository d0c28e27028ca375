# SPDX-License-Identifier: GPL-2.0-only
"""Render what an LCD panel shows: as SVG, as terminal graphics or as text."""
