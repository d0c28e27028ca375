# SPDX-License-Identifier: GPL-2.0-only
#
# Buildroot package for the seglcd kernel modules and the program seglcd-feed.
# It has not been tested with Buildroot itself.

# This file must be in package/seglcd/ of an external tree, and the seglcd checkout
# in seglcd/ of that tree. Find the checkout relative to this file, because
# BR2_EXTERNAL can list several external trees.
SEGLCD_SITE = $(abspath $(SEGLCD_PKGDIR)/../../seglcd)
SEGLCD_SITE_METHOD = local
SEGLCD_LICENSE = GPL-2.0
SEGLCD_LICENSE_FILES = COPYING
SEGLCD_MODULE_SUBDIRS = drivers/auxdisplay

# The drivers for the PCA8551 family need REGMAP_I2C or REGMAP_SPI. Those options
# have no prompt, so Kconfig drops them unless an in-tree driver selects them.
# Enable two small, unrelated drivers that select nothing else.
ifeq ($(BR2_PACKAGE_SEGLCD_PCA8551),y)
define SEGLCD_LINUX_CONFIG_REGMAP
	$(call KCONFIG_ENABLE_OPT,CONFIG_LEDS_TLC591XX)
	$(call KCONFIG_ENABLE_OPT,CONFIG_GPIO_XRA1403)
endef
endif

define SEGLCD_LINUX_CONFIG_FIXUPS
	$(call KCONFIG_ENABLE_OPT,CONFIG_NEW_LEDS)
	$(call KCONFIG_ENABLE_OPT,CONFIG_LEDS_CLASS)
	$(SEGLCD_LINUX_CONFIG_REGMAP)
endef

define SEGLCD_BUILD_CMDS
	$(TARGET_MAKE_ENV) $(MAKE) $(TARGET_CONFIGURE_OPTS) -C $(@D) feed
endef

define SEGLCD_INSTALL_TARGET_CMDS
	$(INSTALL) -D -m 755 $(@D)/build/seglcd-feed $(TARGET_DIR)/usr/bin/seglcd-feed
endef

define SEGLCD_INSTALL_INIT_SYSV
	$(INSTALL) -D -m 755 $(@D)/scripts/packaging/buildroot/S12seglcd \
		$(TARGET_DIR)/etc/init.d/S12seglcd
endef

# This package does not install seglcd's udev rules, so systemd cannot see
# /dev/linedisp. Remove the unit's dependencies on that device, and start the unit
# at boot instead.
define SEGLCD_INSTALL_INIT_SYSTEMD
	mkdir -p $(TARGET_DIR)/usr/lib/systemd/system
	sed -e 's|@SHARE@|/usr/bin|' -e '/dev-linedisp/d' \
		-e 's|^WantedBy=.*|WantedBy=multi-user.target|' \
		$(@D)/scripts/packaging/systemd/seglcd-feed@.service \
		>$(TARGET_DIR)/usr/lib/systemd/system/seglcd-feed@.service
endef

$(eval $(kernel-module))
$(eval $(generic-package))
