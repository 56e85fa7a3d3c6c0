// SPDX-License-Identifier: GPL-2.0
/*
 * Solomon SPD0301: 128x64 at one bit a pixel, in pages of eight rows.
 */

#include <linux/regulator/consumer.h>

#include "pmoled.h"

#define SPD0301_ADDRESSING		0x20
#define  SPD0301_ADDRESSING_HORIZONTAL	0x00
#define SPD0301_COLUMNS			0x21
#define SPD0301_PAGES			0x22
#define SPD0301_STOP_SCROLL		0x2e
#define SPD0301_START_SCROLL		0x2f
#define SPD0301_START_LINE_0		0x40
#define SPD0301_CONTRAST		0x81
#define SPD0301_SEGMENTS		0xa0
#define  SPD0301_SEGMENTS_REMAP		BIT(0)
#define SPD0301_SHOW_RAM		0xa4
#define SPD0301_ALL_LIT			0xa5
#define SPD0301_NORMAL			0xa6
#define SPD0301_INVERTED		0xa7
#define SPD0301_MULTIPLEX		0xa8
#define SPD0301_VDD			0xad
#define  SPD0301_VDD_3V			0x40
#define  SPD0301_VDD_1V8		0x60
#define SPD0301_DISPLAY_OFF		0xae
#define SPD0301_DISPLAY_ON		0xaf
#define SPD0301_SCAN			0xc0
#define  SPD0301_SCAN_REVERSED		BIT(3)
#define SPD0301_COM_OFFSET		0xd3
#define SPD0301_CLOCK			0xd5
#define SPD0301_PHASES			0xd9
#define SPD0301_COM_PINS		0xda
#define  SPD0301_COM_FIXED		BIT(1)
#define  SPD0301_COM_ALTERNATE		BIT(4)
#define  SPD0301_COM_SWAP_SIDES		BIT(5)
#define SPD0301_VCOMH			0xdb
#define SPD0301_LOCK			0xfd
#define  SPD0301_UNLOCK			0x12

#define SPD0301_MAX_PARAMETERS		7
#define SPD0301_VDD_1V8_MAX_UV		1900000

/* The USMP's datasheet has no init: all but the multiplex ratio is a guess. */
static const struct drm_init_cmd spd0301_init[] = {
	DRM_INIT_CMD(SPD0301_MULTIPLEX, 0x1f),
	DRM_INIT_CMD(SPD0301_COM_OFFSET, 0),
	DRM_INIT_CMD(SPD0301_COM_PINS, SPD0301_COM_FIXED | SPD0301_COM_ALTERNATE),
	DRM_INIT_CMD(SPD0301_SEGMENTS | SPD0301_SEGMENTS_REMAP),
	DRM_INIT_CMD(SPD0301_SCAN | SPD0301_SCAN_REVERSED),
	DRM_INIT_CMD(SPD0301_CLOCK, 0x81),	/* halved, for about 102 Hz on 32 rows */
	DRM_INIT_CMD(SPD0301_PHASES, 0x22),	/* reset value */
	DRM_INIT_CMD(SPD0301_VCOMH, 0x34),	/* reset value, 0.78 VCC */
	{ }
};

static const struct pmoled_field spd0301_fields[] = {
	{ "solomon,com-offset", SPD0301_COM_OFFSET, 1, 0x3f, PMOLED_NUMBER, 0, 63 },
	{ "solomon,com-seq", SPD0301_COM_PINS, 1, SPD0301_COM_ALTERNATE, PMOLED_FLAG_CLEARS },
	{ "solomon,com-lrremap", SPD0301_COM_PINS, 1, SPD0301_COM_SWAP_SIDES, PMOLED_FLAG_SETS },
	{ "solomon,com-invdir", SPD0301_SCAN, 0, SPD0301_SCAN_REVERSED, PMOLED_FLAG_CLEARS },
	{ "solomon,segment-no-remap", SPD0301_SEGMENTS, 0, SPD0301_SEGMENTS_REMAP,
	  PMOLED_FLAG_CLEARS },
	{ "solomon,dclk-div", SPD0301_CLOCK, 1, 0x0f, PMOLED_MINUS_ONE, 1, 16 },
	{ "solomon,dclk-frq", SPD0301_CLOCK, 1, 0xf0, PMOLED_NUMBER, 0, 15 },
	{ "solomon,prechargep1", SPD0301_PHASES, 1, 0x0f, PMOLED_NUMBER, 1, 15 },
	{ "solomon,prechargep2", SPD0301_PHASES, 1, 0xf0, PMOLED_NUMBER, 1, 15 },
	{ "solomon,vcomh", SPD0301_VCOMH, 1, 0x3c, PMOLED_NUMBER, 0, 15 },
	{ }
};

static enum pmoled_role spd0301_role(u8 opcode)
{
	switch (opcode) {
	case SPD0301_DISPLAY_ON:
	case SPD0301_VDD:
	case SPD0301_START_SCROLL:
		return PMOLED_HELD_BACK;
	case SPD0301_DISPLAY_OFF:
	case SPD0301_CONTRAST:
	case SPD0301_SHOW_RAM ... SPD0301_INVERTED:
		return PMOLED_WHILE_DARK;
	default:
		return PMOLED_ALWAYS;
	}
}

static int spd0301_begin(struct pmoled *oled)
{
	int microvolts = regulator_get_voltage(oled->board.logic);
	bool low = microvolts > 0 && microvolts <= SPD0301_VDD_1V8_MAX_UV;
	int ret;

	/*
	 * A command that was cut short takes the next bytes as its parameters, so
	 * feed it first. The no-op, 0xe3, would be a contrast far above the rating.
	 */
	memset(oled->buffer, SPD0301_START_LINE_0, SPD0301_MAX_PARAMETERS);
	ret = pmoled_write(oled, PMOLED_COMMAND, SPD0301_MAX_PARAMETERS);
	if (ret)
		return ret;

	/* Only the module's datasheet has 0xad; a chip without it reads 0x60 as a start line. */
	return pmoled_command(oled, SPD0301_LOCK, SPD0301_UNLOCK, SPD0301_STOP_SCROLL,
			      SPD0301_VDD, low ? SPD0301_VDD_1V8 : SPD0301_VDD_3V,
			      SPD0301_START_LINE_0);
}

static int spd0301_finish(struct pmoled *oled)
{
	return pmoled_command(oled, SPD0301_LOCK, SPD0301_UNLOCK,
			      SPD0301_ADDRESSING, SPD0301_ADDRESSING_HORIZONTAL);
}

static int spd0301_set_brightness(struct pmoled *oled, unsigned int level)
{
	return pmoled_command(oled, SPD0301_CONTRAST, level);
}

static int spd0301_set_pattern(struct pmoled *oled, enum pmoled_pattern pattern)
{
	static const u8 opcodes[PMOLED_PATTERNS][2] = {
		[PMOLED_PATTERN_NONE] = { SPD0301_SHOW_RAM, SPD0301_NORMAL },
		[PMOLED_PATTERN_WHITE] = { SPD0301_ALL_LIT, SPD0301_NORMAL },
		[PMOLED_PATTERN_INVERTED] = { SPD0301_SHOW_RAM, SPD0301_INVERTED },
	};

	return pmoled_command_buf(oled, opcodes[pattern], sizeof(opcodes[pattern]));
}

/* A filled window leaves the pointer at its start (9.1.3), so an unchanged half is not sent. */
static int spd0301_open_window(struct pmoled *oled, const struct drm_rect *window)
{
	const struct drm_rect *held = &oled->chip_window;
	u8 *next = oled->buffer;

	if (window->x1 != held->x1 || window->x2 != held->x2) {
		*next++ = SPD0301_COLUMNS;
		*next++ = window->x1;
		*next++ = window->x2 - 1;
	}
	if (window->y1 != held->y1 || window->y2 != held->y2) {
		*next++ = SPD0301_PAGES;
		*next++ = window->y1;
		*next++ = window->y2 - 1;
	}

	return next == oled->buffer ? 0 : pmoled_write(oled, PMOLED_COMMAND, next - oled->buffer);
}

static void spd0301_pack(u8 *bytes, const u16 *cells, unsigned int count, unsigned int cell_bytes)
{
	while (count--)
		*bytes++ = *cells++;
}

const struct pmoled_chip pmoled_spd0301 = {
	/* USMP datasheet 9.1 */
	.logic_supply = "vdd",
	.reset_us = 3,
	.discharge_us = 100 * USEC_PER_MSEC,

	.cell = PMOLED_CELL_PAGE,
	.columns = 128,
	.rows = 8,
	.cell_bytes = 1,
	.window_cycles = 6,
	.window_writes = 2,

	.parameters_are_commands = true,
	.display_on = SPD0301_DISPLAY_ON,
	.display_off = SPD0301_DISPLAY_OFF,
	.multiplex = SPD0301_MULTIPLEX,
	.init = spd0301_init,
	.fields = spd0301_fields,

	.role = spd0301_role,
	.begin = spd0301_begin,
	.finish = spd0301_finish,
	.set_brightness = spd0301_set_brightness,
	.set_pattern = spd0301_set_pattern,
	.open_window = spd0301_open_window,
	.pack = spd0301_pack,
};
