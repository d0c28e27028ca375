# SPDX-License-Identifier: GPL-2.0-only
#
# Untested: Buildroot has never read this package.

# The checkout is at seglcd/ in the external tree that has this file in
# package/seglcd/. BR2_EXTERNAL is no help, because it lists all external trees.
SEGLCD_SITE = $(abspath $(SEGLCD_PKGDIR)/../../seglcd)
SEGLCD_SITE_METHOD = local
SEGLCD_LICENSE = GPL-2.0
SEGLCD_LICENSE_FILES = COPYING
SEGLCD_MODULE_SUBDIRS = drivers/auxdisplay

# REGMAP_I2C and REGMAP_SPI have no prompt, so Kconfig drops them unless a driver
# in the kernel tree selects them. These two drivers are small and select no more.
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
