# SPDX-License-Identifier: GPL-2.0-only
"""Make a board's boot loader load a display's device-tree overlay.

This package implements `seglcd install`. Start reading at install.py, which
lists the steps. Each type of boot configuration, such as config.txt or
extlinux.conf, has a subclass of loader.Loader.
"""
