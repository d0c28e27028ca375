# SPDX-License-Identifier: GPL-2.0-only
"""Which kernel the board takes from an archive that is part-way updated."""

import pytest

from vboard import debian, kernels
from vboard.host import BoardError


class Listed(debian.Archive):
    """An archive of package names, each with what it depends on."""

    suite = "bookworm"

    def __init__(self, packages):
        self.packages = packages

    def names(self, prefix):
        return {name for name in self.packages if name.startswith(prefix)}

    def depends(self, package):
        return self.packages.get(package, "")


def built(release):
    """What one upload of the kernel adds, before it is signed."""
    common = f"linux-headers-{release}-common"
    kbuild = f"linux-kbuild-{release}"
    return {common: "", kbuild: "",
            f"linux-image-{release}-arm64-unsigned": "",
            **{f"linux-headers-{release}-{flavour}": f"{common}, {kbuild}"
               for flavour in ("arm64", "rt-arm64", "cloud-arm64",
                               "arm64-16k")}}


def chosen(series, packages, tools=None):
    return kernels.newest_complete(series, "arm64", Listed(packages),
                                   Listed(tools or packages))


def test_a_signed_kernel_whose_headers_are_gone_is_passed_over():
    assert chosen("6.12", {
        "linux-image-6.12-arm64": "linux-image-6.12.121+deb12-arm64",
        "linux-headers-6.12-arm64": "linux-headers-6.12.121+deb12-arm64",
        "linux-image-6.12.121+deb12-arm64": "", **built("6.12.122+deb12")
    }) == ("linux-image-6.12.122+deb12-arm64-unsigned",
           "linux-headers-6.12.122+deb12-arm64",
           "linux-headers-6.12.122+deb12-common",
           "linux-kbuild-6.12.122+deb12")


def test_the_newest_of_the_series_is_taken():
    assert chosen("6.1", {
        **built("6.1.0-9"), **built("6.1.0-59"), **built("6.12.122+deb12"),
        "linux-image-6.1.0-59-arm64": ""})[0] == "linux-image-6.1.0-59-arm64"


@pytest.mark.parametrize("late", [
    "linux-image-6.12.100-arm64-unsigned", "linux-headers-6.12.100-common",
    "linux-kbuild-6.12.100"])
def test_a_kernel_with_a_package_still_to_come_is_passed_over(late):
    packages = {**built("6.12.99"), **built("6.12.100")}
    del packages[late]
    assert chosen("6.12", packages)[1] == "linux-headers-6.12.99-arm64"


def test_the_build_tools_must_be_there_for_the_host():
    with pytest.raises(BoardError, match="no Linux 6.12 for arm64 together"):
        chosen("6.12", built("6.12.100"), built("6.12.99"))
