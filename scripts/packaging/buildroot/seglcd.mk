# SPDX-License-Identifier: GPL-2.0-only
#
# Untested: Buildroot has never read this package.

SEGLCD_SITE = $(BR2_EXTERNAL)/seglcd
SEGLCD_SITE_METHOD = local
SEGLCD_LICENSE = GPL-2.0
SEGLCD_LICENSE_FILES = COPYING
SEGLCD_MODULE_SUBDIRS = drivers/auxdisplay

define SEGLCD_LINUX_CONFIG_FIXUPS
	$(call KCONFIG_ENABLE_OPT,CONFIG_NEW_LEDS)
	$(call KCONFIG_ENABLE_OPT,CONFIG_LEDS_CLASS)
endef

define SEGLCD_INSTALL_TARGET_CMDS
	$(INSTALL) -D -m 755 $(@D)/scripts/seglcd-feed $(TARGET_DIR)/usr/bin/seglcd-feed
endef

# Without our udev rules, systemd does not see the device.
define SEGLCD_INSTALL_INIT_SYSTEMD
	mkdir -p $(TARGET_DIR)/usr/lib/systemd/system
	sed -e 's|@SHARE@|/usr/bin|' -e '/dev-linedisp/d' \
		-e 's|^WantedBy=.*|WantedBy=multi-user.target|' \
		$(@D)/scripts/packaging/systemd/seglcd-feed@.service \
		>$(TARGET_DIR)/usr/lib/systemd/system/seglcd-feed@.service
endef

$(eval $(kernel-module))
$(eval $(generic-package))
