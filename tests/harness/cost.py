# SPDX-License-Identifier: GPL-2.0-only
"""The least that an update can cost, found the plain, slow way."""

import functools

from .benches import HOLTEK, ROHM, SANYO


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
            covered, reach = set(), outputs + (
                backplanes == 3 and 4 * outputs - 2 in changed)
            for count, column in enumerate(
                    range(first, reach - width + 1, width), 1):
                covered = covered | {4 * (column + bit // backplanes)
                                     + bit % backplanes for bit in range(8)}
                yield count + overhead, covered

    return cheapest(changed, list(transfers()))


def for_rohm(bench, changed, by_wrapping):
    """An address over 31 takes an ICSET, and another to come back."""
    outputs, wraps = bench.outputs, bench.model in ("bu9796a", "bu9795a")
    overhead = 1 + (bench.chips[0].bus == "i2c")
    return cheapest({e // 4 for e in changed}, [
        (overhead + count + 2 * (first > 31),
         {column % outputs if by_wrapping else column
          for column in range(first, first + 2 * count)})
        for first in range(outputs) for count in range(1, outputs // 2 + 2)
        if wraps or first + 2 * count <= outputs])


def for_holtek(bench, changed):
    """Nine bits and then whole nibbles, in whole bytes."""
    nibbles = len(bench.elements()) // 4
    return cheapest({e // 4 for e in changed}, [
        (-(-(9 + 4 * count) // 8), set(range(first, first + count)))
        for first in range(nibbles)
        for count in range(1, nibbles + 1 - first)])


def for_ht16c22(changed, by_wrapping):
    """The I2C address and the RAM address, and then 8 elements a byte."""
    return cheapest({e // 8 for e in changed}, [
        (2 + count, {address % 22 for address in range(first, first + count)})
        for first in range(22) for count in range(1, 23)
        if by_wrapping or first + count <= 22])


def streams(bench):
    """Whether a transfer may run on from one chip of a cascade to the next."""
    return bench.outputs // len(bench.chips) not in (32, 60, 80) \
        and bench.model != "bl55077"


def span(bench):
    """The outputs that one transfer can run through."""
    return bench.outputs // (1 if streams(bench) else len(bench.chips))


def fewest_bytes(bench, backplanes, changed, by_wrapping=False):
    """By trying every transfer: the least that changing these elements costs.

    A cascade's chips must be consecutive. In 1:3, a last byte may overrun and
    be refused, but only for the element that no other byte reaches.
    With by_wrapping, one transfer may serve both ends of a RAM that wraps.
    """
    if bench.model in ROHM:
        return for_rohm(bench, changed, by_wrapping)
    if bench.model in HOLTEK:
        return for_holtek(bench, changed)
    if bench.model == "ht16c22":
        return for_ht16c22(changed, by_wrapping)
    if bench.model in SANYO:
        # An address byte, 156 display bits and 4 control bits
        return 21 if changed else 0
    if not bench.command:
        return for_registers(bench, changed)
    outputs = span(bench)
    control_bytes = bench.outputs // len(bench.chips) >= 60
    return sum(for_commands(
        outputs, 6 if control_bytes else 3, backplanes,
        {e - first for e in changed if 0 <= e - first < 4 * outputs})
        for first in range(0, 4 * bench.outputs, 4 * outputs))
