# SPDX-License-Identifier: GPL-2.0-only
"""From a pin table, however it was typed, to a glass.

The stages go from bytes to cells, to pins, to the parts that each pin has, to
those parts' places, and to a glass. stage5_glass.py calls the earlier ones.
"""
