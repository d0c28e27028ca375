# SPDX-License-Identifier: GPL-2.0-only
"""Run the test suites of a make target, and report their results and times.

Usage: run.py [test | ci | deep | lint | readme]
       run.py prepare KERNEL...    only install packages and fetch kernels

Two environment variables replace the suites of test, ci and deep. T selects
tests by name, like pytest's -k, and K names the kernel to run them on.
"""

import collections
import concurrent.futures
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from vboard import host, kernels

# Board tests spend part of their time waiting, hence the extra process. Each
# process boots its own board, and runs whole files in their written order.
PARALLEL = (f"--numprocesses={len(os.sched_getaffinity(0)) + 1}",
            "--dist=loadfile")
DEFAULT_KERNEL = "6.12"
OTHER_KERNELS = ("5.10", "6.1", "arm32")
SLOWEST_TESTS_SHOWN = 15
PYTEST_EXIT_NO_TESTS = 5


class Suite(NamedTuple):
    """One run of pytest. `marks` is an expression for its -m option."""

    name: str
    paths: tuple
    marks: str = ""
    kernel: str = DEFAULT_KERNEL
    options: tuple = PARALLEL


class Result(NamedTuple):
    """One test's outcome: passed, failed or skipped."""

    test: str
    outcome: str
    seconds: float


def board_suite(kernel, marks=""):
    return Suite(f"board on {kernel}", ("board",), marks, kernel)


# pytest.ini and Documentation/testing.md explain the marks.
# The debug kernel comes last, as it is built while the other suites run.
SUITES = {
    "test": [Suite("quick", ("lint", "board", "host"), "not slow")],
    "ci": [*(board_suite(kernel, "smoke and not slow")
             for kernel in OTHER_KERNELS),
           Suite("slow", ("deep", "board", "host"), "slow and not deep_only"),
           board_suite("debug", "not slow and not deep_only and "
                       "(smoke or not portable)")],
    "deep": [*(board_suite(kernel, "not slow") for kernel in OTHER_KERNELS),
             Suite("slow", ("deep", "board", "host"), "slow and not by_hand"),
             Suite("debug", ("board", "deep/test_yocto.py"), kernel="debug")],
    "lint": [Suite("lint", ("lint",))],
    "readme": [Suite("README", ("deep/test_readme.py",), options=())],
}


def select(target):
    """Return a target's suites, or the ones that T= and K= ask for."""
    pattern, kernel = os.environ.get("T"), os.environ.get("K")
    if target in ("lint", "readme") or not (pattern or kernel):
        return SUITES[target]
    if pattern:
        # A few tests run faster in one process, which boots only one board.
        return [Suite("selected", ("board", "host", "lint", "deep"),
                      "not by_hand", kernel or DEFAULT_KERNEL,
                      ("-k", pattern))]
    return [board_suite(kernel)]


def prepare(kernel_names, deep=False):
    """Install the packages that the tests need, and fetch stock kernels."""
    more = {**host.DEBUG_NEEDS, **host.DEEP_NEEDS, **host.ARMHF_NEEDS,
            **host.AMD64_NEEDS}
    # Fetching a stock kernel needs only apt, so it can overlap the install.
    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        fetches = [pool.submit(kernels.busybox), *(
            pool.submit(kernels.get, name)
            for name in kernel_names if name in kernels.STOCK)]
        host.require({**host.BOARD_NEEDS, **host.TEST_NEEDS,
                      **(more if deep else {})})
    for fetch in fetches:
        fetch.result()


def build_debug_kernel():
    """Build the debug kernel at the lowest priority."""
    # On Linux, this applies only to the calling thread and its children.
    os.nice(19)
    kernels.debug()


def read_results(report):
    """Yield the results in a JUnit XML file."""
    for case in ElementTree.parse(report).iter("testcase"):
        tags = {child.tag for child in case}
        if tags & {"failure", "error"}:
            outcome = "failed"
        else:
            outcome = "skipped" if "skipped" in tags else "passed"
        module = case.get("classname").replace(".", "/")
        yield Result(f"{module}.py::{case.get('name')}", outcome,
                     float(case.get("time", 0)))


def run(suite):
    """Run a suite, and return the result of each test."""
    # The tests start the seglcd tool many times, so cache its bytecode.
    environment = {**host.environment(),
                   "PYTHONPYCACHEPREFIX": str(host.CACHE / "bytecode")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory(prefix="seglcd-") as scratch:
        report = Path(scratch) / "junit.xml"
        status = subprocess.run(
            [sys.executable, "-m", "pytest", "-q", f"--junitxml={report}",
             f"--kernel={suite.kernel}", "-m", suite.marks, *suite.options,
             *suite.paths], cwd=host.ROOT / "tests", env=environment,
            stdin=subprocess.DEVNULL).returncode
        results = list(read_results(report)) if report.exists() else []
    if status and not count(results)["failed"]:
        print("No test matches. Some run on one kernel only; try K=debug."
              if status == PYTEST_EXIT_NO_TESTS else
              f"pytest ended with status {status}.")
        results.append(Result("pytest", "failed", 0))
    return results


def count(results):
    return collections.Counter(result.outcome for result in results)


def print_row(title, seconds, results):
    counts = sorted(count(results).items())
    print(f"{seconds:7.0f} s  {title}", *(
        f"{number} {outcome}" for outcome, number in counts), sep=", ")


def print_times(runs):
    """Print the slowest tests, then each suite and the directories in it."""
    print("\nSlowest tests:")
    for seconds, test, kernel in sorted(
            ((result.seconds, result.test, suite.kernel)
             for suite, _, results in runs for result in results),
            reverse=True)[:SLOWEST_TESTS_SHOWN]:
        print(f"{seconds:7.1f} s  {test[:100]} ({kernel})")

    print("Suites (a directory's time is the sum over all processes):")
    for suite, seconds, results in runs:
        print_row(suite.name, seconds, results)
        for path in suite.paths if len(suite.paths) > 1 else ():
            part = [each for each in results if each.test.startswith(path)]
            if part:
                seconds = sum(each.seconds for each in part)
                print_row(f"  {path}", seconds, part)


def run_all(suites):
    """Run suites in turn. Yield each with its wall-clock time and results."""
    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        if any(suite.kernel == "debug" for suite in suites[1:]):
            pool.submit(build_debug_kernel)
        for suite in suites:
            print(f"\nSuite: {suite.name}", flush=True)
            # This waits for the background build, or repeats one that failed.
            kernels.get(suite.kernel)
            start = time.monotonic()
            results = run(suite)
            yield suite, time.monotonic() - start, results


def main(target="test", *kernel_names):
    if target == "prepare":
        prepare(kernel_names)
        for name in kernel_names:
            kernels.get(name)
        return 0
    if target not in SUITES:
        sys.exit(__doc__)

    suites, start = select(target), time.monotonic()
    prepare([suite.kernel for suite in suites], deep=any(
        path.startswith("deep") for suite in suites for path in suite.paths))
    runs = list(run_all(suites))
    print_times(runs)
    print_row("in total, with the setup of packages and kernels",
              time.monotonic() - start, [])
    total = count(result for _, _, results in runs for result in results)
    print(f"{total['passed']} passed, {total['failed']} failed")
    return 1 if total["failed"] else 0


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except host.BoardError as error:
        print(error)
        print("0 passed, 1 failed")
        sys.exit(1)
