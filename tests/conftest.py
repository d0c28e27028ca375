# SPDX-License-Identifier: GPL-2.0-only
"""Board tests share one boot per process, of the kernel named by --kernel."""

import contextlib

import pytest

from harness import rig as rigs
from vboard import kernels

OLDER = ("5.10", "6.1")


def pytest_addoption(parser):
    parser.addoption("--kernel", default="6.12", choices=kernels.NAMES)


def runs_on(kernel, item):
    if only := item.get_closest_marker("kernels"):
        return kernel in only.args
    return not (kernel in OLDER and item.get_closest_marker("portable"))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """Mark deep/ as slow before -m applies, and select by kernel."""
    selected, deselected = [], []
    for item in items:
        if item.nodeid.startswith("deep/"):
            item.add_marker("slow")
        wanted = runs_on(config.getoption("kernel"), item)
        (selected if wanted else deselected).append(item)
    items[:] = selected
    config.hook.pytest_deselected(items=deselected)


def pytest_deselected(items):
    """In a worker of pytest-xdist, pass these on. It does not by itself."""
    for item in items:
        output = getattr(item.config, "workeroutput", {})
        output.setdefault("deselected", []).append(item.nodeid)


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    """Add a worker's deselected tests to the summary. All have the same."""
    if deselected := getattr(node, "workeroutput", {}).get("deselected"):
        reporter = node.config.pluginmanager.getplugin("terminalreporter")
        reporter.stats["deselected"] = deselected


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    report = (yield).get_result()
    rig = getattr(item, "funcargs", {}).get("rig")
    if report.failed and report.when == "call" and rig:
        report.sections.append(("kernel log", rig.console()[-6000:]))
        with contextlib.suppress(Exception):
            report.sections.append(("bus log", "\n".join(
                row[:160] for row in rig.sim.log().splitlines()[-25:])))


@pytest.fixture(scope="session")
def kernel(request):
    return kernels.get(request.config.getoption("kernel"))


@pytest.fixture(scope="session")
def board(kernel):
    with rigs.boot(kernel) as rig:
        yield rig
        if kernel.name == "debug" and rig.machine.qemu.poll() is None:
            rig.check_leaks()


@pytest.fixture
def rig(board, request):
    if board.crashed:
        pytest.skip("an earlier test has crashed the board, and has failed")
    board.quiet = bool(request.node.get_closest_marker("quiet"))
    yield board
    board.crashed = board.machine.qemu.poll() is not None
    board.finish()
