// SPDX-License-Identifier: GPL-2.0
/*
 * The Raystar REX012864U: an SSD1357 behind a white glass. Opcodes are as in
 * section 6.4 of the module's datasheet.
 */

#include "emul_solomon.h"

static const struct solomon_opcode ssd1357_opcodes[] = {
	{ 0x15, 0x15, 2, { 0x7f, 0x7f }, { 0x00, 0x7f } },
	{ 0x5c, 0x5d },
	{ 0x75, 0x75, 2, { 0x7f, 0x7f }, { 0x00, 0x7f } },
	{ 0x96, 0x96, 5, { 0xff, 0x7f, 0x7f } },
	{ 0x9e, 0x9f },
	{ 0xa0, 0xa0, 2, { 0xf7, 0x10 }, { 0x60, 0x00 } },
	{ 0xa1, 0xa1, 1, { 0x7f } },
	{ 0xa2, 0xa2, 1, { 0x7f } },
	{ 0xa4, 0xa7 },
	{ 0xae, 0xaf },
	{ 0xb1, 0xb1, 1, { 0xff }, { 0x84 } },
	{ 0xb3, 0xb3, 1, { 0xff }, { 0x20 } },
	{ 0xb6, 0xb6, 1, { 0x0f }, { 0x08 } },
	{ 0xb8, 0xb8, 63, { 124, 124, 124 } },
	{ 0xb9, 0xb9 },
	{ 0xbb, 0xbb, 1, { 0x1f }, { 0x1e } },
	{ 0xbc, 0xbd, 31, { 124, 124, 124 } },
	{ 0xbe, 0xbe, 1, { 0x07 }, { 0x05 } },
	{ 0xc1, 0xc1, 3, { 0xff, 0xff, 0xff }, { 0x7f, 0x7f, 0x7f } },
	{ 0xc7, 0xc7, 1, { 0x0f }, { 0x0f } },
	{ 0xca, 0xca, 1, { 0x7f }, { 0x7f } },
	{ 0xe3, 0xe3 },
	{ 0xfd, 0xfd, 1, { 0x16 }, { 0x12 } },
	{ }
};

static bool ssd1357_execute(struct solomon *chip, u8 opcode, const u8 *p)
{
	static const enum solomon_output outputs[] = {
		SOLOMON_ALL_DARK, SOLOMON_ALL_LIT, SOLOMON_RAM, SOLOMON_INVERTED,
	};

	switch (opcode) {
	case 0x15:
		return solomon_set_span(&chip->columns, p, 128);
	case 0x75:
		return solomon_set_span(&chip->rows, p, 128);
	case 0x5c:
		/* Only a sister chip's datasheet says where a write leaves the pointer. */
		if (!chip->columns.set || !chip->rows.set)
			emul_violate(&chip->base, EMUL_STATE, "5c without a fresh window");
		chip->columns.set = false;
		chip->rows.set = false;
		chip->writing = true;
		break;
	case 0x96:
		return !p[3] && p[4] >= 1 && p[4] <= 3;
	case 0x9e ... 0x9f:
		chip->scrolling = opcode & 1;
		break;
	case 0xa0:
		return !(p[0] & 0x08) && p[0] >> 6 != 3 && !(p[1] & ~0x10);
	case 0xa1:
		chip->start_line = p[0] & 0x7f;
		break;
	case 0xa4 ... 0xa7:
		chip->output = outputs[opcode & 3];
		break;
	case 0xb1:
		return p[0] & 0x0f && p[0] & 0xf0;
	case 0xb3:
		return (p[0] & 0x0f) <= 8;
	case 0xb6:
		return p[0];
	case 0xb8:
		return solomon_rises(p, 63, 124);
	case 0xbc ... 0xbd:
		return solomon_rises(p, 31, 124);
	case 0xc1:
		return p[0] && p[1] && p[2];
	case 0xca:
		return p[0] >= 3;
	}

	return true;
}

/*
 * Controller datasheet, table 6-7. It does not say how one byte fills the low
 * bits; with zeros, its white is dimmer than that of two bytes, and a mix shows.
 */
static void ssd1357_write_ram(struct solomon *chip, u16 byte)
{
	const u8 remap = chip->registers[0xa0][0], *p = chip->pixel;
	unsigned int len = min(remap >> 6, 2) + 1;
	u8 a, b, c;

	chip->pixel[chip->pixel_len++] = byte;
	if (chip->pixel_len < len)
		return;

	if (len == 1) {
		c = p[0] >> 5 << 3;
		b = (p[0] >> 2 & 7) << 3;
		a = (p[0] & 3) << 4;
	} else if (len == 2) {
		c = p[0] >> 3 << 1;
		b = (p[0] & 7) << 3 | p[1] >> 5;
		a = (p[1] & 31) << 1;
	} else {
		c = p[0] & 62;
		b = p[1] & 63;
		a = p[2] & 62;
	}
	if (remap & 0x04)
		swap(a, c);

	solomon_store(chip, chip->rows.at, remap & 0x02, a, b, c);
	solomon_advance(chip, remap & 0x01);
	chip->pixel_len = 0;
}

/* Module datasheet 6.1 and 6.2. One COM pin alone cannot sink a lit row. */
static void ssd1357_check_display_on(struct solomon *chip)
{
	const u8 *current_of = chip->registers[0xc1];

	if (max3(current_of[0], current_of[1], current_of[2]) > 0xcf)
		emul_violate(&chip->base, EMUL_RATING, "currents %3ph", current_of);
	if (!(chip->registers[0xa0][1] & 0x10))
		emul_violate(&chip->base, EMUL_RATING, "lit without dual COM");
}

static void ssd1357_read_scan(struct solomon *chip, struct solomon_scan *scan)
{
	scan->rows = (chip->registers[0xca][0] & 0x7f) + 1;
	scan->offset = chip->registers[0xa2][0] & 0x7f;
	scan->reversed = chip->registers[0xa0][0] & 0x10;
	scan->split = chip->registers[0xa0][0] & 0x20;
}

static void ssd1357_light(struct solomon *chip, const u8 *cell, u8 *rgb)
{
	memset(rgb, min((cell[0] + cell[1] + cell[2]) * 255 / (3 * 62), 255), 3);
}

/* Controller datasheet 6.1.5: a control byte with bit 7 set is good for one byte only. */
static void ssd1357_i2c_write(struct emul_chip *chip, const u8 *bytes, size_t len)
{
	bool expect_control = true;
	u8 control = 0;

	for (size_t i = 0; i < len; i++) {
		if (!expect_control) {
			solomon_cycle(chip, control & 0x40, bytes[i]);
			expect_control = control & 0x80;
			continue;
		}

		control = bytes[i];
		expect_control = false;
		if (control & 0x3f)
			emul_violate(chip, EMUL_RANGE, "control byte %02x", control);
	}
}

static const struct solomon_type ssd1357_type = {
	.columns = 128,
	.rows = 128,
	.supply_ns = 20 * NSEC_PER_MSEC,
	.reset_ns = 3 * NSEC_PER_USEC,
	.ready_ns = 300 * NSEC_PER_MSEC,
	.opcodes = ssd1357_opcodes,
	.glass = { .rows = 128, .reversed = true, .mirrored = true },
	.execute = ssd1357_execute,
	.write_ram = ssd1357_write_ram,
	.check_display_on = ssd1357_check_display_on,
	.read_scan = ssd1357_read_scan,
	.light = ssd1357_light,
};

static void ssd1357_init(struct emul_chip *chip)
{
	solomon_init(chip, &ssd1357_type);
}

const struct emul_model emul_ssd1357 =
	SOLOMON_MODEL(.width = 128, .height = 64, .rails = { "vdd", "vcc" },
		      .max_spi_hz = 10000000, .init = ssd1357_init, .i2c_write = ssd1357_i2c_write);
