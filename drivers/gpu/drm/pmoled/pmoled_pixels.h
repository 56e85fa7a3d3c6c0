/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The pure stages of a frame: convert, diff and plan. They work on memory
 * alone, take no lock and allocate nothing.
 */

#ifndef __PMOLED_PIXELS_H__
#define __PMOLED_PIXELS_H__

#include <linux/bitops.h>
#include <linux/iosys-map.h>
#include <linux/types.h>

#include <drm/drm_rect.h>

/* The picture has a black border, which a shift of this much brings into view. */
#define PMOLED_MAX_SHIFT	1
/* Bands that the planner weighs against each other at any row */
#define PMOLED_OPEN_BANDS	4
/* The planner counts in fractions of the time that one cell takes. */
#define PMOLED_CELL_COST	16

/**
 * struct pmoled_picture - what the client wants shown, in the glass's own axes
 * @pixels: RGB565 if @color, else grey from 0 to 255
 * @line: room for one row or column, at four bytes a pixel
 * @width: of the glass
 * @height: of the glass
 * @color: the glass shows colour
 * @rotation: DRM_MODE_ROTATE_* that takes the mode to the glass
 * @reflection: DRM_MODE_REFLECT_* of the glass, applied last
 */
struct pmoled_picture {
	u16 *pixels;
	void *line;
	unsigned int width;
	unsigned int height;
	bool color;
	unsigned int rotation;
	unsigned int reflection;
};

/**
 * struct pmoled_source - a client's buffer
 * @map: its first pixel
 * @format: DRM_FORMAT_*
 * @pitch: bytes from one row to the next
 * @rect: the part that is shown
 * @rotation: the plane's rotation property
 */
struct pmoled_source {
	struct iosys_map map;
	u32 format;
	unsigned int pitch;
	struct drm_rect rect;
	unsigned int rotation;
};

/**
 * enum pmoled_cell - what the smallest addressable piece of RAM holds
 * @PMOLED_CELL_PAGE: eight rows of one column, a bit each, bit 0 on top
 * @PMOLED_CELL_GREY: one grey pixel
 * @PMOLED_CELL_RGB565: one colour pixel
 */
enum pmoled_cell {
	PMOLED_CELL_PAGE,
	PMOLED_CELL_GREY,
	PMOLED_CELL_RGB565,
};

/**
 * struct pmoled_mapping - how the picture becomes cells of RAM
 * @cell: kind of cell
 * @grey_bits: bits that a grey cell keeps
 * @dither: page cells use an ordered pattern in place of one threshold
 * @column: first column of RAM on the glass
 * @row: first row of cells on the glass
 * @shift_x: pixels to move the picture right
 * @shift_y: pixels to move the picture down
 */
struct pmoled_mapping {
	enum pmoled_cell cell;
	unsigned int grey_bits;
	bool dither;
	unsigned int column;
	unsigned int row;
	int shift_x;
	int shift_y;
};

/**
 * struct pmoled_shadow - the whole of the controller's RAM
 * @cells: what it should hold
 * @dirty: a bitmap for each row, of the cells that it may not hold yet
 * @width: in cells
 * @height: in cells
 */
struct pmoled_shadow {
	u16 *cells;
	unsigned long *dirty;
	unsigned int width;
	unsigned int height;
};

typedef int (*pmoled_window_fn)(void *context, const struct drm_rect *window);

static inline unsigned int pmoled_picture_pitch(const struct pmoled_picture *picture)
{
	return picture->width + 2 * PMOLED_MAX_SHIFT;
}

static inline size_t pmoled_picture_size(const struct pmoled_picture *picture)
{
	return pmoled_picture_pitch(picture) * (picture->height + 2 * PMOLED_MAX_SHIFT) *
	       sizeof(*picture->pixels);
}

static inline u16 *pmoled_pixel(const struct pmoled_picture *picture, int x, int y)
{
	return &picture->pixels[(y + PMOLED_MAX_SHIFT) * pmoled_picture_pitch(picture) +
				x + PMOLED_MAX_SHIFT];
}

/* A spare bit, always clear, ends a run that reaches the last column. */
static inline unsigned int pmoled_dirty_longs(const struct pmoled_shadow *shadow)
{
	return BITS_TO_LONGS(shadow->width + 1);
}

static inline unsigned long *pmoled_dirty_row(const struct pmoled_shadow *shadow, unsigned int y)
{
	return &shadow->dirty[y * pmoled_dirty_longs(shadow)];
}

struct drm_rect pmoled_convert(struct pmoled_picture *picture, const struct pmoled_source *source,
			       const struct drm_rect *damage);

void pmoled_diff(struct pmoled_shadow *shadow, const struct pmoled_picture *picture,
		 const struct pmoled_mapping *mapping, const struct drm_rect *damage);
bool pmoled_shadow_has_grey(const struct pmoled_shadow *shadow, u16 white);
void pmoled_shadow_mark_lit(struct pmoled_shadow *shadow);
void pmoled_shadow_mark(struct pmoled_shadow *shadow, const struct drm_rect *cells, bool dirty);

size_t pmoled_plan_scratch_size(const struct pmoled_shadow *shadow);
int pmoled_plan(const struct pmoled_shadow *shadow, unsigned int window_cost, void *scratch,
		pmoled_window_fn send, void *context);

#endif
