# SPDX-License-Identifier: GPL-2.0-only
"""The linter and the type checker, on the page's scripts."""

from vboard.host import ROOT, run

SCRIPTS = sorted((ROOT / "scripts/seglcdlib/web/static").glob("*.js"))
# Debian's modules, whichever node is first on PATH
NODE = ("env", "NODE_PATH=/usr/share/nodejs:/usr/lib/nodejs")


def test_eslint():
    run(*NODE, "/usr/bin/eslint", "--max-warnings=0", "--format=unix",
        *SCRIPTS, cwd=ROOT)


def test_tsc():
    run(*NODE, "/usr/bin/tsc", "--noEmit", "--strict", "--allowJs",
        "--checkJs", "--target", "es2020", "--lib", "es2020,dom,dom.iterable",
        *SCRIPTS)


def test_no_text_becomes_markup():
    assert not [path for path in SCRIPTS if "HTML(" in path.read_text()
                or "erHTML" in path.read_text()]
