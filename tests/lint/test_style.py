# SPDX-License-Identifier: GPL-2.0-only
"""The linters and the type checkers."""

import ast
import re
import sys

from harness.schema import reference_tree
from vboard import host, kbuild, kernels
from vboard.host import ROOT, run

IGNORED = re.compile(r"^(\.git|build)(/|$)|__pycache__|/\.|"
                     r"\.(o|ko|mod|(mod|unity)\.c|order|symvers)$")
FILES = sorted(name for path in ROOT.rglob("*") if path.is_file()
               and not IGNORED.search(name := str(path.relative_to(ROOT))))


def starting(pattern):
    return [name for name in FILES
            if re.match(pattern, (ROOT / name).read_text(errors="replace"))]


def checkpatch(tree, files, *ignored):
    # Outside git, it spares itself a slow look-up of each licence's name.
    run("env", "GIT_DIR=/nonexistent",
        reference_tree() / "scripts/checkpatch.pl", "--strict", "--terse",
        "--show-types", "--no-summary", "--no-tree",
        *(f"--ignore={kind}" for kind in ignored), "-f", *files, cwd=tree)


# Kinds of remark that go with a file's very purpose
EXCUSED = {
    "Kconfig": ["EMBEDDED_FILENAME"],
    "drivers/auxdisplay/compat/compat.h": ["LINUX_VERSION_CODE",
                                           "CONST_STRUCT"],
    "drivers/auxdisplay/compat/scoped.h": [
        "MACRO_ARG_REUSE", "MACRO_ARG_PRECEDENCE",
        "PREFER_DEFINED_ATTRIBUTE_MACRO"],
    "tests/fuzz/feed.c": ["CAMELCASE"],
    "tests/fuzz/fuzz.c": ["CAMELCASE"],
    "tests/fuzz/kernel.h": ["MACRO_ARG_REUSE", "TRAILING_STATEMENTS",
                            "PREFER_FALLTHROUGH", "COMPLEX_MACRO",
                            "PREFER_DEFINED_ATTRIBUTE_MACRO", "ARRAY_SIZE"],
    "tools/feed/feed.h": ["MACRO_ARG_REUSE", "MACRO_ARG_PRECEDENCE",
                          "PREFER_DEFINED_ATTRIBUTE_MACRO"],
}


def test_checkpatch(tmp_path):
    # It leaves a cache file where it runs, so that is not the checkout.
    for path in ROOT.glob("[!.]*"):
        (tmp_path / path.name).symlink_to(path)
    names = [name for name in FILES if name not in EXCUSED
             and re.search(r"\.([ch]|dts)$|Kconfig|Kbuild", name)]
    # Our compatibles are documented in our tree, not in the kernel's.
    checkpatch(tmp_path, names, "UNDOCUMENTED_DT_STRING")
    for name, kinds in EXCUSED.items():
        checkpatch(tmp_path, [name], *kinds)


def test_sparse():
    assert not kbuild.sparse(kernels.stock("6.12"))


def test_sparse_on_the_feed():
    multiarch = run("gcc", "-print-multiarch").strip()
    assert not run("sparse", "-D_GNU_SOURCE", "-multiarch-dir", multiarch,
                   *sorted(ROOT.glob("tools/feed/*.c")))


def test_kernel_doc():
    assert not run(reference_tree() / "scripts/kernel-doc", "-none", *(
        name for name in FILES if re.match(r"drivers/.*\.[ch]$", name)),
        cwd=ROOT)


def test_flake8():
    run(sys.executable, "-m", "flake8",
        *(name for name in FILES if name.endswith(".py")),
        *starting("#!.*python"), cwd=ROOT)


def test_mypy():
    run(sys.executable, "-m", "mypy", "--strict", "--scripts-are-modules",
        f"--cache-dir={host.CACHE}/mypy", "seglcdlib", "vboard", "seglcd",
        "board", "compile-overlay", "update-parts", cwd=ROOT / "scripts")


def test_nothing_in_the_tool_is_multiplied_by_a_truth_value():
    def is_truth(node):
        return (isinstance(node, ast.Compare)
                or ast.unparse(node).startswith(("not ", "bool(", "any(")))

    assert not [(name, node.lineno) for name in FILES
                if re.fullmatch(r"scripts/.*\.py", name)
                for node in ast.walk(ast.parse((ROOT / name).read_text()))
                if isinstance(node, ast.BinOp)
                and isinstance(node.op, ast.Mult) and is_truth(node.right)]


def test_shellcheck():
    run("shellcheck", "scripts/packaging/dkms.conf", *starting("#!.*sh\n"),
        cwd=ROOT)


def test_every_source_names_its_licence():
    marked = starting("(.*\n)?.*SPDX-License-Identifier: .?GPL-2.0-only")
    assert [name for name in FILES if name not in marked and not re.search(
        r"\.(md|json|csv|svg|png|txt)$|COPYING|copyright|/ABI/|/pin-tables/",
        name)] == []


def test_version_tests_are_in_compat_alone():
    assert {name.rpartition("/")[0] for name in FILES
            if re.search(r"\.[ch]$", name)
            and re.search("LINUX_VERSION|SEGLCD_BEFORE",
                          (ROOT / name).read_text())
            } == {"drivers/auxdisplay/compat"}
