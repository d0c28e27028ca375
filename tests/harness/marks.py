# SPDX-License-Identifier: GPL-2.0-only
"""Marks for some cases of a parametrized test."""

import pytest


def slow(*cases):
    """Cases that are left to make test-deep."""
    return [pytest.param(case, marks=pytest.mark.slow) for case in cases]
