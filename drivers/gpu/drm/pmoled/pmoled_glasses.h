/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every supported module: its model, its vendor, and its struct pmoled_glass.
 *
 * An SPI device asks for a kernel module by its first compatible alone, so each
 * bus driver must list every glass. They all make their lists from this one.
 */

PMOLED_GLASS("rex012864u", "raystar",
	     .chip = &pmoled_ssd1357,
	     .buses = PMOLED_BUS_SPI | PMOLED_BUS_I2C | PMOLED_BUS_8BIT,
	     .width = 128, .height = 64, .width_mm = 61, .height_mm = 31,
	     .multiplex = 128,
	     /* Level n is current n + 1, and the module is rated up to 0xcf. */
	     .max_brightness = 0xce, .default_brightness = 0xce)

PMOLED_GLASS("p005-072032", "usmp",
	     .chip = &pmoled_spd0301,
	     .buses = PMOLED_BUS_SPI,
	     .width = 72, .height = 32, .width_mm = 11, .height_mm = 5,
	     .multiplex = 32,
	     /* A guess: the glass is taken to be centred in the RAM. */
	     .column = 28,
	     .max_brightness = 0x73, .default_brightness = 0x5e)

PMOLED_GLASS("vgm160128a2f02", "visionox",
	     .chip = &pmoled_ssd1353,
	     .buses = PMOLED_BUS_8BIT | PMOLED_BUS_16BIT,
	     .width = 160, .height = 128, .width_mm = 35, .height_mm = 28,
	     .multiplex = 128,
	     .white_point = { 0x60, 0xa5, 0xb5 },
	     .max_brightness = 0x0f, .default_brightness = 0x0f)
