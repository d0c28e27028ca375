# SPDX-License-Identifier: GPL-2.0-only
"""Headless Chromium, which goes nowhere but where it is sent."""

import os


def flags(folder):
    return ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
            "--disable-background-networking", "--disable-component-update",
            "--disable-sync", f"--user-data-dir={folder}/profile",
            # It does not start as root with its sandbox.
            *["--no-sandbox"] * (os.geteuid() == 0)]
