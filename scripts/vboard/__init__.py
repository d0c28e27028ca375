# SPDX-License-Identifier: GPL-2.0-only
"""The virtual board: real kernels in QEMU, with simulated chips."""
