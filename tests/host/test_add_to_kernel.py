# SPDX-License-Identifier: GPL-2.0-only
"""Running add-to-kernel again must not lose changes made in the kernel tree.

The tree has only the files that the script reads. deep/test_in_tree.py runs
the script on a real kernel and builds the result.
"""

import re
import shutil

import pytest

from seglcdlib.model.chips import FAMILIES
from vboard.host import ROOT, BoardError, run

DRIVER = "drivers/auxdisplay/seglcd"
PROBE = f"{DRIVER}/probe.c"
BINDING = "Documentation/devicetree/bindings/auxdisplay/segment-lcd.yaml"
# The backport to this kernel changes both of these.
BACKPORTED = (PROBE, f"{DRIVER}/panel/reader.h")
KERNEL = {"Makefile": "VERSION = 6\nPATCHLEVEL = 9\n",
          "include/linux/property.h": "",
          "include/linux/gpio/consumer.h": "int gpiod_set_value_cansleep();",
          "drivers/auxdisplay/Kconfig": "endif # AUXDISPLAY\n",
          "drivers/auxdisplay/Makefile": "obj-y += line-display.o\n",
          "drivers/auxdisplay/line-display.h": "struct linedisp_ops;\n"}


def append(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a") as file:
        file.write(text)


def contents(directory):
    return {str(path.relative_to(directory)): path.read_text()
            for path in directory.rglob("*") if path.is_file()}


@pytest.fixture
def checkout(tmp_path):
    """The script and a few of the files that it copies."""
    for name in ("scripts/add-to-kernel", "Kconfig", f"{DRIVER}/Kconfig",
                 "drivers/auxdisplay/compat/backport",
                 "drivers/auxdisplay/compat/scoped.h", f"{DRIVER}/seglcd.h",
                 "Documentation/ABI/testing/configfs-seglcd",
                 "Documentation/text.md", BINDING, *BACKPORTED):
        copy = tmp_path / "checkout" / name
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, copy)
    return tmp_path / "checkout"


@pytest.fixture
def tree(tmp_path, checkout):
    """A kernel tree to which the driver has been added once."""
    tree = tmp_path / "my linux"
    for name, text in KERNEL.items():
        append(tree / name, text)
    add(checkout, tree)
    return tree


def add(checkout, *arguments):
    return run(checkout / "scripts/add-to-kernel", *arguments)


def test_unchanged_files_follow_the_checkout(checkout, tree):
    for name in BACKPORTED:
        append(checkout / name, "/* newer */\n")
    (checkout / DRIVER / "seglcd.h").rename(checkout / DRIVER / "renamed.h")
    (tree / BINDING).unlink()
    add(checkout, tree)

    files = contents(tree)
    assert all("/* newer */" in files[name] for name in BACKPORTED)
    assert "MODULE_IMPORT_NS(LINEDISP)" in files[PROBE]
    # This kernel reports GPIO errors, so no wrapper may discard them.
    assert "_SEGLCD_COMPAT_GPIO_SET_H" not in "".join(files.values())
    assert f"{DRIVER}/renamed.h" in files and BINDING in files
    assert f"{DRIVER}/seglcd.h" not in files


def test_local_edits_and_new_files_are_kept(checkout, tree):
    page = "Documentation/auxdisplay/seglcd/text.md"
    for name in (PROBE, BINDING, page, f"{DRIVER}/chips/mine.c"):
        append(tree / name, "mine\n")
    before = contents(tree)
    for _ in range(2):
        said = add(checkout, tree)
        assert contents(tree) == before
        assert f"Kept the local changes to {PROBE}" in said


@pytest.mark.parametrize("case", ["edited", "removed", "no manifest"])
def test_a_conflict_needs_force_and_is_backed_up(checkout, tree, case):
    append(tree / PROBE, "/* mine */\n")
    if case == "edited":
        append(checkout / PROBE, "/* newer */\n")
    elif case == "removed":
        (checkout / PROBE).unlink()
    else:
        (tree / DRIVER / "add-to-kernel.sha256").unlink()
    append(checkout / DRIVER / "new.c", "")
    before = contents(tree)

    with pytest.raises(BoardError, match=f"changes.*:\n  {PROBE}\n.*--force"):
        add(checkout, tree)
    assert contents(tree) == before

    said = add(checkout, "--force", tree)
    backup, = tree.glob("seglcd-backup.*")
    assert str(backup) in said and contents(backup) == {PROBE: before[PROBE]}
    assert "/* mine */" not in contents(tree).get(PROBE, "")
    assert (tree / DRIVER / "new.c").exists()
    assert "local changes" not in add(checkout, tree)


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
def test_basic_leaves_one_family_and_all_that_it_needs(tree, family):
    add(ROOT, "--force", tree)
    add(ROOT, "--basic", family, tree)

    driver = tree / DRIVER
    files = contents(driver)
    name = FAMILIES[family].driver
    assert {path.name for path in driver.glob("chips/*")} == {"common", name}
    assert not (driver / "text").exists() and not (driver / "attach").exists()
    assert not [(name, header) for name, text in files.items()
                for header in re.findall(r'#include "(.*)"', text)
                if not any((base / header).exists() for base in (
                    driver, driver.parent, (driver / name).parent))]
    assert sorted(re.findall(r"([\w-]+)\.o\b", re.sub(
        r"(?m)^obj-.*", "", files["Makefile"]))) == sorted(
            path.stem for path in driver.rglob("*.c"))
    assert set(re.findall(r"CONFIG_(SEGLCD\w*)", files["Makefile"])) == set(
        re.findall(r"(?m)^config (\w+)", files["Kconfig"]))

    documents = {path.name: path.read_text() for path in
                 (tree / "Documentation").rglob("*") if path.is_file()}
    referred = re.findall(r"\$ref: ([^/]+\.yaml)#",
                          "".join(documents.values()))
    assert documents.keys() == {"sysfs-driver-seglcd", *referred, *(
        f"{each.binding}.yaml" for each in FAMILIES.values()
        if each.driver == name)}


def test_an_unknown_family_changes_nothing(tree):
    before = contents(tree)
    with pytest.raises(BoardError, match="one of pca8551 .*not 'pcf8553'"):
        add(ROOT, "--basic", "pcf8553", tree)
    assert contents(tree) == before


def test_missing_vendor_prefixes_are_added_in_order(tree):
    prefixes = tree / "Documentation/devicetree/bindings/vendor-prefixes.yaml"
    append(prefixes, '  "^(simple),.*": true\n  # Keep in alphabetical order\n'
           '  "^holtek,.*":\n    description: Holtek\n'
           '  "^zte,.*":\n    description: ZTE\n')
    for _ in range(2):
        add(ROOT, "--basic", "ht1621", tree)
    assert re.findall(r'"\^(\w+),', prefixes.read_text()) == [
        "holtek", "titanmec", "zte"]
