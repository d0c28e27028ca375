# SPDX-License-Identifier: GPL-2.0-only
#
# Yocto recipe for the seglcd kernel modules and the program seglcd-feed.
# It has not been tested with BitBake itself.

SUMMARY = "Driver for segment LCD controllers"
LICENSE = "GPL-2.0-only"
LIC_FILES_CHKSUM = "file://COPYING;md5=b234ee4d69f5fce4486a80fdaf4a4263"

inherit module systemd externalsrc

# Build from the seglcd checkout that contains this file.
EXTERNALSRC ?= "${@os.path.abspath(d.expand('${FILE_DIRNAME}/../../..'))}"
EXTERNALSRC_BUILD ?= "${EXTERNALSRC}"

MODULES_MODULE_SYMVERS_LOCATION = "drivers/auxdisplay"

# seglcd-feed is a user-space program. The module class unsets the compiler flags
# for user space, so pass them explicitly.
do_compile:append() {
	oe_runmake feed CC="${CC}" CFLAGS="${CFLAGS}" LDFLAGS="${LDFLAGS}"
}

do_install:append() {
	install -D -t ${D}${bindir} ${S}/build/seglcd-feed
	install -d ${D}${systemd_system_unitdir}
	# This recipe does not install the seglcd udev rules, so systemd cannot see
	# /dev/linedisp. Remove the dependencies on that device, and start the unit at boot.
	sed -e 's|@SHARE@|${bindir}|' -e '/dev-linedisp/d' \
		-e 's|^WantedBy=.*|WantedBy=multi-user.target|' \
		${S}/scripts/packaging/systemd/seglcd-feed@.service \
		>${D}${systemd_system_unitdir}/seglcd-feed@.service
}

PACKAGES =+ "${PN}-feed"
FILES:${PN}-feed = "${bindir}/seglcd-feed ${systemd_system_unitdir}"
SYSTEMD_PACKAGES = "${PN}-feed"
SYSTEMD_SERVICE:${PN}-feed = "seglcd-feed@.service"
SYSTEMD_AUTO_ENABLE:${PN}-feed = "disable"
