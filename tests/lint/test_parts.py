# SPDX-License-Identifier: GPL-2.0-only
"""All that names a part or a module agrees with the table of parts."""

import re
import sys

import pytest

from harness import schema
from seglcdlib.model import chips, configfs_format
from seglcdlib.model.chips import CHIPS, COMPATIBLES
from vboard.host import ROOT, run

DRIVERS = ROOT / "drivers/auxdisplay/seglcd/chips"


def test_all_that_follows_from_the_table_is_up_to_date():
    """If it is not, run scripts/update-parts."""
    assert not run(sys.executable, ROOT / "scripts/update-parts", "--check")


def test_the_kernels_script_finds_every_compatible():
    found = run(sys.executable, schema.reference_tree()
                / "scripts/dtc/dt-extract-compatibles", ROOT / "drivers")
    assert set(found.split()) == set(COMPATIBLES)


def test_the_match_tables_of_a_driver_agree():
    parts = {}
    for path in (ROOT / "drivers").rglob("*.c"):
        tables = [re.findall(r'(\w+)"(?:.*&(\w+))?', rows)
                  for rows in re.findall(
                      r"(?s)_device_id \w+\[\] = \{(.*?)\};", path.read_text())
                  ]
        # A platform driver has only the table of compatible strings.
        for table in tables:
            assert table == tables[0]
            for part, data in table:
                assert parts.setdefault(part, data) == data
    assert set(parts) == set(CHIPS)


@pytest.mark.parametrize("name", [
    "tests/sim/chip.c", "Documentation/chips.md", "README.md"])
def test_no_part_is_missing_from(name):
    named = set(re.findall(r"\w+", (ROOT / name).read_text().lower()))
    assert not set(CHIPS) - named


@pytest.mark.parametrize("driver", chips.DRIVERS)
def test_the_drivers_facts_are_the_tables(driver):
    files = [path.read_text() for path in (DRIVERS / driver).glob("*.c")]
    data = {name: dict(re.findall(r"\.(\w+) = (.*),", members))
            for name, members in re.findall(r"(?s)_chip (\w+) = \{(.*?)\};",
                                            "".join(files))}
    # If all parts have the same number of outputs, that is a constant.
    constants = {"columns": columns for columns in re.findall(
        r"#define [A-Z0-9]+_(?:COLUMNS|OUTPUTS)\s+(\d+)", "".join(files))}
    buses = {}
    for source in files:
        for compatible, name in re.findall(
                r'\.compatible = "([\w,]+)"(?:, \.data = &(\w+))?', source):
            chip = CHIPS[COMPATIBLES[compatible]]
            facts = constants | data.get(name, {})
            buses.setdefault(chip.name, set()).update(re.findall(
                r"struct (\w+)_driver ", source.replace("platform", "gpio")))
            assert [chip.outputs, chip.subaddresses] == [
                int(facts.get(fact, 0))
                for fact in ("columns", "subaddresses")], chip
            if "frame_rates" in facts:
                assert len(chip.frame_rates) == int(facts["frame_rates"])
            if chip.subaddresses:
                flags = facts.get("flags", "")
                assert chip.oscillator_hz == int(facts.get("clock_hz", 0))
                assert chip.frame_clocks == (
                    0 if "NO_CLOCK_INPUT" in flags
                    else 2880 if "LIKE_PCF8576" in flags else 24), chip
            elif chip.frame_clocks:
                assert chip.oscillator_hz == int(facts["clock_hz"])
                assert chip.oscillator_hz // chip.frame_clocks == int(
                    facts["scan_hz"]) // chip.family.default_backplanes
    assert buses == {name: set(chip.buses) for name, chip in CHIPS.items()
                     if chip.driver == driver}


@pytest.mark.parametrize("name", [
    "drivers/auxdisplay/seglcd/Makefile", "drivers/auxdisplay/seglcd/Kconfig",
    "drivers/auxdisplay/Kbuild", "scripts/packaging/dkms.conf",
    "Documentation/install.md"])
def test_no_module_is_missing_from(name):
    text = (ROOT / name).read_text().lower().replace("_", "-")
    assert not [chip.module(bus) for chip in CHIPS.values()
                for bus in chip.buses if chip.module(bus) not in text]


def test_the_readme_has_each_parts_outputs():
    readme = (ROOT / "README.md").read_text()
    for name, chip in CHIPS.items():
        cell, = re.findall(rf"(?im)^\|[^|]*\b{name}\b[^|]*\|([^|]*)", readme)
        outputs = list(map(int, re.findall(r"\d+", cell)))
        assert min(outputs) <= chip.outputs <= max(outputs), name


def test_a_part_has_addresses_if_it_has_i2c():
    assert not [chip for chip in CHIPS.values()
                if bool(chip.addresses) != ("i2c" in chip.buses)]


def test_no_fact_may_be_left_out():
    with pytest.raises(ValueError, match="x,y needs a value for each"):
        list(chips.read_table(chips.CHIP_TABLE + "x,y pca85276 40 i2c\n"))


def test_the_tool_and_the_module_agree_on_which_properties_are_cells():
    listed, = re.findall(r"(?s)seglcd_cell_properties\[\] = \{(.*?)\}",
                         (DRIVERS.parent / "attach/parser.c").read_text())
    assert re.findall('"(.*?)"', listed) == sorted(configfs_format.CELLS)
