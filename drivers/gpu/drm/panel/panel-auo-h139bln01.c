// SPDX-License-Identifier: GPL-2.0
/*
 * AUO H139BLN01: a round 400x400 AMOLED panel on one DSI lane.
 * The datasheet does not name its controller, which may be a Raydium RM69080.
 */

#include <linux/module.h>
#include <linux/of.h>

#include <drm/drm_probe_helper.h>

#include <video/mipi_display.h>

#include "panel-oled-dcs.h"

#define H139_SIZE		400

#define H139_DEEP_STANDBY	0x4f
#define  H139_DEEP_STANDBY_ON	BIT(0)
#define H139_PAGE		0xfe
#define  H139_PAGE_STANDARD	0x00
#define H139_MIRROR_X		BIT(6)	/* in MIPI_DCS_SET_ADDRESS_MODE */
#define H139_BRIGHTNESS_ON	BIT(5)	/* in MIPI_DCS_WRITE_CONTROL_DISPLAY */

/* Datasheet, power-on step 15 and the power-off table */
#define H139_SLEEP_OUT_US	(300 * USEC_PER_MSEC)
#define H139_SLEEP_IN_US	(120 * USEC_PER_MSEC)

struct h139 {
	struct oled_dcs oled;
	bool mirror;
	bool supplies_stay_on;
	bool vendor_page;
};

/* Datasheet, power-on steps 7 to 12. It does not say what the paged registers do. */
static const struct drm_init_cmd h139_init[] = {
	DRM_INIT_CMD(H139_PAGE, 0x07),
	DRM_INIT_CMD(0x07, 0x4f),
	DRM_INIT_CMD(H139_PAGE, 0x0a),
	DRM_INIT_CMD(0x1c, 0x1b),
	DRM_INIT_CMD(H139_PAGE, H139_PAGE_STANDARD),
	DRM_INIT_CMD(MIPI_DCS_SET_TEAR_ON, MIPI_DSI_DCS_TEAR_MODE_VBLANK),
	{ }
};

static const u8 h139_owned[] = {
	MIPI_DCS_SET_COLUMN_ADDRESS, MIPI_DCS_SET_PAGE_ADDRESS, MIPI_DCS_SET_ADDRESS_MODE,
	MIPI_DCS_WRITE_CONTROL_DISPLAY, 0
};

/* The datasheet has no timings. These are what drivers for related panels use. */
static const struct drm_display_mode h139_command_mode = {
	DRM_MODE("400x400", DRM_MODE_TYPE_DRIVER, 13020,
		 H139_SIZE, H139_SIZE + 40, H139_SIZE + 40 + 20, H139_SIZE + 40 + 20 + 40, 0,
		 H139_SIZE, H139_SIZE + 16, H139_SIZE + 16 + 2, H139_SIZE + 16 + 2 + 16, 0, 0)
};

static const struct drm_display_mode h139_video_mode = {
	DRM_MODE("400x400", DRM_MODE_TYPE_DRIVER, 11094,
		 H139_SIZE, H139_SIZE + 10, H139_SIZE + 10 + 10, H139_SIZE + 10 + 10 + 10, 0,
		 H139_SIZE, H139_SIZE + 10, H139_SIZE + 10 + 10, H139_SIZE + 10 + 10 + 10, 0, 0)
};

static struct h139 *to_h139(struct oled_dcs *oled)
{
	return container_of(oled, struct h139, oled);
}

static int h139_get_modes(struct oled_dcs *oled, struct drm_connector *connector)
{
	return drm_connector_helper_get_modes_fixed(connector,
						    oled->dsi->mode_flags & MIPI_DSI_MODE_VIDEO ?
						    &h139_video_mode : &h139_command_mode);
}

static const char *h139_refuse_mode(struct oled_dcs *oled, const struct drm_display_mode *mode,
				    bool asked)
{
	if (mode->hdisplay != H139_SIZE || mode->vdisplay != H139_SIZE)
		return "the size must be 400x400";
	if (asked && (drm_mode_vrefresh(mode) < 15 || drm_mode_vrefresh(mode) > 60))
		return "the refresh rate must be from 15 to 60 Hz";

	return NULL;
}

static int h139_write(struct oled_dcs *oled, const u8 *bytes, size_t len)
{
	ssize_t ret = mipi_dsi_dcs_write(oled->dsi, bytes[0], bytes + 1, len - 1);

	/* A write that failed may still have arrived. */
	if (bytes[0] == H139_PAGE && len > 1)
		to_h139(oled)->vendor_page = ret < 0 || bytes[1] != H139_PAGE_STANDARD;

	return ret;
}

static bool h139_vendor_page(struct oled_dcs *oled)
{
	return to_h139(oled)->vendor_page;
}

static int h139_close_page(struct oled_dcs *oled)
{
	return h139_vendor_page(oled) ? oled_dcs_write(oled, H139_PAGE, H139_PAGE_STANDARD) : 0;
}

static int h139_setup(struct oled_dcs *oled)
{
	const u8 last_high = (H139_SIZE - 1) >> 8, last_low = (H139_SIZE - 1) & 0xff;

	return oled_dcs_write(oled, MIPI_DCS_SET_COLUMN_ADDRESS, 0, 0, last_high, last_low) ?:
	       oled_dcs_write(oled, MIPI_DCS_SET_PAGE_ADDRESS, 0, 0, last_high, last_low) ?:
	       oled_dcs_write(oled, MIPI_DCS_SET_ADDRESS_MODE,
			      to_h139(oled)->mirror ? H139_MIRROR_X : 0) ?:
	       oled_dcs_write(oled, MIPI_DCS_WRITE_CONTROL_DISPLAY, H139_BRIGHTNESS_ON);
}

static int h139_wake(struct oled_dcs *oled)
{
	int ret = oled_dcs_write(oled, MIPI_DCS_EXIT_SLEEP_MODE);

	if (ret)
		return ret;

	/* Power-on step 14. Some hosts refuse this packet, and other drivers do without it. */
	mipi_dsi_turn_on_peripheral(oled->dsi);
	drm_init_delay(H139_SLEEP_OUT_US);

	return 0;
}

static int h139_sleep(struct oled_dcs *oled)
{
	int ret = h139_close_page(oled) ?: oled_dcs_write(oled, MIPI_DCS_SET_DISPLAY_OFF) ?:
		  oled_dcs_write(oled, MIPI_DCS_ENTER_SLEEP_MODE);

	if (ret)
		return ret;

	drm_init_delay(H139_SLEEP_IN_US);
	if (!to_h139(oled)->supplies_stay_on)
		return 0;

	ret = oled_dcs_write(oled, H139_DEEP_STANDBY, H139_DEEP_STANDBY_ON);
	oled->in_standby = !ret;

	return ret;
}

/* One byte, where mipi_dsi_dcs_set_display_brightness() would send two */
static int h139_set_brightness(struct oled_dcs *oled, unsigned int level)
{
	return oled_dcs_write(oled, MIPI_DCS_SET_DISPLAY_BRIGHTNESS, level);
}

static const struct oled_dcs_desc h139_desc = {
	/* The last two only power the IC that the panel itself steers over SWIRE. */
	.supplies = { "vci", "vddio", "elvdd", "elvss" },
	/* The datasheet asks for 20 us; drivers for related panels hold it longer. */
	.reset_assert_us = 5 * USEC_PER_MSEC,
	/* Reset note 5: this long before sleep-out */
	.reset_deassert_us = 120 * USEC_PER_MSEC,
	.width_mm = 35,
	.height_mm = 35,
	.max_brightness = 255,
	.init = h139_init,
	.owned = h139_owned,

	.get_modes = h139_get_modes,
	.refuse_mode = h139_refuse_mode,
	.write = h139_write,
	.vendor_page = h139_vendor_page,
	.close_page = h139_close_page,
	.setup = h139_setup,
	.wake = h139_wake,
	.sleep = h139_sleep,
	.set_brightness = h139_set_brightness,
};

/* The regulator API tells only after the event, when the link is already down. */
static bool h139_supply_stays_on(struct device *dev, const char *property)
{
	struct device_node *supply = of_parse_phandle(dev->of_node, property, 0);
	bool stays_on = !supply || of_property_read_bool(supply, "regulator-always-on");

	of_node_put(supply);

	return stays_on;
}

static int h139_probe(struct mipi_dsi_device *dsi)
{
	struct device *dev = &dsi->dev;
	struct h139 *h139;

	if (of_property_read_bool(dev->of_node, "flip-vertical"))
		return dev_err_probe(dev, -EINVAL,
				     "flip-vertical is impossible: the panel cannot reverse its gate scan; use rotation = <180> with flip-horizontal\n");

	h139 = devm_drm_panel_alloc(dev, struct h139, oled.panel, &oled_dcs_panel_funcs,
				    DRM_MODE_CONNECTOR_DSI);
	if (IS_ERR(h139))
		return PTR_ERR(h139);

	h139->oled.dsi = dsi;
	h139->mirror = of_property_read_bool(dev->of_node, "flip-horizontal");
	h139->supplies_stay_on = h139_supply_stays_on(dev, "vci-supply") &&
				 h139_supply_stays_on(dev, "vddio-supply");

	dsi->lanes = 1;
	dsi->format = MIPI_DSI_FMT_RGB888;
	dsi->mode_flags = MIPI_DSI_MODE_LPM;
	if (of_property_read_bool(dev->of_node, "enforce-video-mode"))
		dsi->mode_flags |= MIPI_DSI_MODE_VIDEO | MIPI_DSI_MODE_VIDEO_SYNC_PULSE;

	return devm_oled_dcs_init(&h139->oled, &h139_desc) ?: devm_oled_dcs_register(&h139->oled);
}

static void h139_shutdown(struct mipi_dsi_device *dsi)
{
	oled_dcs_shutdown(&dsi->dev);
}

static const struct of_device_id h139_of_match[] = {
	{ .compatible = "auo,h139bln01" },
	{ }
};
MODULE_DEVICE_TABLE(of, h139_of_match);

static struct mipi_dsi_driver h139_driver = {
	.driver = {
		.name = "panel-auo-h139bln01",
		.of_match_table = h139_of_match,
		.dev_groups = oled_dcs_groups,
	},
	.probe = h139_probe,
	.shutdown = h139_shutdown,
};
module_mipi_dsi_driver(h139_driver);

MODULE_DESCRIPTION("AUO H139BLN01 AMOLED panel");
MODULE_LICENSE("GPL");
