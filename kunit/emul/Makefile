# SPDX-License-Identifier: GPL-2.0

obj-m += oled-emul.o
oled-emul-y := \
	emul_chip.o emul_control.o emul_main.o emul_port.o \
	emul_dsi.o emul_gpio.o emul_i2c.o emul_kms.o emul_parallel.o emul_sensor.o emul_spi.o \
	emul_supply.o emul_window.o \
	emul_solomon.o emul_solomon_glass.o emul_spd0301.o emul_ssd1353.o emul_ssd1357.o \
	emul_dcs.o emul_h139.o emul_vx049.o

ccflags-y += $(shell grep -qs 'void[[:space:]]*..set..struct' $(srctree)/include/linux/gpio/driver.h && \
		     echo -DGPIO_CHIPS_CANNOT_FAIL)
