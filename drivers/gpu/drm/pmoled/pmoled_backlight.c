// SPDX-License-Identifier: GPL-2.0
/*
 * The drive current, as a backlight device.
 */

#include <linux/backlight.h>
#include <linux/cleanup.h>

#include "pmoled.h"

static int pmoled_backlight_update_status(struct backlight_device *backlight)
{
	struct pmoled *oled = bl_get_data(backlight);
	unsigned int brightness = backlight->props.brightness;
	bool dark = backlight_is_blank(backlight);

	guard(mutex)(&oled->lock);

	if (brightness != oled->brightness)
		oled->stale |= PMOLED_STALE_BRIGHTNESS;
	if (dark != oled->dark)
		oled->stale |= PMOLED_STALE_DISPLAY;
	oled->brightness = brightness;
	oled->dark = dark;
	pmoled_sync(oled);

	return 0;
}

/* Our own fbdev blanks through the CRTC, and no other one has a say. */
static bool pmoled_backlight_controls_device(struct backlight_device *backlight,
					     struct device *display)
{
	return false;
}

static const struct backlight_ops pmoled_backlight_ops = {
	.update_status = pmoled_backlight_update_status,
	.controls_device = pmoled_backlight_controls_device,
};

/**
 * pmoled_backlight_init - register the panel's backlight device
 * @oled: the panel
 *
 * Return: 0 or a negative error.
 */
int pmoled_backlight_init(struct pmoled *oled)
{
	const struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.scale = BACKLIGHT_SCALE_LINEAR,
		.max_brightness = oled->glass->max_brightness,
		.brightness = oled->glass->default_brightness,
	};
	struct device *dev = oled->drm.dev;

	oled->brightness = props.brightness;

	return PTR_ERR_OR_ZERO(devm_backlight_device_register(dev, dev_name(dev), dev, oled,
							      &pmoled_backlight_ops, &props));
}
