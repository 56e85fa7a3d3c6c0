// SPDX-License-Identifier: GPL-2.0
/*
 * The Visionox VGM160128A2F02: an SSD1353, with opcodes as in table 8-1 of the
 * controller's datasheet. The drawing commands are decoded but draw nothing.
 */

#include "emul_solomon.h"

static const struct solomon_opcode ssd1353_opcodes[] = {
	{ 0x15, 0x15, 2, { 0x9f, 0x9f }, { 0x00, 0x9f } },
	{ 0x21, 0x21, 7, { 0x9f, 0x83, 0x9f } },
	{ 0x22, 0x22, 10, { 0x9f, 0x83, 0x9f } },
	{ 0x23, 0x23, 6, { 0x9f, 0x83, 0x9f } },
	{ 0x24, 0x25, 4, { 0x9f, 0x83, 0x9f } },
	{ 0x26, 0x26, 1, { 0x11 } },
	{ 0x27, 0x27, 5, { 0xff, 0x83, 0x84 } },
	{ 0x2e, 0x2f },
	{ 0x5c, 0x5d },
	{ 0x75, 0x75, 2, { 0x83, 0x83 }, { 0x00, 0x83 } },
	{ 0x81, 0x81, 1, { 0xff }, { 0x80 } },
	{ 0x82, 0x82, 1, { 0xff }, { 0x80 } },
	{ 0x83, 0x83, 1, { 0xff }, { 0x80 } },
	{ 0x87, 0x87, 1, { 0x0f }, { 0x0f } },
	{ 0x8a, 0x8a, 1, { 0x03 }, { 0x02 } },
	{ 0xa0, 0xa0, 1, { 0xff }, { 0x40 } },
	{ 0xa1, 0xa1, 1, { 0x83 } },
	{ 0xa2, 0xa2, 1, { 0x83 } },
	{ 0xa3, 0xa3, 2, { 0x84, 0x84 }, { 0x00, 0x84 } },
	{ 0xa4, 0xa7 },
	{ 0xa8, 0xa8, 1, { 0x83 }, { 0x83 } },
	{ 0xab, 0xab, 5, { 0x00, 0xff, 0xff } },
	{ 0xac, 0xac },
	{ 0xae, 0xaf },
	{ 0xb1, 0xb1, 1, { 0xff }, { 0x74 } },
	{ 0xb3, 0xb3, 1, { 0xff }, { 0xc0 } },
	{ 0xb4, 0xb4, 1, { 0x0f }, { 0x07 } },
	{ 0xb8, 0xb8, 63, { 15, 15, 15 } },
	{ 0xb9, 0xb9 },
	{ 0xbb, 0xbb, 1, { 0x3e }, { 0x3e } },
	{ 0xbe, 0xbe, 1, { 0x3c }, { 0x3c } },
	{ 0xe2, 0xe3 },
	{ 0xfd, 0xfd, 1, { 0x16 }, { 0x12 } },
	{ }
};

static bool ssd1353_execute(struct solomon *chip, u8 opcode, const u8 *p)
{
	static const enum solomon_output outputs[] = {
		SOLOMON_RAM, SOLOMON_ALL_LIT, SOLOMON_ALL_DARK, SOLOMON_INVERTED,
	};

	switch (opcode) {
	case 0x15:
		return solomon_set_span(&chip->columns, p, 160);
	case 0x75:
		return solomon_set_span(&chip->rows, p, 132);
	case 0x2e ... 0x2f:
		chip->scrolling = opcode & 1;
		break;
	case 0x5c:
		chip->writing = true;
		break;
	case 0xa1:
		chip->start_line = p[0] % 132;
		break;
	case 0xa4 ... 0xa7:
		chip->output = outputs[opcode & 3];
		break;
	case 0xa8:
		return p[0] >= 0x0f;
	case 0xac:
		if (!chip->register_written[0xab])
			emul_violate(&chip->base, EMUL_STATE, "ac before any ab");
		chip->on = true;
		break;
	case 0xb1:
		return p[0] & 0x0f && p[0] >> 4 >= 2;
	case 0xb8:
		return p[0] && p[6] <= 15 && p[14] <= 31 && p[30] <= 63 &&
		       solomon_rises(p, 63, 127);
	case 0xbb:
		return !(p[0] & 0x01);
	case 0xbe:
		return !(p[0] & 0x03);
	case 0xe2:
		/* Which registers it spares is not stated, so it spares none. */
		solomon_reset_registers(chip);
		break;
	}

	return true;
}

/* Table 7-8: a short field grows by repeating its top bit. */
static u8 ssd1353_grow(unsigned int field, unsigned int bits)
{
	field &= BIT(bits) - 1;

	return field << (6 - bits) | (field >> (bits - 1) ? BIT(6 - bits) - 1 : 0);
}

/* Table 7-7. The second 262k format, and 256 colours on 16 bits, are left out. */
static void ssd1353_write_ram(struct solomon *chip, u16 word)
{
	const u8 remap = chip->registers[0xa0][0], depth = remap >> 6, *p = chip->pixel;
	bool wide = chip->base.parallel.width == 16;
	u8 a, b, c;

	if (depth == 3 || (wide && !depth)) {
		emul_violate(&chip->base, EMUL_STATE, "depth %u on this bus", depth);
		return;
	}

	if (wide && (depth == 1 || chip->pixel_len))
		chip->pixel[chip->pixel_len++] = word >> 8;
	chip->pixel[chip->pixel_len++] = word;
	if (chip->pixel_len <= depth)
		return;

	if (depth == 0) {
		c = ssd1353_grow(p[0] >> 5, 3);
		b = ssd1353_grow(p[0] >> 2, 3);
		a = ssd1353_grow(p[0], 2);
	} else if (depth == 1) {
		c = ssd1353_grow(p[0] >> 3, 5);
		b = ssd1353_grow(p[0] << 3 | p[1] >> 5, 6);
		a = ssd1353_grow(p[1], 5);
	} else {
		c = p[0] & 63;
		b = p[1] & 63;
		a = p[2] & 63;
	}
	if (remap & 0x04)
		swap(a, c);

	solomon_store(chip, chip->rows.at, remap & 0x02, a, b, c);
	solomon_advance(chip, remap & 0x01);
	chip->pixel_len = 0;
}

/* Module datasheet 9.4: nothing above its own currents is rated. */
static void ssd1353_check_display_on(struct solomon *chip)
{
	static const u8 rated[] = { 0x60, 0xa5, 0xb5 };
	unsigned int sixteenths = chip->registers[0x87][0] + 1;

	for (int i = 0; i < ARRAY_SIZE(rated); i++)
		if (chip->registers[0x81 + i][0] * sixteenths > rated[i] * 16)
			emul_violate(&chip->base, EMUL_RATING, "current %c", 'A' + i);
}

static void ssd1353_read_scan(struct solomon *chip, struct solomon_scan *scan)
{
	u8 remap = chip->registers[0xa0][0];

	scan->rows = chip->registers[0xa8][0] + 1;
	scan->offset = chip->registers[0xa2][0];
	scan->sides_swapped = remap & 0x08;
	scan->reversed = remap & 0x10;
	scan->split = remap & 0x20;
}

/* The module's init calls output A red. */
static void ssd1353_light(struct solomon *chip, const u8 *cell, u8 *rgb)
{
	for (int i = 0; i < 3; i++)
		rgb[chip->glass_bgr ? 2 - i : i] = cell[i] << 2 | cell[i] >> 4;
}

static const struct solomon_type ssd1353_type = {
	.columns = 160,
	.rows = 132,
	.reset_ns = 100 * NSEC_PER_USEC,
	.opcodes = ssd1353_opcodes,
	.glass = { .rows = 128, .split = true },
	.execute = ssd1353_execute,
	.write_ram = ssd1353_write_ram,
	.check_display_on = ssd1353_check_display_on,
	.read_scan = ssd1353_read_scan,
	.light = ssd1353_light,
};

static void ssd1353_init(struct emul_chip *chip)
{
	solomon_init(chip, &ssd1353_type);
}

const struct emul_model emul_ssd1353 =
	SOLOMON_MODEL(.width = 160, .height = 128, .rails = { "vci", "vcc" }, .init = ssd1353_init);
