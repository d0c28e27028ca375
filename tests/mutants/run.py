# SPDX-License-Identifier: GPL-2.0-only
"""make mutants: break the product with each patch, and see its test fail.

A patch names the promise that it breaks and the test that catches it. They are
applied to a copy of the project, one at a time.
"""

import os
import re
import shutil
import subprocess
import sys

from vboard import host

PATCHES = sorted((host.ROOT / "tests/mutants").glob("*.patch"))
# Always the same folder, so that only what a patch touches is built again
COPY = host.CACHE / "mutants" / "seglcd"
BUILD = ("from vboard import kbuild, kernels;"
         "kbuild.driver(kernels.stock('6.12'))")


def test_of(patch):
    return re.search(r"(?m)^Caught-by: (\S+)$", patch.read_text())[1]


def apply(patch, *options, cwd=COPY):
    host.run("env", "GIT_DIR=/nonexistent", "git", "apply", *options, patch,
             cwd=cwd)


def pytest(*tests):
    """Its exit status, which is 1 if a test failed, and what it printed."""
    # A mutant that does not compile would fail any test.
    host.run("env", "PYTHONPATH=scripts", sys.executable, "-B", "-c", BUILD,
             cwd=COPY)
    environment = host.environment()
    environment.pop("PYTHONPATH", None)
    done = subprocess.run(
        [sys.executable, "-B", "-m", "pytest", "-qx", *tests], text=True,
        cwd=COPY / "tests", env=environment, stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
    return done.returncode, done.stdout


def is_caught(patch):
    apply(patch)
    try:
        status, output = pytest(test_of(patch))
    finally:
        apply(patch, "--reverse")
    return status == 1 and "ERROR at setup" not in output


def main():
    patches = [patch for patch in PATCHES
               if os.environ.get("T", "") in patch.name]
    if not patches:
        raise host.BoardError("no mutant has that in its name")
    shutil.rmtree(COPY, ignore_errors=True)
    shutil.copytree(host.ROOT, COPY,
                    ignore=shutil.ignore_patterns(".git", "build"))
    for patch in patches:
        apply(patch, "--check")

    status, output = pytest(*sorted(set(map(test_of, patches))))
    if status:
        raise host.BoardError(f"{output}The tests fail with no mutant.")

    caught = 0
    for patch in patches:
        result = is_caught(patch)
        caught += result
        print("caught:  " if result else "SURVIVED:", patch.stem, flush=True)
    print(f"{caught} passed, {len(patches) - caught} failed")
    return caught < len(patches)


if __name__ == "__main__":
    try:
        with host.locked(COPY):
            sys.exit(main())
    except host.BoardError as error:
        sys.exit(str(error))
