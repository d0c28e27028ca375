# SPDX-License-Identifier: GPL-2.0-only
"""Talk to the driver, on this machine or through a command."""
