# SPDX-License-Identifier: GPL-2.0-only
"""The glass and its controller, and how a device tree says them."""
