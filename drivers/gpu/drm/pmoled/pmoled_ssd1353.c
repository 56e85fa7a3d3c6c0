// SPDX-License-Identifier: GPL-2.0
/*
 * Solomon SSD1353: 160x132 in colour, driven at 16 bits a pixel.
 */

#include <linux/delay.h>
#include <linux/unaligned.h>

#include "pmoled.h"

#define SSD1353_COLUMNS			0x15
#define SSD1353_DRAW_LINE		0x21
#define SSD1353_CLEAR_AREA		0x25
#define SSD1353_STOP_SCROLL		0x2e
#define SSD1353_START_SCROLL		0x2f
#define SSD1353_WRITE_RAM		0x5c
#define SSD1353_ROWS			0x75
#define SSD1353_CURRENT_A		0x81
#define SSD1353_CURRENT_B		0x82
#define SSD1353_CURRENT_C		0x83
#define SSD1353_MASTER_CURRENT		0x87
#define SSD1353_PRECHARGE_SPEED		0x8a
#define SSD1353_REMAP			0xa0
#define  SSD1353_REMAP_VERTICAL		BIT(0)
#define  SSD1353_REMAP_SWAP_A_C		BIT(2)
#define  SSD1353_REMAP_COM_SIDES	BIT(3)
#define  SSD1353_REMAP_SCAN		BIT(4)
#define  SSD1353_REMAP_COM_SPLIT	BIT(5)
#define  SSD1353_REMAP_DEPTH		GENMASK(7, 6)
#define  SSD1353_REMAP_65K		BIT(6)
#define SSD1353_START_LINE		0xa1
#define SSD1353_COM_OFFSET		0xa2
#define SSD1353_NORMAL			0xa4
#define SSD1353_ALL_LIT			0xa5
#define SSD1353_INVERTED		0xa7
#define SSD1353_MULTIPLEX		0xa8
#define SSD1353_DISPLAY_DIM		0xac
#define SSD1353_DISPLAY_OFF		0xae
#define SSD1353_DISPLAY_ON		0xaf
#define SSD1353_PHASES			0xb1
#define SSD1353_CLOCK			0xb3
#define SSD1353_SECOND_PRECHARGE	0xb4
#define SSD1353_LINEAR_GREYS		0xb9
#define SSD1353_PRECHARGE_VOLTAGE	0xbb
#define SSD1353_VCOMH			0xbe
#define SSD1353_SOFT_RESET		0xe2
#define SSD1353_LOCK			0xfd
#define  SSD1353_UNLOCK			0x12

/* Visionox datasheet 9.4 */
static const struct drm_init_cmd ssd1353_init[] = {
	DRM_INIT_CMD(SSD1353_PRECHARGE_SPEED, 0),
	DRM_INIT_CMD(SSD1353_REMAP,
		     SSD1353_REMAP_65K | SSD1353_REMAP_COM_SPLIT | SSD1353_REMAP_SWAP_A_C),
	DRM_INIT_CMD(SSD1353_START_LINE, 0),
	DRM_INIT_CMD(SSD1353_COM_OFFSET, 0),
	DRM_INIT_CMD(SSD1353_MULTIPLEX, 0x7f),
	DRM_INIT_CMD(SSD1353_PHASES, 0x38),
	DRM_INIT_CMD(SSD1353_CLOCK, 0xb0),		/* 110 Hz */
	DRM_INIT_CMD(SSD1353_SECOND_PRECHARGE, 0x03),
	DRM_INIT_CMD(SSD1353_LINEAR_GREYS),
	DRM_INIT_CMD(SSD1353_PRECHARGE_VOLTAGE, 0x3e),	/* 0.60 VCC */
	DRM_INIT_CMD(SSD1353_VCOMH, 0x3c),		/* 0.84 VCC */
	{ }
};

static const struct pmoled_field ssd1353_fields[] = {
	{ "solomon,com-offset", SSD1353_COM_OFFSET, 1, 0xff, PMOLED_NUMBER, 0, 131 },
	{ "solomon,com-seq", SSD1353_REMAP, 1, SSD1353_REMAP_COM_SPLIT, PMOLED_FLAG_CLEARS },
	{ "solomon,com-lrremap", SSD1353_REMAP, 1, SSD1353_REMAP_COM_SIDES, PMOLED_FLAG_SETS },
	{ "solomon,com-invdir", SSD1353_REMAP, 1, SSD1353_REMAP_SCAN, PMOLED_FLAG_SETS },
	{ "solomon,swap-red-blue", SSD1353_REMAP, 1, SSD1353_REMAP_SWAP_A_C, PMOLED_FLAG_CLEARS },
	{ "solomon,dclk-div", SSD1353_CLOCK, 1, 0x0f, PMOLED_MINUS_ONE, 1, 16 },
	{ "solomon,dclk-frq", SSD1353_CLOCK, 1, 0xf0, PMOLED_NUMBER, 0, 15 },
	{ "solomon,prechargep1", SSD1353_PHASES, 1, 0x0f, PMOLED_NUMBER, 1, 15 },
	{ "solomon,prechargep2", SSD1353_PHASES, 1, 0xf0, PMOLED_NUMBER, 2, 15 },
	{ "solomon,prechargep3", SSD1353_SECOND_PRECHARGE, 1, 0x0f, PMOLED_NUMBER, 0, 15 },
	{ "solomon,precharge-level", SSD1353_PRECHARGE_VOLTAGE, 1, 0x3e, PMOLED_NUMBER, 0, 31 },
	{ "solomon,vcomh", SSD1353_VCOMH, 1, 0x3c, PMOLED_NUMBER, 0, 15 },
	{ }
};

static enum pmoled_role ssd1353_role(u8 opcode)
{
	switch (opcode) {
	case SSD1353_DISPLAY_ON:
	case SSD1353_DISPLAY_DIM:
	case SSD1353_START_SCROLL:
		return PMOLED_HELD_BACK;
	case SSD1353_DISPLAY_OFF:
	case SSD1353_SOFT_RESET:
	case SSD1353_WRITE_RAM:
	case SSD1353_DRAW_LINE ... SSD1353_CLEAR_AREA:
	case SSD1353_NORMAL ... SSD1353_INVERTED:
	case SSD1353_CURRENT_A ... SSD1353_CURRENT_C:
	case SSD1353_MASTER_CURRENT:
		return PMOLED_WHILE_DARK;
	default:
		return PMOLED_ALWAYS;
	}
}

static int ssd1353_unlock(struct pmoled *oled)
{
	return pmoled_command(oled, SSD1353_LOCK, SSD1353_UNLOCK);
}

/* Nobody says how long the soft reset takes, so it gets as long as the hard one. */
static int ssd1353_begin(struct pmoled *oled)
{
	int ret = ssd1353_unlock(oled);

	if (ret || oled->running)
		return ret;

	ret = pmoled_command(oled, SSD1353_SOFT_RESET);
	fsleep(oled->chip->reset_us);

	return ret;
}

static int ssd1353_finish(struct pmoled *oled)
{
	const u8 *white = oled->glass->white_point;
	u8 remap[2] = { SSD1353_REMAP };

	pmoled_init_value(oled, remap, sizeof(remap));
	remap[1] &= ~(SSD1353_REMAP_DEPTH | SSD1353_REMAP_VERTICAL);
	remap[1] |= SSD1353_REMAP_65K;

	return ssd1353_unlock(oled) ?: pmoled_command(oled, SSD1353_STOP_SCROLL) ?:
	       pmoled_command_buf(oled, remap, sizeof(remap)) ?:
	       pmoled_command(oled, SSD1353_CURRENT_A, white[0]) ?:
	       pmoled_command(oled, SSD1353_CURRENT_B, white[1]) ?:
	       pmoled_command(oled, SSD1353_CURRENT_C, white[2]);
}

/* The master current scales all three colours alike; their own registers would round apart. */
static int ssd1353_set_brightness(struct pmoled *oled, unsigned int level)
{
	return pmoled_command(oled, SSD1353_MASTER_CURRENT, level);
}

static int ssd1353_set_pattern(struct pmoled *oled, enum pmoled_pattern pattern)
{
	static const u8 opcodes[PMOLED_PATTERNS] = {
		[PMOLED_PATTERN_NONE] = SSD1353_NORMAL,
		[PMOLED_PATTERN_WHITE] = SSD1353_ALL_LIT,
		[PMOLED_PATTERN_INVERTED] = SSD1353_INVERTED,
	};

	return pmoled_command(oled, opcodes[pattern]);
}

/* A filled window leaves the pointer at its start (9.1.1), so an unchanged half is not sent. */
static int ssd1353_open_window(struct pmoled *oled, const struct drm_rect *window)
{
	const struct drm_rect *held = &oled->chip_window;
	int ret = 0;

	if (window->x1 != held->x1 || window->x2 != held->x2)
		ret = pmoled_command(oled, SSD1353_COLUMNS, window->x1, window->x2 - 1);
	if (!ret && (window->y1 != held->y1 || window->y2 != held->y2))
		ret = pmoled_command(oled, SSD1353_ROWS, window->y1, window->y2 - 1);

	return ret ?: pmoled_command(oled, SSD1353_WRITE_RAM);
}

static void ssd1353_pack(u8 *bytes, const u16 *cells, unsigned int count, unsigned int cell_bytes)
{
	for (; count--; bytes += 2)
		put_unaligned_be16(*cells++, bytes);
}

const struct pmoled_chip pmoled_ssd1353 = {
	/* Visionox datasheet 9.1 */
	.logic_supply = "vci",
	.reset_us = 100,
	.discharge_us = 100 * USEC_PER_MSEC,

	.cell = PMOLED_CELL_RGB565,
	.columns = 160,
	.rows = 132,
	.cell_bytes = 2,
	.window_cycles = 7,
	.window_writes = 6,

	.display_on = SSD1353_DISPLAY_ON,
	.display_off = SSD1353_DISPLAY_OFF,
	.multiplex = SSD1353_MULTIPLEX,
	.init = ssd1353_init,
	.fields = ssd1353_fields,

	.role = ssd1353_role,
	.begin = ssd1353_begin,
	.finish = ssd1353_finish,
	.set_brightness = ssd1353_set_brightness,
	.set_pattern = ssd1353_set_pattern,
	.open_window = ssd1353_open_window,
	.pack = ssd1353_pack,
};
