# SPDX-License-Identifier: GPL-2.0-only
"""Data types for LCD panels and controller chips, and their device-tree form.

This package also checks descriptions and generates overlays. It imports no
other package of the tool.
"""
