# SPDX-License-Identifier: GPL-2.0-only
"""The transfers of an HT1621 or HT1622, as strings of 0 and 1."""


def commands(*codes):
    return "100" + "".join(f"{code:08b}0" for code in codes)


def write(column, lit, columns):
    return f"101{column:06b}" + "".join(
        str(int(element in lit))
        for element in range(4 * column, 4 * (column + columns)))


def as_bytes(bits):
    """Filled up with zeros."""
    bits += "0" * (-len(bits) % 8)
    return int(bits, 2).to_bytes(len(bits) // 8, "big")
