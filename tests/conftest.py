# SPDX-License-Identifier: GPL-2.0-only
"""All board tests share one boot of the kernel that --kernel names."""

import contextlib

import pytest

from harness import rig as rigs
from vboard import kernels

OLDER = ("5.10", "6.1")


def pytest_addoption(parser):
    parser.addoption("--kernel", default="6.12", choices=kernels.NAMES)
    parser.addoption("--part", metavar="N/OF", default="1/1",
                     help="run every OFth test, from the Nth")


def pytest_collection_modifyitems(config, items):
    kernel = config.getoption("kernel")

    def wanted(item):
        if only := item.get_closest_marker("kernels"):
            return kernel in only.args
        return not (kernel in OLDER and item.get_closest_marker("portable"))

    part, parts = map(int, config.getoption("part").split("/"))
    items[:] = [*filter(wanted, items)][part - 1::parts]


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
    board.quiet = bool(request.node.get_closest_marker("quiet"))
    yield board
    if board.machine.qemu.poll() is not None:
        request.session.shouldfail = "the board has died"
    board.finish()
