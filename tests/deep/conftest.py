# SPDX-License-Identifier: GPL-2.0-only
"""The browser, for the tests of the page."""

import pytest


@pytest.fixture
def pages():
    """Selenium is only installed for the deep suite."""
    from harness import page
    return page


@pytest.fixture
def page(pages, tmp_path):
    opened = pages.Page(tmp_path)
    try:
        yield opened
        assert not opened.script_errors()
    finally:
        opened.shoot("last")
        opened.driver.quit()
