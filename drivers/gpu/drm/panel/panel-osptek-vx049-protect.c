// SPDX-License-Identifier: GPL-2.0
/*
 * Protection of the VX049: a cap on brightness when it is hot, and its
 * over-current output.
 */

#include <linux/cleanup.h>
#include <linux/gpio/consumer.h>
#include <linux/interrupt.h>
#include <linux/of.h>
#include <linux/thermal.h>

#include "panel-osptek-vx049.h"

/* Each state takes away an eighth; the last still leaves a picture to read. */
#define VX049_COOLING_STATES	8

static int vx049_get_max_state(struct thermal_cooling_device *cooler, unsigned long *state)
{
	*state = VX049_COOLING_STATES - 1;

	return 0;
}

static int vx049_get_cur_state(struct thermal_cooling_device *cooler, unsigned long *state)
{
	struct vx049 *vx = cooler->devdata;

	*state = READ_ONCE(vx->cooling_state);

	return 0;
}

static int vx049_set_cur_state(struct thermal_cooling_device *cooler, unsigned long state)
{
	struct vx049 *vx = cooler->devdata;

	if (state >= VX049_COOLING_STATES)
		return -EINVAL;

	guard(mutex)(&vx->oled.lock);
	if (state == vx->cooling_state)
		return 0;

	WRITE_ONCE(vx->cooling_state, state);
	vx->oled.brightness_cap = VX049_MAX_BRIGHTNESS -
				  state * (VX049_MAX_BRIGHTNESS + 1) / VX049_COOLING_STATES;
	oled_dcs_sync(&vx->oled, OLED_DCS_STALE_BRIGHTNESS);

	return 0;
}

static const struct thermal_cooling_device_ops vx049_cooling_ops = {
	.get_max_state = vx049_get_max_state,
	.get_cur_state = vx049_get_cur_state,
	.set_cur_state = vx049_set_cur_state,
};

/* The level decides: the line may flicker while the supplies move. */
bool vx049_check_fault(struct oled_dcs *oled)
{
	return gpiod_get_value_cansleep(to_vx049(oled)->ocp) > 0;
}

static irqreturn_t vx049_ocp_thread(int irq, void *data)
{
	struct vx049 *vx = data;

	guard(mutex)(&vx->oled.lock);
	oled_dcs_sync(&vx->oled, 0);

	return IRQ_HANDLED;
}

static int vx049_ocp_init(struct vx049 *vx, struct device *dev)
{
	struct gpio_desc *ocp = devm_gpiod_get_optional(dev, "ocp", GPIOD_IN);
	int ret;

	if (IS_ERR(ocp))
		return dev_err_probe(dev, PTR_ERR(ocp), "cannot get ocp-gpios\n");
	if (!ocp)
		return 0;

	vx->ocp = ocp;
	ret = gpiod_to_irq(ocp);
	if (ret >= 0)
		ret = devm_request_threaded_irq(dev, ret, NULL, vx049_ocp_thread,
						IRQF_ONESHOT | (gpiod_is_active_low(ocp) ?
						IRQF_TRIGGER_FALLING : IRQF_TRIGGER_RISING),
						dev_name(dev), vx);

	return ret ? dev_err_probe(dev, ret, "ocp-gpios must be able to interrupt\n") : 0;
}

int vx049_protect_init(struct vx049 *vx)
{
	struct device *dev = vx->oled.panel.dev;
	struct thermal_cooling_device *cooler;

	if (of_property_present(dev->of_node, "#cooling-cells")) {
		cooler = devm_thermal_of_cooling_device_register(dev, 0, "vx049", vx,
								 &vx049_cooling_ops);
		if (IS_ERR(cooler))
			return dev_err_probe(dev, PTR_ERR(cooler),
					     "#cooling-cells: cannot register the cooling device\n");
	}

	return vx049_ocp_init(vx, dev);
}
