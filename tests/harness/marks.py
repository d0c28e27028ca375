# SPDX-License-Identifier: GPL-2.0-only
"""Marks for some cases of a parametrized test."""

import pytest


def slow(*cases):
    """Cases that make test leaves out."""
    return [pytest.param(case, marks=pytest.mark.slow) for case in cases]


def deep_only(*cases):
    """Cases that make test and make test-ci both leave out."""
    marks = [pytest.mark.slow, pytest.mark.deep_only]
    return [pytest.param(case, marks=marks) for case in cases]
