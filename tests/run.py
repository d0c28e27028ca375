# SPDX-License-Identifier: GPL-2.0-only
"""make test and test-deep: set up, run suites side by side, and add up."""

import concurrent.futures
import os
import re
import subprocess
import sys
import time

from vboard import host, kernels

HERE = host.ROOT / "tests"
QUICK = ("-m", "not slow")
NOT_BY_HAND = ("-m", "not by_hand")
# The part of deep/ that compiles. In one suite, deep/ outlasts all the others.
BUILDS = ("deep/test_apt.py", "deep/test_in_tree.py", "deep/test_install.py")


def board(kernel, parts, *more):
    """In parts, on a board each, as a board keeps only one processor busy."""
    return {f"board, {kernel}" + f", part {part}" * (parts > 1):
            ["--kernel", kernel, "--part", f"{part}/{parts}", *more, "board"]
            for part in range(1, parts + 1)}


def suites(only):
    """Each suite's arguments to pytest, the slowest first."""
    kernel = os.environ.get("K")
    if only == "lint":
        return {"lint": ["lint"]}
    if only == "readme":
        return {"README": ["deep/test_readme.py"]}
    if os.environ.get("T"):
        return {"selected": ["--kernel", kernel or "6.12", *NOT_BY_HAND, "-k",
                             os.environ["T"], "board", "host", "lint", "deep"]}
    if kernel:
        return board(kernel, 2)
    if only == "deep":
        return {"builds": [*NOT_BY_HAND, *BUILDS], **board("debug", 2),
                "deep": [*NOT_BY_HAND, "deep",
                         *(f"--ignore={name}" for name in BUILDS)],
                "slow": ["--kernel", "6.12", "-m", "slow", "board", "host"],
                **board("arm32", 1, *QUICK), **board("6.1", 1, *QUICK),
                **board("5.10", 1, *QUICK)}
    return {**board("6.12", 3, *QUICK), "lint": ["lint"],
            "host": [*QUICK, "host"]}


def run(name, arguments):
    start = time.monotonic()
    done = subprocess.run(
        [sys.executable, "-B", "-m", "pytest", "-q", *arguments], cwd=HERE,
        env={**host.environment(), "PYTHONDONTWRITEBYTECODE": "1"}, text=True,
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT, errors="replace")
    last = done.stdout.strip().rpartition("\n")[2]
    passed, failed = (sum(map(int, re.findall(rf"(\d+) (?:{kind})", last)))
                      for kind in ("passed", "failed|error"))
    if done.returncode:
        failed = failed or 1
        print(done.stdout if done.returncode != 5 else
              "No test matches. Some run on one kernel only; try K=debug.")
    skipped = "".join(re.findall(r", \d+ skipped", last))
    print(f"  {name}: {passed} good, {failed} bad{skipped}, in "
          f"{time.monotonic() - start:.0f} s", flush=True)
    return passed, failed


def prepare(names, deep=False):
    more = {**host.DEBUG_NEEDS, **host.DEEP_NEEDS, **host.ARMHF_NEEDS}
    host.require({**host.BOARD_NEEDS, **host.TEST_NEEDS,
                  **(more if deep else {})})
    kernels.busybox()
    for name in names:
        kernels.get(name)


def main(only="", *names):
    if only == "prepare":
        return prepare(names)
    chosen = suites(only)
    prepare((args[1] for args in chosen.values() if args[0] == "--kernel"),
            only == "readme" or any("deep" in each
                                    for each in chosen.values()))
    print("Running:", "; ".join(chosen), flush=True)
    # Much of a board test is waiting, so one more than there are processors.
    with concurrent.futures.ThreadPoolExecutor(os.cpu_count() + 1) as pool:
        results = list(pool.map(run, chosen, chosen.values()))
    passed, failed = map(sum, zip(*results))
    print(f"{passed} passed, {failed} failed")
    return bool(failed)


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except host.BoardError as error:
        print(error)
        print("0 passed, 1 failed")
        sys.exit(1)
