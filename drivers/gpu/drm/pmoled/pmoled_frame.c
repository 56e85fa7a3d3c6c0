// SPDX-License-Identifier: GPL-2.0
/*
 * From the picture to the controller's RAM: the pure stages, put to work.
 */

#include <linux/math64.h>

#include <drm/drm_managed.h>

#include "pmoled.h"

/* Bits of grey in a cell of one, two and three bytes */
static const u8 pmoled_grey_bits[] = { [0] = 5, [1] = 1, [2] = 5, [3] = 4 };

/**
 * pmoled_frame_init - allocate all the memory that frames will ever need
 * @oled: the panel, with its device tree parsed
 *
 * Return: 0 or -ENOMEM.
 */
int pmoled_frame_init(struct pmoled *oled)
{
	struct pmoled_picture *picture = &oled->picture;
	struct pmoled_shadow *shadow = &oled->shadow;
	struct drm_device *drm = &oled->drm;

	picture->width = oled->glass->width;
	picture->height = oled->glass->height;
	picture->color = oled->chip->cell == PMOLED_CELL_RGB565;
	shadow->width = oled->chip->columns;
	shadow->height = oled->chip->rows;
	oled->mapping.cell = oled->chip->cell;
	oled->mapping.grey_bits = pmoled_grey_bits[oled->board.cell_bytes];
	oled->cell_bytes = oled->board.cell_bytes ?: 1;

	picture->pixels = drmm_kzalloc(drm, pmoled_picture_size(picture), GFP_KERNEL);
	picture->line = drmm_kcalloc(drm, max(picture->width, picture->height), sizeof(u32),
				     GFP_KERNEL);
	shadow->cells = drmm_kcalloc(drm, shadow->width * shadow->height, sizeof(u16), GFP_KERNEL);
	shadow->dirty = drmm_kcalloc(drm, pmoled_dirty_longs(shadow) * shadow->height,
				     sizeof(long), GFP_KERNEL);
	oled->plan_scratch = drmm_kzalloc(drm, pmoled_plan_scratch_size(shadow), GFP_KERNEL);
	oled->buffer = drmm_kmalloc(drm, PMOLED_MAX_WRITE, GFP_KERNEL);

	return picture->pixels && picture->line && shadow->cells && shadow->dirty &&
	       oled->plan_scratch && oled->buffer ? 0 : -ENOMEM;
}

/**
 * pmoled_frame_changed - bring the shadow up to date with the picture
 * @oled: the panel, locked
 * @damage: where the picture changed, or NULL for everywhere
 */
void pmoled_frame_changed(struct pmoled *oled, const struct drm_rect *damage)
{
	const struct drm_rect all = DRM_RECT_INIT(-PMOLED_MAX_SHIFT, -PMOLED_MAX_SHIFT,
						  oled->picture.width + 2 * PMOLED_MAX_SHIFT,
						  oled->picture.height + 2 * PMOLED_MAX_SHIFT);
	unsigned int cell_bytes;

	pmoled_diff(&oled->shadow, &oled->picture, &oled->mapping, damage ?: &all);
	if (oled->board.cell_bytes)
		return;

	/* The two forms may not give the same white, so they never share the glass. */
	cell_bytes = pmoled_shadow_has_grey(&oled->shadow,
					    BIT(oled->mapping.grey_bits) - 1) ? 2 : 1;
	if (cell_bytes != oled->cell_bytes)
		pmoled_shadow_mark_lit(&oled->shadow);
	oled->cell_bytes = cell_bytes;
}

/**
 * pmoled_frame_forget - stop vouching for rows of the RAM
 * @oled: the panel, locked
 * @first_row: first row of cells
 * @rows: how many
 */
void pmoled_frame_forget(struct pmoled *oled, unsigned int first_row, unsigned int rows)
{
	pmoled_shadow_mark(&oled->shadow, &DRM_RECT_INIT(0, first_row, oled->shadow.width, rows),
			   true);
}

static int pmoled_fill_window(struct pmoled *oled, const struct drm_rect *window)
{
	unsigned int width = drm_rect_width(window);
	size_t row_bytes = width * oled->cell_bytes;
	size_t len = 0;
	int ret;

	for (int y = window->y1; y < window->y2; y++) {
		if (len + row_bytes > PMOLED_MAX_WRITE) {
			ret = pmoled_write(oled, PMOLED_PIXELS, len);
			if (ret)
				return ret;
			len = 0;
		}
		oled->chip->pack(oled->buffer + len,
				 &oled->shadow.cells[y * oled->shadow.width + window->x1],
				 width, oled->cell_bytes);
		len += row_bytes;
	}

	return pmoled_write(oled, PMOLED_PIXELS, len);
}

static int pmoled_send_window(void *context, const struct drm_rect *window)
{
	struct pmoled *oled = context;
	int ret;

	ret = oled->chip->open_window(oled, window) ?: pmoled_fill_window(oled, window);

	/* A failure may have spoilt any cell of the window, even one that was clean. */
	pmoled_shadow_mark(&oled->shadow, window, ret);
	oled->chip_window = *window;

	return ret;
}

/**
 * pmoled_frame_send - send every dirty cell
 * @oled: the panel, locked, powered and initialised
 *
 * Return: 0, or a negative error after which the init must be sent again.
 */
int pmoled_frame_send(struct pmoled *oled)
{
	const struct pmoled_chip *chip = oled->chip;
	const struct pmoled_bus *bus = oled->bus;
	u64 window_ns = (u64)chip->window_cycles * bus->cycle_ns +
			(u64)chip->window_writes * bus->write_ns;
	unsigned int cell_cycles = DIV_ROUND_UP(oled->cell_bytes,
						bus->type == PMOLED_BUS_16BIT ? 2 : 1);

	return pmoled_plan(&oled->shadow,
			   div_u64(window_ns * PMOLED_CELL_COST, cell_cycles * bus->cycle_ns),
			   oled->plan_scratch, pmoled_send_window, oled);
}
