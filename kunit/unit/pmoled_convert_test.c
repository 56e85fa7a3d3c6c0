// SPDX-License-Identifier: GPL-2.0

#include <drm/drm_fourcc.h>

#include "pmoled_test.h"

struct pixel_case {
	const char *name;
	u32 format;
	u8 bytes[4];
	u16 rgb565;
	u16 grey;
};

static const struct pixel_case pixel_cases[] = {
	{ "XRGB8888 red", DRM_FORMAT_XRGB8888, { 0, 0, 0xff, 0x12 }, 0xf800, 76 },
	{ "XRGB8888 green", DRM_FORMAT_XRGB8888, { 0, 0xff, 0, 0 }, 0x07e0, 149 },
	{ "XRGB8888 white", DRM_FORMAT_XRGB8888, { 0xff, 0xff, 0xff, 0 }, 0xffff, 255 },
	{ "XBGR8888 blue", DRM_FORMAT_XBGR8888, { 0, 0, 0xff, 0x12 }, 0x001f, 28 },
	{ "ARGB8888 half white", DRM_FORMAT_ARGB8888, { 0x80, 0x80, 0x80, 0x80 }, 0x8410, 128 },
	{ "RGB565 white", DRM_FORMAT_RGB565, { 0xff, 0xff }, 0xffff, 255 },
	{ "RGB565 red", DRM_FORMAT_RGB565, { 0x00, 0xf8 }, 0xf800, 76 },
	{ "R8", DRM_FORMAT_R8, { 0x5a }, 0, 0x5a },
	{ "R1 starts at the top bit", DRM_FORMAT_R1, { 0x80 }, 0, 255 },
	{ "R1 dark", DRM_FORMAT_R1, { 0x7f }, 0, 0 },
};

KUNIT_ARRAY_PARAM_DESC(pixel, pixel_cases, name);

static void converts_a_pixel(struct kunit *test)
{
	struct pmoled_picture picture = pmoled_test_picture(test, 1, 1);
	const struct pixel_case *pixel = test->param_value;
	const struct pmoled_source source = {
		.map = IOSYS_MAP_INIT_VADDR((void *)pixel->bytes),
		.format = pixel->format,
		.rect = DRM_RECT_INIT(0, 0, 1, 1),
		.rotation = DRM_MODE_ROTATE_0,
	};

	*pmoled_pixel(&picture, 0, 0) = 0x1234;
	pmoled_convert(&picture, &source, &source.rect);
	KUNIT_EXPECT_EQ(test, *pmoled_pixel(&picture, 0, 0), pixel->grey);

	if (pixel->rgb565) {
		picture.color = true;
		pmoled_convert(&picture, &source, &source.rect);
		KUNIT_EXPECT_EQ(test, *pmoled_pixel(&picture, 0, 0), pixel->rgb565);
	}
}

struct turn_case {
	const char *name;
	unsigned int plane;
	unsigned int mounting;
	unsigned int reflection;
	unsigned int width;
	const char *glass;
};

/* The buffer shows "abc" over "def"; the glass is given row after row. */
static const struct turn_case turn_cases[] = {
	{ "upright", DRM_MODE_ROTATE_0, DRM_MODE_ROTATE_0, 0, 3, "abcdef" },
	{ "90 is anticlockwise", DRM_MODE_ROTATE_90, DRM_MODE_ROTATE_0, 0, 2, "cfbead" },
	{ "180", DRM_MODE_ROTATE_0, DRM_MODE_ROTATE_180, 0, 3, "fedcba" },
	{ "turns cancel", DRM_MODE_ROTATE_90, DRM_MODE_ROTATE_270, 0, 3, "abcdef" },
	{ "the plane reflects first", DRM_MODE_ROTATE_90 | DRM_MODE_REFLECT_X, DRM_MODE_ROTATE_0, 0,
	  2, "adbecf" },
	{ "the glass reflects last", DRM_MODE_ROTATE_0, DRM_MODE_ROTATE_90, DRM_MODE_REFLECT_X,
	  2, "fcebda" },
};

KUNIT_ARRAY_PARAM_DESC(turn, turn_cases, name);

static void turns_the_picture(struct kunit *test)
{
	const struct turn_case *turn = test->param_value;
	struct pmoled_picture picture = pmoled_test_picture(test, turn->width, 6 / turn->width);
	const struct pmoled_source source = {
		.map = IOSYS_MAP_INIT_VADDR("......abc..def."),
		.format = DRM_FORMAT_R8,
		.pitch = 5,
		.rect = DRM_RECT_INIT(1, 1, 3, 2),
		.rotation = turn->plane,
	};
	struct drm_rect written;
	char glass[7] = "";

	picture.rotation = turn->mounting;
	picture.reflection = turn->reflection;

	written = pmoled_convert(&picture, &source, &DRM_RECT_INIT(3, 1, 1, 1));
	KUNIT_EXPECT_EQ(test, drm_rect_width(&written) * drm_rect_height(&written), 1);
	KUNIT_EXPECT_EQ(test, *pmoled_pixel(&picture, written.x1, written.y1), 'c');

	pmoled_convert(&picture, &source, &source.rect);
	for (int i = 0; i < 6; i++)
		glass[i] = *pmoled_pixel(&picture, i % turn->width, i / turn->width);
	KUNIT_EXPECT_STREQ(test, glass, turn->glass);
}

static struct kunit_case pmoled_convert_cases[] = {
	KUNIT_CASE_PARAM(converts_a_pixel, pixel_gen_params),
	KUNIT_CASE_PARAM(turns_the_picture, turn_gen_params),
	{ }
};

static struct kunit_suite pmoled_convert_suite = {
	.name = "pmoled_convert",
	.test_cases = pmoled_convert_cases,
};

kunit_test_suite(pmoled_convert_suite);

MODULE_IMPORT_NS("EXPORTED_FOR_KUNIT_TESTING");
MODULE_DESCRIPTION("KUnit tests for converting a frame");
MODULE_LICENSE("GPL");
