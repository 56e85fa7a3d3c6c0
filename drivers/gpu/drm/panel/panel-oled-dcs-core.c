// SPDX-License-Identifier: GPL-2.0
/*
 * Helper for OLED panels that speak DCS: the drm_panel, the backlight, and the
 * part of probe that they share.
 */

#include <linux/backlight.h>
#include <linux/cleanup.h>
#include <linux/gpio/consumer.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/regulator/consumer.h>
#include <linux/slab.h>

#include <drm/drm_crtc.h>
#include <drm/drm_of.h>
#include <drm/drm_probe_helper.h>

#include <video/of_display_timing.h>
#include <video/videomode.h>

#include "panel-oled-dcs.h"

#define OLED_DCS_MAX_RESET_US	USEC_PER_SEC

static struct oled_dcs *to_oled_dcs(struct drm_panel *panel)
{
	return container_of(panel, struct oled_dcs, panel);
}

static int oled_dcs_load_firmware(struct oled_dcs *oled)
{
	struct drm_init_cmd *seq;

	if (!oled->firmware_name || oled->firmware)
		return 0;

	seq = drm_init_seq_load(oled->panel.dev, oled->firmware_name);
	if (IS_ERR(seq))
		return PTR_ERR(seq);

	oled->firmware = seq;

	return 0;
}

/* The next commit waits for this one's hardware, so the state cannot change under us. */
static int oled_dcs_take_mode(struct oled_dcs *oled)
{
	struct drm_connector *connector = oled->connector;
	const struct drm_crtc_state *state;
	const char *cause;

	if (!connector || !connector->state || !connector->state->crtc) {
		dev_err(oled->panel.dev, "the host has not said which mode it drives\n");
		return -EINVAL;
	}

	state = connector->state->crtc->state;
	cause = oled->desc->refuse_mode(oled, &state->mode, true) ?:
		oled->desc->refuse_mode(oled, &state->adjusted_mode, false);
	if (cause) {
		dev_err(oled->panel.dev, "cannot take %dx%d at %d kHz: %s\n",
			state->adjusted_mode.hdisplay, state->adjusted_mode.vdisplay,
			state->adjusted_mode.clock, cause);
		return -EINVAL;
	}

	drm_mode_copy(&oled->mode, &state->adjusted_mode);

	return 0;
}

static int oled_dcs_prepare(struct drm_panel *panel)
{
	struct oled_dcs *oled = to_oled_dcs(panel);
	int ret, first;

	guard(mutex)(&oled->lock);
	if (oled->halted)
		return -ENODEV;

	oled->enabled = false;
	oled->failures = 0;
	ret = oled_dcs_load_firmware(oled) ?: oled_dcs_take_mode(oled);
	if (ret)
		return ret;

	/* Nothing may follow a failed prepare(), so a glitch gets its second chance here. */
	first = oled_dcs_start(oled);
	if (first) {
		oled->errors++;
		ret = oled_dcs_start(oled);
		dev_err(panel->dev, "power-up failed%s: %pe\n", ret ? "" : " once", ERR_PTR(first));
	}
	oled->prepared = !ret;

	return ret;
}

static void oled_dcs_set_enabled(struct oled_dcs *oled, bool enabled)
{
	oled->enabled = enabled;
	oled_dcs_schedule_refresh(oled);
	oled_dcs_schedule_shift(oled);
}

static int oled_dcs_enable(struct drm_panel *panel)
{
	struct oled_dcs *oled = to_oled_dcs(panel);

	guard(mutex)(&oled->lock);
	oled_dcs_set_enabled(oled, true);
	oled_dcs_sync(oled, OLED_DCS_STALE_DISPLAY);

	return 0;
}

static void oled_dcs_stop(struct oled_dcs *oled)
{
	int ret = oled_dcs_sleep(oled);

	oled_dcs_set_enabled(oled, false);
	if (ret) {
		oled->errors++;
		dev_err(oled->panel.dev, "cannot put the panel to sleep: %pe\n", ERR_PTR(ret));
	}
}

/*
 * Some hosts take no command by the time of unprepare(), so sleep is entered here.
 * Neither returns an error: drm_panel would then skip the next power-up.
 */
static int oled_dcs_disable(struct drm_panel *panel)
{
	struct oled_dcs *oled = to_oled_dcs(panel);

	guard(mutex)(&oled->lock);
	oled_dcs_stop(oled);
	oled->stale |= OLED_DCS_STALE_ALL;

	return 0;
}

static int oled_dcs_unprepare(struct drm_panel *panel)
{
	struct oled_dcs *oled = to_oled_dcs(panel);

	guard(mutex)(&oled->lock);
	oled_dcs_stop(oled);
	oled->prepared = false;
	oled->failures = 0;
	oled_dcs_sync(oled, 0);

	return 0;
}

static int oled_dcs_get_modes(struct drm_panel *panel, struct drm_connector *connector)
{
	struct oled_dcs *oled = to_oled_dcs(panel);

	scoped_guard(mutex, &oled->lock)
		oled->connector = connector;

	connector->display_info.width_mm = oled->desc->width_mm;
	connector->display_info.height_mm = oled->desc->height_mm;
	connector->display_info.bpc = 8;

	if (oled->timing.clock)
		return drm_connector_helper_get_modes_fixed(connector, &oled->timing);

	return oled->desc->get_modes(oled, connector);
}

static enum drm_panel_orientation oled_dcs_get_orientation(struct drm_panel *panel)
{
	return to_oled_dcs(panel)->orientation;
}

const struct drm_panel_funcs oled_dcs_panel_funcs = {
	.prepare = oled_dcs_prepare,
	.enable = oled_dcs_enable,
	.disable = oled_dcs_disable,
	.unprepare = oled_dcs_unprepare,
	.get_modes = oled_dcs_get_modes,
	.get_orientation = oled_dcs_get_orientation,
};
EXPORT_SYMBOL_GPL(oled_dcs_panel_funcs);

static int oled_dcs_backlight_update_status(struct backlight_device *backlight)
{
	struct oled_dcs *oled = bl_get_data(backlight);
	bool was_dark;

	guard(mutex)(&oled->lock);
	was_dark = oled->dark;
	oled->dark = backlight_is_blank(backlight);
	oled->brightness = backlight->props.brightness;
	oled_dcs_sync(oled, OLED_DCS_STALE_BRIGHTNESS |
			    (oled->dark != was_dark ? OLED_DCS_STALE_DISPLAY : 0));

	return 0;
}

static int oled_dcs_backlight_get_brightness(struct backlight_device *backlight)
{
	struct oled_dcs *oled = bl_get_data(backlight);

	guard(mutex)(&oled->lock);

	return min(oled->brightness, oled->brightness_cap);
}

/* The host's fbdev blanks through disable(), and no other one has a say. */
static bool oled_dcs_backlight_controls_device(struct backlight_device *backlight,
					       struct device *display)
{
	return false;
}

static const struct backlight_ops oled_dcs_backlight_ops = {
	.update_status = oled_dcs_backlight_update_status,
	.get_brightness = oled_dcs_backlight_get_brightness,
	.controls_device = oled_dcs_backlight_controls_device,
};

/**
 * oled_dcs_read_u32 - read an optional number from the panel's node
 * @oled: the panel
 * @name: the property
 * @min: its lowest value
 * @max: its highest value
 * @value: holds the default, and receives the number
 *
 * Return: 0, or a negative error whose cause has been logged.
 */
int oled_dcs_read_u32(struct oled_dcs *oled, const char *name, u32 min, u32 max, u32 *value)
{
	struct device *dev = oled->panel.dev;
	int ret = of_property_read_u32(dev->of_node, name, value);

	if (of_property_present(dev->of_node, name) && (ret || *value < min || *value > max))
		return dev_err_probe(dev, -EINVAL, "%s must be a number from %u to %u\n",
				     name, min, max);

	return 0;
}
EXPORT_SYMBOL_GPL(oled_dcs_read_u32);

static int oled_dcs_get_power(struct oled_dcs *oled, struct device *dev)
{
	const struct oled_dcs_desc *desc = oled->desc;
	int ret;

	for (int i = 0; i < OLED_DCS_MAX_SUPPLIES && desc->supplies[i]; i++) {
		oled->supplies[i] = devm_regulator_get(dev, desc->supplies[i]);
		if (IS_ERR(oled->supplies[i]))
			return dev_err_probe(dev, PTR_ERR(oled->supplies[i]),
					     "cannot get %s-supply\n", desc->supplies[i]);
	}

	oled->reset = devm_gpiod_get(dev, "reset", GPIOD_OUT_HIGH);
	ret = PTR_ERR_OR_ZERO(oled->reset);
	if (ret == -EBUSY || (!ret && gpiod_is_shared(oled->reset)))
		return dev_err_probe(dev, -EBUSY,
				     "reset-gpios is shared: give each panel a line of its own\n");
	if (ret)
		return dev_err_probe(dev, ret, "cannot get reset-gpios\n");

	oled->reset_assert_us = desc->reset_assert_us;
	oled->reset_deassert_us = desc->reset_deassert_us;

	return oled_dcs_read_u32(oled, "reset-assert-us", desc->reset_assert_us,
				 OLED_DCS_MAX_RESET_US, &oled->reset_assert_us) ?:
	       oled_dcs_read_u32(oled, "reset-deassert-us", desc->reset_deassert_us,
				 OLED_DCS_MAX_RESET_US, &oled->reset_deassert_us);
}

static void oled_dcs_halt(void *data)
{
	struct oled_dcs *oled = data;

	oled_dcs_unprepare(&oled->panel);
	scoped_guard(mutex, &oled->lock) {
		oled->halted = true;
		kvfree(oled->firmware);
		oled->firmware = NULL;
	}

	cancel_delayed_work_sync(&oled->retry_work);
	cancel_delayed_work_sync(&oled->refresh_work);
	cancel_delayed_work_sync(&oled->shift_work);
}

/**
 * oled_dcs_shutdown - power a panel down before the system goes
 * @dev: the panel's device
 *
 * Left to the host, that might come after the panel's I2C bus has gone.
 */
void oled_dcs_shutdown(struct device *dev)
{
	oled_dcs_halt(dev_get_drvdata(dev));
}
EXPORT_SYMBOL_GPL(oled_dcs_shutdown);

/**
 * devm_oled_dcs_init - read what every panel has in the device tree
 * @oled: a panel allocated with oled_dcs_panel_funcs; it becomes the driver data
 * @desc: its kind
 *
 * Return: 0, or a negative error whose cause has been logged.
 */
int devm_oled_dcs_init(struct oled_dcs *oled, const struct oled_dcs_desc *desc)
{
	struct device *dev = oled->panel.dev;

	dev_set_drvdata(dev, oled);
	oled->desc = desc;
	oled->brightness = desc->max_brightness;
	oled->brightness_cap = desc->max_brightness;
	oled->panel.prepare_prev_first = true;
	mutex_init(&oled->lock);
	oled_dcs_work_init(oled);

	if (drm_of_get_panel_orientation(dev->of_node, &oled->orientation))
		return dev_err_probe(dev, -EINVAL, "rotation must be 0, 90, 180 or 270\n");

	if (of_property_present(dev->of_node, "firmware-name") &&
	    (of_property_read_string(dev->of_node, "firmware-name", &oled->firmware_name) ||
	     !*oled->firmware_name))
		return dev_err_probe(dev, -EINVAL, "firmware-name must name a file\n");

	return oled_dcs_get_power(oled, dev) ?: devm_add_action(dev, oled_dcs_halt, oled);
}
EXPORT_SYMBOL_GPL(devm_oled_dcs_init);

static int oled_dcs_get_timing(struct oled_dcs *oled, struct device *dev)
{
	struct device_node *node = of_get_child_by_name(dev->of_node, "panel-timing");
	const char *cause = "it is incomplete";
	struct display_timing timing;
	struct videomode videomode;

	if (!node)
		return 0;
	of_node_put(node);

	/* of_get_drm_panel_display_mode() would ask the board for the panel's size too. */
	if (!of_get_display_timing(dev->of_node, "panel-timing", &timing)) {
		videomode_from_timing(&timing, &videomode);
		drm_display_mode_from_videomode(&videomode, &oled->timing);
		oled->timing.type = DRM_MODE_TYPE_DRIVER;
		cause = oled->desc->refuse_mode(oled, &oled->timing, true);
	}

	return cause ? dev_err_probe(dev, -EINVAL, "cannot take panel-timing: %s\n", cause) : 0;
}

/**
 * devm_oled_dcs_register - offer a panel to its host
 * @oled: the panel, with its DSI device set up; the host may light it at once
 *
 * Return: 0, or a negative error whose cause has been logged.
 */
int devm_oled_dcs_register(struct oled_dcs *oled)
{
	const struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.max_brightness = oled->desc->max_brightness,
		.brightness = oled->brightness,
	};
	struct device *dev = oled->panel.dev;
	int ret;

	ret = oled_dcs_get_timing(oled, dev);
	if (ret)
		return ret;

	/* Attach even without the file: a host may hold back its other outputs until then. */
	oled_dcs_load_firmware(oled);

	/* Not panel.backlight, through which DRM would overwrite the user's bl_power. */
	ret = PTR_ERR_OR_ZERO(devm_backlight_device_register(dev, dev_name(dev), dev, oled,
							     &oled_dcs_backlight_ops, &props));
	ret = ret ?: oled_dcs_debugfs_init(oled) ?: devm_drm_panel_add(dev, &oled->panel);
	if (ret)
		return dev_err_probe(dev, ret, "cannot register the panel\n");

	ret = devm_mipi_dsi_attach(dev, oled->dsi);
	if (ret)
		return dev_err_probe(dev, ret, "cannot attach to the DSI host with %u lanes\n",
				     oled->dsi->lanes);

	return 0;
}
EXPORT_SYMBOL_GPL(devm_oled_dcs_register);

MODULE_DESCRIPTION("Helper for OLED panels that speak DCS");
MODULE_LICENSE("GPL");
