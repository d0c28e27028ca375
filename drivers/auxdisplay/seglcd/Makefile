# SPDX-License-Identifier: GPL-2.0-only

# For line-display.h
ccflags-y += $(addprefix -I,$(wildcard $(srctree)/drivers/auxdisplay))

obj-$(CONFIG_SEGLCD)		+= seglcd.o
seglcd-y			:= chardev.o core.o glass.o leds.o line.o \
				   linedisp.o parse.o plan.o power.o \
				   settings.o stream.o sync.o sysfs.o text.o

obj-$(CONFIG_SEGLCD_PCA8551)	+= pca8551-core.o
obj-$(CONFIG_SEGLCD_PCA8551_I2C) += pca8551-i2c.o
obj-$(CONFIG_SEGLCD_PCA8551_SPI) += pca8551-spi.o

obj-$(CONFIG_SEGLCD_PCA85276)	+= pca85276.o
pca85276-y			:= pca85276-core.o pca85276-i2c.o
