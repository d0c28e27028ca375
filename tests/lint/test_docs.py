# SPDX-License-Identifier: GPL-2.0-only
"""The manual's links lead somewhere, and it has each shipped overlay."""

import re

from vboard.host import ROOT

PAGES = [ROOT / "README.md", *ROOT.glob("Documentation/*.md")]


def anchors(page):
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            for title in re.findall(r"(?m)^#+ (.*)", page.read_text())}


def test_every_link_leads_somewhere():
    broken = []
    for page in PAGES:
        for name, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)",
                                       page.read_text()):
            target = page.parent / name if name else page
            if not target.exists() or anchor and anchor not in anchors(target):
                broken.append((page.name, name, anchor))
    assert not broken


def test_every_shipped_overlay_has_its_picture():
    listed = re.findall(r"(?m)^\| `(seglcd-(\S+))` .*\(glasses/\2\.svg\)",
                        (ROOT / "Documentation/glasses.md").read_text())
    assert {name for name, _ in listed} == {
        path.stem for path in ROOT.glob("dts/*.dts")}


def test_the_index_lists_every_page():
    index = ROOT / "Documentation/index.md"
    listed = re.findall(r"(?m)^\| \[.*?\]\((\S+\.md)\)", index.read_text())
    assert sorted([index.name, *listed]) == sorted(
        page.name for page in ROOT.glob("Documentation/*.md"))
