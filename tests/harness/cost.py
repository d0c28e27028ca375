# SPDX-License-Identifier: GPL-2.0-only
"""The least that an update can cost, found the plain, slow way."""

import functools

# The parts with this many outputs have to be addressed one by one.
NOT_STREAMING = (32, 60, 80)


def cheapest(needed, transfers):
    """The least total cost of (cost, covered) transfers that cover all."""
    @functools.cache
    def search(left):
        if not left:
            return 0
        first = min(left)
        return min(cost + search(left - covered)
                   for cost, covered in transfers if first in covered)

    transfers = {(cost, frozenset(covered & needed))
                 for cost, covered in transfers}
    least = {}
    for cost, covered in sorted(transfers, key=lambda each: -each[0]):
        least[covered] = cost
    transfers = [(cost, covered) for covered, cost in least.items()]
    return search(frozenset(needed))


def for_registers(bench, changed):
    stride = (bench.outputs + 7) // 8
    needed = {e % 4 * stride + e // 32 for e in changed}
    return cheapest(needed, [
        (last - first + 1 + (1 if bench.chips[0].bus == "spi" else 2),
         set(range(first, last + 1)))
        for first in needed for last in needed if first <= last])


def for_commands(outputs, overhead, backplanes, changed):
    def transfers():
        width = -(-8 // backplanes)
        columns = {e // 4 for e in changed}
        for first in {column - back for column in columns
                      for back in range(width) if back <= column}:
            covered, reach = set(), outputs + (backplanes == 3)
            for count, column in enumerate(
                    range(first, reach - width + 1, width), 1):
                covered = covered | {4 * (column + bit // backplanes)
                                     + bit % backplanes for bit in range(8)}
                yield count + overhead, covered

    return cheapest(changed, list(transfers()))


def span(bench):
    """The outputs that one transfer can run through."""
    each = bench.outputs // len(bench.chips)
    return each if each in NOT_STREAMING else bench.outputs


def fewest_bytes(bench, backplanes, changed):
    """By trying every transfer: the least that changing these elements costs.

    A cascade's chips must be consecutive. In 1:3, a last byte may overrun.
    """
    if not bench.command:
        return for_registers(bench, changed)
    outputs = span(bench)
    control_bytes = bench.outputs // len(bench.chips) >= 60
    return sum(for_commands(
        outputs, 6 if control_bytes else 3, backplanes,
        {e - first for e in changed if 0 <= e - first < 4 * outputs})
        for first in range(0, 4 * bench.outputs, 4 * outputs))
