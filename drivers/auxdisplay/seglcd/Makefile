# SPDX-License-Identifier: GPL-2.0-only

# Source files include headers from other directories by a path that starts in
# this directory, such as "core/core.h".
ccflags-y += -I$(src)
# The kernel's line-display.h is a private header in drivers/auxdisplay.
ccflags-y += $(addprefix -I,$(wildcard $(srctree)/drivers/auxdisplay))

obj-$(CONFIG_SEGLCD) += seglcd.o
seglcd-y := probe.o
seglcd-y += $(addprefix panel/,elements.o panel.o)
seglcd-y += $(addprefix core/,backlight.o blink.o compose.o display.o handover.o health.o \
			      led-draw.o leds.o parse.o power.o rate.o settings.o sleep.o \
			      state.o sysfs-elements.o sysfs-settings.o sysfs-status.o \
			      timeout.o update.o watchdog.o)
seglcd-y += $(addprefix quirks/,clock.o led.o properties.o signals.o)

seglcd-$(CONFIG_SEGLCD_COMMANDS) += $(addprefix chips/common/,bus.o plan.o ram.o)

seglcd-$(CONFIG_SEGLCD_LOOKUP) += core/lookup.o

ifeq ($(CONFIG_SEGLCD_TEXT),y)
seglcd-y += panel/text.o
seglcd-y += $(addprefix text/,chardev.o font-map.o line.o linedisp.o notice.o register.o scroll.o \
			      sysfs.o writer.o quirks/misc.o)
seglcd-y += $(addprefix text/layout/,caps.o chars.o font.o layout.o number.o placement.o \
				     stream.o symbols.o thousands.o)
# An out-of-tree build sets SEGLCD_STAND_IN if it replaces the kernel's
# line-display module with the one in compat/. The replacement already provides
# the functions that these two files would add.
ifndef SEGLCD_STAND_IN
seglcd-y += $(addprefix text/quirks/,linedisp-adapter.o linedisp-files.o)
endif
else
seglcd-y += basic.o
endif

obj-$(CONFIG_SEGLCD_ATTACH) += seglcd-attach.o
seglcd-attach-y := $(addprefix attach/,configfs.o nodes.o parser.o)
seglcd-attach-$(CONFIG_GPIOLIB) += attach/gpio.o
seglcd-attach-$(CONFIG_SPI_MASTER) += attach/spi.o attach/quirk-spi-controller.o

obj-$(CONFIG_SEGLCD_BU9796) += bu9796-core.o
bu9796-core-y := chips/bu9796/core.o

obj-$(CONFIG_SEGLCD_BU9796_I2C) += bu9796-i2c.o
bu9796-i2c-y := chips/bu9796/i2c.o

obj-$(CONFIG_SEGLCD_BU9796_SPI) += bu9796-spi.o
bu9796-spi-y := chips/bu9796/spi.o

obj-$(CONFIG_SEGLCD_HT1621) += ht1621.o
ht1621-y := $(addprefix chips/ht1621/,core.o module.o)
ht1621-$(CONFIG_SPI_MASTER) += chips/ht1621/spi.o chips/ht1621/quirk-spi-gpio.o

obj-$(CONFIG_SEGLCD_HT16C22) += ht16c22.o
ht16c22-y := chips/ht16c22/i2c.o

obj-$(CONFIG_SEGLCD_LC75823) += lc75823.o
lc75823-y := chips/lc75823/gpio.o

obj-$(CONFIG_SEGLCD_PCA8551) += pca8551-core.o
pca8551-core-y := chips/pca8551/core.o

obj-$(CONFIG_SEGLCD_PCA8551_I2C) += pca8551-i2c.o
pca8551-i2c-y := chips/pca8551/i2c.o

obj-$(CONFIG_SEGLCD_PCA8551_SPI) += pca8551-spi.o
pca8551-spi-y := chips/pca8551/spi.o

obj-$(CONFIG_SEGLCD_PCA85276) += pca85276.o
pca85276-y := $(addprefix chips/pca85276/,core.o i2c.o wake.o write.o)
