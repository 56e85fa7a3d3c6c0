// SPDX-License-Identifier: GPL-2.0
/*
 * Solomon SSD1357: a 128x128 colour controller, here behind a white glass.
 * Nobody says which of its three outputs reach the glass, so all are driven alike.
 */

#include <linux/bitfield.h>
#include <linux/unaligned.h>

#include "pmoled.h"

#define SSD1357_COLUMNS			0x15
#define SSD1357_WRITE_RAM		0x5c
#define SSD1357_ROWS			0x75
#define SSD1357_STOP_SCROLL		0x9e
#define SSD1357_START_SCROLL		0x9f
#define SSD1357_REMAP			0xa0
#define  SSD1357_REMAP_VERTICAL		BIT(0)
#define  SSD1357_REMAP_COLUMNS		BIT(1)
#define  SSD1357_REMAP_SCAN		BIT(4)
#define  SSD1357_REMAP_COM_SPLIT	BIT(5)
#define  SSD1357_REMAP_DEPTH		GENMASK(7, 6)
#define  SSD1357_REMAP2_DUAL_COM	BIT(4)
#define SSD1357_START_LINE		0xa1
#define SSD1357_COM_OFFSET		0xa2
#define SSD1357_ALL_DARK		0xa4
#define SSD1357_ALL_LIT			0xa5
#define SSD1357_NORMAL			0xa6
#define SSD1357_INVERTED		0xa7
#define SSD1357_DISPLAY_OFF		0xae
#define SSD1357_DISPLAY_ON		0xaf
#define SSD1357_PHASES			0xb1
#define SSD1357_CLOCK			0xb3
#define SSD1357_SECOND_PRECHARGE	0xb6
#define SSD1357_LINEAR_GREYS		0xb9
#define SSD1357_PRECHARGE_VOLTAGE	0xbb
#define SSD1357_VCOMH			0xbe
#define SSD1357_CURRENTS		0xc1
#define SSD1357_MASTER_CURRENT		0xc7
#define  SSD1357_MASTER_FULL		0x0f
#define SSD1357_MULTIPLEX		0xca
#define SSD1357_LOCK			0xfd
#define  SSD1357_UNLOCK			0x12

/* Raystar datasheet 6.2 */
static const struct drm_init_cmd ssd1357_init[] = {
	DRM_INIT_CMD(SSD1357_REMAP, SSD1357_REMAP_COLUMNS | SSD1357_REMAP_SCAN,
		     SSD1357_REMAP2_DUAL_COM),
	DRM_INIT_CMD(SSD1357_START_LINE, 0),
	DRM_INIT_CMD(SSD1357_COM_OFFSET, 0),
	DRM_INIT_CMD(SSD1357_PHASES, 0xff),
	DRM_INIT_CMD(SSD1357_CLOCK, 0x20),
	DRM_INIT_CMD(SSD1357_SECOND_PRECHARGE, 0x0f),
	DRM_INIT_CMD(SSD1357_LINEAR_GREYS),
	DRM_INIT_CMD(SSD1357_PRECHARGE_VOLTAGE, 0x1f),	/* 0.51 VCC */
	DRM_INIT_CMD(SSD1357_VCOMH, 0x07),		/* 0.86 VCC */
	DRM_INIT_CMD(SSD1357_MULTIPLEX, 0x7f),
	{ }
};

static const struct pmoled_field ssd1357_fields[] = {
	{ "solomon,com-offset", SSD1357_COM_OFFSET, 1, 0x7f, PMOLED_NUMBER, 0, 127 },
	{ "solomon,com-split", SSD1357_REMAP, 1, SSD1357_REMAP_COM_SPLIT, PMOLED_FLAG_SETS },
	{ "solomon,com-invdir", SSD1357_REMAP, 1, SSD1357_REMAP_SCAN, PMOLED_FLAG_CLEARS },
	{ "solomon,segment-no-remap", SSD1357_REMAP, 1, SSD1357_REMAP_COLUMNS, PMOLED_FLAG_CLEARS },
	{ "solomon,dclk-div", SSD1357_CLOCK, 1, 0x0f, PMOLED_LOG2, 1, 256 },
	{ "solomon,dclk-frq", SSD1357_CLOCK, 1, 0xf0, PMOLED_NUMBER, 0, 15 },
	{ "solomon,prechargep1", SSD1357_PHASES, 1, 0x0f, PMOLED_NUMBER, 1, 15 },
	{ "solomon,prechargep2", SSD1357_PHASES, 1, 0xf0, PMOLED_NUMBER, 1, 15 },
	{ "solomon,prechargep3", SSD1357_SECOND_PRECHARGE, 1, 0x0f, PMOLED_NUMBER, 1, 15 },
	{ "solomon,precharge-level", SSD1357_PRECHARGE_VOLTAGE, 1, 0x1f, PMOLED_NUMBER, 0, 31 },
	{ "solomon,vcomh", SSD1357_VCOMH, 1, 0x07, PMOLED_NUMBER, 0, 7 },
	{ }
};

static enum pmoled_role ssd1357_role(u8 opcode)
{
	switch (opcode) {
	case SSD1357_DISPLAY_ON:
	case SSD1357_START_SCROLL:
		return PMOLED_HELD_BACK;
	case SSD1357_DISPLAY_OFF:
	case SSD1357_WRITE_RAM:
	case SSD1357_ALL_DARK ... SSD1357_INVERTED:
	case SSD1357_CURRENTS:
	case SSD1357_MASTER_CURRENT:
		return PMOLED_WHILE_DARK;
	default:
		return PMOLED_ALWAYS;
	}
}

static int ssd1357_unlock(struct pmoled *oled)
{
	return pmoled_command(oled, SSD1357_LOCK, SSD1357_UNLOCK);
}

static int ssd1357_finish(struct pmoled *oled)
{
	return ssd1357_unlock(oled) ?: pmoled_command(oled, SSD1357_STOP_SCROLL) ?:
	       pmoled_command(oled, SSD1357_MASTER_CURRENT, SSD1357_MASTER_FULL);
}

static int ssd1357_set_brightness(struct pmoled *oled, unsigned int level)
{
	return pmoled_command(oled, SSD1357_CURRENTS, level + 1, level + 1, level + 1);
}

static int ssd1357_set_pattern(struct pmoled *oled, enum pmoled_pattern pattern)
{
	static const u8 opcodes[PMOLED_PATTERNS] = {
		[PMOLED_PATTERN_NONE] = SSD1357_NORMAL,
		[PMOLED_PATTERN_WHITE] = SSD1357_ALL_LIT,
		[PMOLED_PATTERN_INVERTED] = SSD1357_INVERTED,
	};

	return pmoled_command(oled, opcodes[pattern]);
}

static int ssd1357_set_depth(struct pmoled *oled)
{
	u8 remap[3] = { SSD1357_REMAP };

	if (oled->chip_cell_bytes == oled->cell_bytes)
		return 0;

	pmoled_init_value(oled, remap, sizeof(remap));
	remap[1] &= ~(SSD1357_REMAP_DEPTH | SSD1357_REMAP_VERTICAL);
	remap[1] |= FIELD_PREP(SSD1357_REMAP_DEPTH, oled->cell_bytes - 1);
	oled->chip_cell_bytes = oled->cell_bytes;

	return pmoled_command_buf(oled, remap, sizeof(remap));
}

/* No document for this chip says where a write leaves the pointer: always set it. */
static int ssd1357_open_window(struct pmoled *oled, const struct drm_rect *window)
{
	return ssd1357_set_depth(oled) ?:
	       pmoled_command(oled, SSD1357_COLUMNS, window->x1, window->x2 - 1) ?:
	       pmoled_command(oled, SSD1357_ROWS, window->y1, window->y2 - 1) ?:
	       pmoled_command(oled, SSD1357_WRITE_RAM);
}

/* Controller datasheet table 6-7, and Raystar datasheet 6.3 for three bytes */
static void ssd1357_pack(u8 *bytes, const u16 *cells, unsigned int count, unsigned int cell_bytes)
{
	for (; count--; cells++, bytes += cell_bytes) {
		if (cell_bytes == 1)
			*bytes = *cells ? 0xff : 0x00;
		else if (cell_bytes == 2)
			put_unaligned_be16(*cells << 11 | *cells << 6 | *cells, bytes);
		else
			memset(bytes, *cells << 2, 3);
	}
}

const struct pmoled_chip pmoled_ssd1357 = {
	/* Controller datasheet 6.9 */
	.logic_supply = "vdd",
	.supply_us = 20 * USEC_PER_MSEC,
	.reset_us = 3,
	.ready_us = 300 * USEC_PER_MSEC,
	.discharge_us = 100 * USEC_PER_MSEC,

	.cell = PMOLED_CELL_GREY,
	.columns = 128,
	.rows = 128,
	.window_cycles = 7,
	.window_writes = 6,

	.display_on = SSD1357_DISPLAY_ON,
	.display_off = SSD1357_DISPLAY_OFF,
	.multiplex = SSD1357_MULTIPLEX,
	.init = ssd1357_init,
	.fields = ssd1357_fields,

	.role = ssd1357_role,
	.begin = ssd1357_unlock,
	.finish = ssd1357_finish,
	.set_brightness = ssd1357_set_brightness,
	.set_pattern = ssd1357_set_pattern,
	.open_window = ssd1357_open_window,
	.pack = ssd1357_pack,
};
