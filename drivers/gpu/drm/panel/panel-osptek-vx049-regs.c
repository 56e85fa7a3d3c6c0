// SPDX-License-Identifier: GPL-2.0
/*
 * The VX049's registers. Its datasheet has no init, so those without a section
 * number below are known only from public code for SeeYA's sibling panels.
 */

#include <video/mipi_display.h>

#include "panel-osptek-vx049.h"

#define VX049_COMPRESSION	0x03
#define VX049_SCALER		0x69	/* 9.5 */
#define VX049_LANES		0x6b	/* counts down from four */
#define VX049_RESOLUTION	0x80	/* 9.2.1 */
#define  VX049_OSC_51M5		0x00
#define  VX049_NINTH_BIT_IN_W	4
#define  VX049_NINTH_BIT_OUT_W	5
#define VX049_TIMING		0x81
#define VX049_IDLE_TIMING	0x82
#define  VX049_LINE_PERIOD	772	/* oscillator cycles, the same in every mode */
#define VX049_PAGE		0xf0	/* 9.1.4 */
#define  VX049_PAGE_KEY		0xaa
#define  VX049_PAGE_NONE	0x00
#define  VX049_PAGE_CMD2(n)	(0x10 + (n))

/* In MIPI_DCS_WRITE_CONTROL_DISPLAY: the panel stays dark without the first. */
#define VX049_BRIGHTNESS_ON	BIT(5)
#define VX049_DIMMING_ON	BIT(3)
#define VX049_LOW_CONTRAST_ON	BIT(0)

/* In MIPI_DCS_SET_ADDRESS_MODE, where they are not the standard bits (9.3) */
#define VX049_SCAN_Y		BIT(0)
#define VX049_SCAN_X		BIT(1)

/* Page 0, 9.2.4 */
#define VX049_PIXEL_SHIFT	0xb4
#define  VX049_SHIFT_FORWARD	BIT(7)
#define  VX049_ORBIT_STEPS	2

/* Page 1, 9.1.3 */
#define VX049_BIST		0xc4
#define VX049_BIST_PATTERNS	0xc5

/* Pages 3 and 6, 9.3, which gives the values but not their meaning */
#define VX049_P3_SCAN		0xc1
#define VX049_P3_SUBPIXELS	0xc4
#define VX049_P6_SCAN		0xb0
#define VX049_P6_SUBPIXELS	0xb6

/* 9.4: these bits of the power mode read the same in every state. */
#define VX049_POWER_FIXED_MASK	0x2b
#define VX049_POWER_FIXED	MIPI_DSI_DCS_POWER_MODE_NORMAL

/* 8.1 T6 and T7, and two delays that sibling panels use */
#define VX049_SLEEP_OUT_FRAMES	8
#define VX049_SETTLE_US		(20UL * USEC_PER_MSEC)
#define VX049_SLEEP_IN_US	(120 * USEC_PER_MSEC)

static const struct drm_init_cmd vx049_init[] = {
	DRM_INIT_CMD(MIPI_DCS_WRITE_CONTROL_DISPLAY,
		     VX049_BRIGHTNESS_ON | VX049_DIMMING_ON | VX049_LOW_CONTRAST_ON),
	DRM_INIT_CMD(MIPI_DCS_SET_TEAR_ON, MIPI_DSI_DCS_TEAR_MODE_VBLANK),
	DRM_INIT_CMD(MIPI_DCS_SET_GAMMA_CURVE, 0x20),
	{ }
};

static const u8 vx049_owned[] = {
	VX049_COMPRESSION, VX049_SCALER, VX049_LANES, VX049_RESOLUTION, VX049_TIMING,
	VX049_IDLE_TIMING, MIPI_DCS_SET_ADDRESS_MODE, MIPI_DCS_SET_COLUMN_ADDRESS,
	MIPI_DCS_SET_PAGE_ADDRESS, 0
};

static const struct drm_init_cmd vx049_scan_down[] = {
	DRM_INIT_CMD(VX049_PAGE, VX049_PAGE_KEY, VX049_PAGE_CMD2(3)),
	DRM_INIT_CMD(VX049_PARAMETER_OFFSET, 1),
	DRM_INIT_CMD(VX049_P3_SCAN, 0x22),
	DRM_INIT_CMD(VX049_P3_SUBPIXELS, 0x31, 0x42, 0x56, 0x12, 0x53, 0x64),
	DRM_INIT_CMD(VX049_PAGE, VX049_PAGE_KEY, VX049_PAGE_CMD2(6)),
	DRM_INIT_CMD(VX049_P6_SUBPIXELS, 0x31, 0x42, 0x56, 0x12, 0x53, 0x64),
	DRM_INIT_CMD(VX049_P6_SCAN, 0x00, 0x54),
	{ }
};

static const struct drm_init_cmd vx049_scan_up[] = {
	DRM_INIT_CMD(VX049_PAGE, VX049_PAGE_KEY, VX049_PAGE_CMD2(3)),
	DRM_INIT_CMD(VX049_PARAMETER_OFFSET, 1),
	DRM_INIT_CMD(VX049_P3_SCAN, 0xa2),
	DRM_INIT_CMD(VX049_P3_SUBPIXELS, 0x12, 0x53, 0x64, 0x31, 0x42, 0x56),
	DRM_INIT_CMD(VX049_PAGE, VX049_PAGE_KEY, VX049_PAGE_CMD2(6)),
	DRM_INIT_CMD(VX049_P6_SUBPIXELS, 0x12, 0x53, 0x64, 0x31, 0x42, 0x56),
	DRM_INIT_CMD(VX049_P6_SCAN, 0x00, 0x55),
	{ }
};

static const struct drm_init_cmd vx049_scan_right_eye[] = {
	DRM_INIT_CMD(VX049_PAGE, VX049_PAGE_KEY, VX049_PAGE_CMD2(3)),
	DRM_INIT_CMD(VX049_PARAMETER_OFFSET, 6),
	DRM_INIT_CMD(VX049_P3_SUBPIXELS, 0x31, 0x42, 0x56, 0x12, 0x53, 0x64),
	DRM_INIT_CMD(VX049_PAGE, VX049_PAGE_KEY, VX049_PAGE_CMD2(6)),
	DRM_INIT_CMD(VX049_PARAMETER_OFFSET, 6),
	DRM_INIT_CMD(VX049_P6_SUBPIXELS, 0x31, 0x42, 0x56, 0x12, 0x53, 0x64),
	DRM_INIT_CMD(VX049_P6_SCAN, 0x00, 0x44),
	{ }
};

/* 9.3, by RL_SEL and then by flip: upright, X, Y, both */
static const struct vx049_scan {
	u8 address_mode;
	const struct drm_init_cmd *registers;
} vx049_scans[2][4] = {
	{
		{ 0, vx049_scan_down },
		{ VX049_SCAN_X, vx049_scan_down },
		{ VX049_SCAN_Y, vx049_scan_up },
		{ VX049_SCAN_X | VX049_SCAN_Y, vx049_scan_up },
	}, {
		{ VX049_SCAN_X | VX049_SCAN_Y, vx049_scan_right_eye },
		{ VX049_SCAN_Y, vx049_scan_right_eye },
		{ VX049_SCAN_X, vx049_scan_up },
		{ 0, vx049_scan_up },
	},
};

/* After "none", in the order of their bits in VX049_BIST_PATTERNS */
static const char *const vx049_patterns[] = {
	"none", "red", "green", "blue", "black", "white", "vertical-ramp", "horizontal-ramp",
	"bars", "crosstalk",
};

static int vx049_write(struct oled_dcs *oled, const u8 *bytes, size_t len)
{
	struct vx049 *vx = to_vx049(oled);
	int ret = vx049_bus_write(vx, bytes, len);

	if (bytes[0] == VX049_PAGE)
		vx->page_open = ret < 0 || bytes[len - 1] != VX049_PAGE_NONE;

	return ret;
}

static int vx049_select_page(struct oled_dcs *oled, u8 page)
{
	return oled_dcs_write(oled, VX049_PAGE, VX049_PAGE_KEY, page);
}

static int vx049_close_page(struct oled_dcs *oled)
{
	return to_vx049(oled)->page_open ? vx049_select_page(oled, VX049_PAGE_NONE) : 0;
}

static int vx049_write_timing(struct oled_dcs *oled, u8 opcode)
{
	unsigned int back = oled->mode.vtotal - oled->mode.vsync_start;
	unsigned int front = oled->mode.vsync_start - oled->mode.vdisplay;

	return oled_dcs_write(oled, opcode, VX049_LINE_PERIOD >> 8, VX049_LINE_PERIOD & 0xff,
			      back >> 8, back, front >> 8, front, 0);
}

static int vx049_write_resolution(struct oled_dcs *oled)
{
	const unsigned int out_w = VX049_WIDTH / 4, out_h = VX049_HEIGHT / 4;
	unsigned int in_w = oled->mode.hdisplay / 4;

	return oled_dcs_write(oled, VX049_RESOLUTION, VX049_OSC_51M5,
			      in_w & 0xff, out_w & 0xff, out_h & 0xff, 0,
			      in_w >> 8 << VX049_NINTH_BIT_IN_W |
			      out_w >> 8 << VX049_NINTH_BIT_OUT_W | out_h >> 8);
}

/* The column and row commands take a start alone, so the DCS helpers do not fit. */
static int vx049_setup(struct oled_dcs *oled)
{
	struct vx049 *vx = to_vx049(oled);
	const struct vx049_scan *scan = &vx049_scans[vx->right_eye][vx->flip];
	bool compressed = oled->dsi->dsc;

	return oled_dcs_write(oled, VX049_COMPRESSION, compressed) ?:
	       oled_dcs_write(oled, VX049_SCALER, vx049_scaler(&oled->mode)) ?:
	       oled_dcs_write(oled, VX049_LANES, 4 - oled->dsi->lanes) ?:
	       vx049_write_resolution(oled) ?:
	       vx049_write_timing(oled, VX049_TIMING) ?:
	       vx049_write_timing(oled, VX049_IDLE_TIMING) ?:
	       oled_dcs_write(oled, MIPI_DCS_SET_COLUMN_ADDRESS, 0, vx->offset[0]) ?:
	       oled_dcs_write(oled, MIPI_DCS_SET_PAGE_ADDRESS, 0, vx->offset[1]) ?:
	       oled_dcs_write(oled, MIPI_DCS_SET_ADDRESS_MODE, scan->address_mode) ?:
	       oled_dcs_write_seq(oled, scan->registers) ?:
	       (compressed ? vx049_dsc_start(vx) : 0);
}

static int vx049_start_pattern(struct oled_dcs *oled)
{
	unsigned int patterns = BIT(oled->pattern - 1);

	return vx049_select_page(oled, VX049_PAGE_CMD2(1)) ?:
	       oled_dcs_write(oled, VX049_BIST_PATTERNS, patterns >> 8, patterns,
			      0xff, 0xff, 0xff, 0xff) ?:
	       oled_dcs_write(oled, VX049_BIST, 0xaa, 0x55, 0x01, 0x80) ?:
	       vx049_close_page(oled);
}

static unsigned long vx049_frame_us(struct oled_dcs *oled)
{
	return DIV_ROUND_UP_ULL(mul_u32_u32(oled->mode.htotal, oled->mode.vtotal) * 1000,
				oled->mode.clock);
}

static int vx049_wake(struct oled_dcs *oled)
{
	unsigned long wait_us = VX049_SLEEP_OUT_FRAMES * vx049_frame_us(oled);
	int ret;

	drm_init_delay(VX049_SETTLE_US);
	if (oled->pattern)
		return vx049_start_pattern(oled);

	ret = oled_dcs_write(oled, MIPI_DCS_EXIT_SLEEP_MODE);
	if (!ret)
		drm_init_delay(wait_us);

	return ret;
}

static int vx049_sleep(struct oled_dcs *oled)
{
	int ret = oled_dcs_write(oled, MIPI_DCS_SET_DISPLAY_OFF);

	if (ret)
		return ret;
	drm_init_delay(max(VX049_SETTLE_US, vx049_frame_us(oled)));

	ret = oled_dcs_write(oled, MIPI_DCS_ENTER_SLEEP_MODE);
	if (!ret)
		drm_init_delay(VX049_SLEEP_IN_US);

	return ret;
}

static int vx049_set_brightness(struct oled_dcs *oled, unsigned int level)
{
	return oled_dcs_write(oled, MIPI_DCS_SET_DISPLAY_BRIGHTNESS, level, level >> 8);
}

/* Move towards whichever side of the array has room, so that no pixel is lost. */
static u8 vx049_shift(unsigned int steps, u32 offset, u32 max_offset)
{
	return steps && offset + VX049_ORBIT_STEPS <= max_offset ? VX049_SHIFT_FORWARD | steps :
								    steps;
}

static int vx049_set_shift(struct oled_dcs *oled, unsigned int step)
{
	static const u8 orbit[][2] = {
		{ 0, 0 }, { 1, 0 }, { 2, 0 }, { 2, 1 }, { 2, 2 }, { 1, 2 }, { 0, 2 }, { 0, 1 },
	};
	const u8 *place = orbit[step % ARRAY_SIZE(orbit)];
	const u32 *offset = to_vx049(oled)->offset;

	return vx049_select_page(oled, VX049_PAGE_CMD2(0)) ?:
	       oled_dcs_write(oled, VX049_PIXEL_SHIFT,
			      vx049_shift(place[0], offset[0], VX049_MAX_OFFSET_X),
			      vx049_shift(place[1], offset[1], VX049_MAX_OFFSET_Y)) ?:
	       vx049_close_page(oled);
}

static bool vx049_dropped_out(struct oled_dcs *oled)
{
	u8 running = MIPI_DSI_DCS_POWER_MODE_SLEEP |
		     (oled->dark ? 0 : MIPI_DSI_DCS_POWER_MODE_DISPLAY);
	u8 mode = 0xff;

	/* What a read returns says little on some hosts, so the byte must prove itself. */
	if (vx049_bus_read(to_vx049(oled), MIPI_DCS_GET_POWER_MODE, &mode) < 0 ||
	    (mode & VX049_POWER_FIXED_MASK) != VX049_POWER_FIXED)
		return false;

	return (mode & running) != running;
}

const struct oled_dcs_desc vx049_desc = {
	/* 8.1: T1 to T4, and T9 to T11 */
	.supplies = { "vddi", "avdd", "avee" },
	.supply_gap_us = USEC_PER_MSEC,
	.reset_assert_us = USEC_PER_MSEC,
	.reset_deassert_us = 20 * USEC_PER_MSEC,
	.width_mm = 11,
	.height_mm = 6,
	.max_brightness = VX049_MAX_BRIGHTNESS,
	.init = vx049_init,
	.owned = vx049_owned,
	.patterns = vx049_patterns,
	.pattern_count = ARRAY_SIZE(vx049_patterns),

	.get_modes = vx049_get_modes,
	.refuse_mode = vx049_refuse_mode,
	.write = vx049_write,
	.close_page = vx049_close_page,
	.setup = vx049_setup,
	.wake = vx049_wake,
	.sleep = vx049_sleep,
	.set_brightness = vx049_set_brightness,
	.set_shift = vx049_set_shift,
	.dropped_out = vx049_dropped_out,
	.check_fault = vx049_check_fault,
};
