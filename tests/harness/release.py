# SPDX-License-Identifier: GPL-2.0-only
"""A release, from the project's history."""

from vboard.host import ROOT, run

COMMIT, VERSION_1_2, VERSION_1_4 = "a475693", "fb818cd", "4219860"


def unpack(folder, commit=COMMIT):
    folder.mkdir(parents=True)
    run("git", "-C", ROOT, "archive", "-o", folder / "tar", commit)
    run("tar", "-xf", "tar", cwd=folder)
    (folder / "tar").unlink()
    return folder
