// SPDX-License-Identifier: GPL-2.0
/*
 * From a client's buffer to the picture. The kernel's format helpers cannot
 * turn a picture, and would need a second pass and a second buffer for it.
 */

#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/minmax.h>
#include <linux/swab.h>

#include <drm/drm_fourcc.h>
#include <drm/drm_mode.h>

#include "pmoled_pixels.h"

/* ITU-R BT.601, with weights that sum to 256 so that white stays white */
static u16 pmoled_luma(u32 xrgb)
{
	return (77 * (xrgb >> 16 & 0xff) + 150 * (xrgb >> 8 & 0xff) + 29 * (xrgb & 0xff)) >> 8;
}

static u16 pmoled_to_rgb565(u32 xrgb)
{
	return (xrgb >> 8 & 0xf800) | (xrgb >> 5 & 0x07e0) | (xrgb >> 3 & 0x001f);
}

static u32 pmoled_from_rgb565(u16 rgb)
{
	u32 red_blue = (rgb & 0xf800) << 8 | (rgb & 0x001f) << 3;
	u32 green = (rgb & 0x07e0) << 5;

	return red_blue | (red_blue >> 5 & 0x070007) | green | (green >> 6 & 0x000300);
}

static void pmoled_convert_line(const struct pmoled_picture *picture,
				const struct pmoled_source *source, unsigned int x, unsigned int y,
				unsigned int count, u16 *out, ptrdiff_t step)
{
	size_t row = (size_t)y * source->pitch;
	const __le32 *words = picture->line;
	const __le16 *halves = picture->line;
	const u8 *bytes = picture->line;
	bool color = picture->color;
	unsigned int i;
	u32 pixel;

	/* The copy copes with buffers in I/O memory, and with any alignment. */
	switch (source->format) {
	case DRM_FORMAT_R1:
		iosys_map_memcpy_from(picture->line, &source->map, row + x / 8,
				      DIV_ROUND_UP(x % 8 + count, 8));
		for (i = x % 8; i < x % 8 + count; i++, out += step)
			*out = bytes[i / 8] & 0x80 >> i % 8 ? 255 : 0;
		break;
	case DRM_FORMAT_R8:
		iosys_map_memcpy_from(picture->line, &source->map, row + x, count);
		for (i = 0; i < count; i++, out += step)
			*out = bytes[i];
		break;
	case DRM_FORMAT_RGB565:
		iosys_map_memcpy_from(picture->line, &source->map, row + 2 * x, 2 * count);
		for (i = 0; i < count; i++, out += step) {
			pixel = le16_to_cpu(halves[i]);
			*out = color ? pixel : pmoled_luma(pmoled_from_rgb565(pixel));
		}
		break;
	case DRM_FORMAT_XBGR8888:
		iosys_map_memcpy_from(picture->line, &source->map, row + 4 * x, 4 * count);
		for (i = 0; i < count; i++, out += step) {
			pixel = swab32(le32_to_cpu(words[i])) >> 8;
			*out = color ? pmoled_to_rgb565(pixel) : pmoled_luma(pixel);
		}
		break;
	case DRM_FORMAT_XRGB8888:
	case DRM_FORMAT_ARGB8888: /* pre-multiplied, so already as it looks over black */
		iosys_map_memcpy_from(picture->line, &source->map, row + 4 * x, 4 * count);
		for (i = 0; i < count; i++, out += step) {
			pixel = le32_to_cpu(words[i]);
			*out = color ? pmoled_to_rgb565(pixel) : pmoled_luma(pixel);
		}
		break;
	}
}

static struct drm_rect pmoled_to_glass(const struct pmoled_picture *picture,
				       const struct pmoled_source *source, struct drm_rect rect)
{
	const unsigned int steps[] = { source->rotation, picture->rotation, picture->reflection };
	int width = drm_rect_width(&source->rect);
	int height = drm_rect_height(&source->rect);

	drm_rect_translate(&rect, -source->rect.x1, -source->rect.y1);
	for (int i = 0; i < ARRAY_SIZE(steps); i++) {
		drm_rect_rotate(&rect, width, height, steps[i] & DRM_MODE_ROTATE_MASK ?
				steps[i] : steps[i] | DRM_MODE_ROTATE_0);
		if (steps[i] & (DRM_MODE_ROTATE_90 | DRM_MODE_ROTATE_270))
			swap(width, height);
	}

	return rect;
}

static ptrdiff_t pmoled_offset_of(const struct pmoled_picture *picture,
				  const struct pmoled_source *source, int x, int y)
{
	struct drm_rect pixel = pmoled_to_glass(picture, source, DRM_RECT_INIT(x, y, 1, 1));

	return pixel.y1 * (ptrdiff_t)pmoled_picture_pitch(picture) + pixel.x1;
}

/**
 * pmoled_convert - bring part of a client's buffer into the picture
 * @picture: the picture
 * @source: the buffer, whose shown part covers the glass exactly once turned
 * @damage: the part to convert, within @source->rect
 *
 * Return: the part of the picture that was written.
 */
struct drm_rect pmoled_convert(struct pmoled_picture *picture, const struct pmoled_source *source,
			       const struct drm_rect *damage)
{
	ptrdiff_t first = pmoled_offset_of(picture, source, damage->x1, damage->y1);
	ptrdiff_t x_step = pmoled_offset_of(picture, source, damage->x1 + 1, damage->y1) - first;
	ptrdiff_t y_step = pmoled_offset_of(picture, source, damage->x1, damage->y1 + 1) - first;
	u16 *out = pmoled_pixel(picture, 0, 0) + first;

	for (int y = damage->y1; y < damage->y2; y++, out += y_step)
		pmoled_convert_line(picture, source, damage->x1, y, drm_rect_width(damage),
				    out, x_step);

	return pmoled_to_glass(picture, source, *damage);
}
EXPORT_SYMBOL_IF_KUNIT(pmoled_convert);
