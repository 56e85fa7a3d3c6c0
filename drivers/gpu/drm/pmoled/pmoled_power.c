// SPDX-License-Identifier: GPL-2.0
/*
 * The supplies and the reset line, in the order that every controller asks for:
 * logic supply, reset pulse, panel supply; and down again in reverse.
 */

#include <linux/gpio/consumer.h>
#include <linux/regulator/consumer.h>

#include "pmoled.h"

static void pmoled_sleep_until(ktime_t deadline)
{
	s64 ns = ktime_to_ns(ktime_sub(deadline, ktime_get()));

	if (ns > 0)
		drm_init_delay(DIV_ROUND_UP_ULL(ns, NSEC_PER_USEC));
}

static int pmoled_set_reset(struct pmoled *oled, bool asserted)
{
	return gpiod_set_value_cansleep(oled->board.reset, asserted);
}

static int pmoled_logic_on(struct pmoled *oled)
{
	struct pmoled_power *power = &oled->power;
	int ret;

	if (power->logic_on)
		return 0;

	ret = regulator_enable(oled->board.logic);
	if (ret)
		return ret;

	power->logic_on = true;
	power->logic_since = ktime_get();

	return 0;
}

static int pmoled_pulse_reset(struct pmoled *oled)
{
	int ret;

	pmoled_sleep_until(ktime_add_us(oled->power.logic_since, oled->chip->supply_us));

	ret = pmoled_set_reset(oled, true);
	if (ret)
		return ret;
	drm_init_delay(oled->board.reset_assert_us);

	ret = pmoled_set_reset(oled, false);
	if (ret)
		return ret;
	drm_init_delay(oled->board.reset_deassert_us);

	return 0;
}

/**
 * pmoled_power_up - reset the chip and power it, ready for its init
 * @oled: the panel, locked and not awake
 *
 * Return: 0, or a negative error with nothing left powered.
 */
int pmoled_power_up(struct pmoled *oled)
{
	struct pmoled_power *power = &oled->power;
	int ret;

	ret = pmoled_power_sleep(oled) ?: pmoled_logic_on(oled) ?: pmoled_pulse_reset(oled) ?:
	      regulator_enable(oled->board.panel);
	if (ret) {
		pmoled_power_down(oled);
		return ret;
	}

	power->panel_on = true;
	power->awake = true;
	pmoled_sleep_until(ktime_add_us(power->logic_since, oled->chip->ready_us));

	return 0;
}

static int pmoled_display_off(struct pmoled *oled)
{
	int ret = oled->failures ? oled->chip->begin(oled) : 0;

	return ret ?: pmoled_command(oled, oled->chip->display_off);
}

/**
 * pmoled_power_sleep - put the chip to sleep and cut the panel supply
 * @oled: the panel, locked
 *
 * The logic supply stays, which spares the next power-up its longest delays.
 *
 * Return: 0, or a negative error if the supply is still on.
 */
int pmoled_power_sleep(struct pmoled *oled)
{
	struct pmoled_power *power = &oled->power;
	int ret;

	if (power->awake && pmoled_display_off(oled)) {
		oled->stats.errors++;
		/* A reset also turns the display off, and needs no bus. */
		if (oled->chip->begin(oled) || pmoled_display_off(oled))
			pmoled_set_reset(oled, true);
	}
	power->awake = false;

	if (!power->panel_on)
		return 0;

	ret = regulator_disable(oled->board.panel);
	if (ret)
		return ret;

	power->panel_on = false;
	power->discharged = ktime_add_us(ktime_get(), oled->chip->discharge_us);

	return 0;
}

/**
 * pmoled_power_down - cut both supplies
 * @oled: the panel, locked
 *
 * Return: 0, or a negative error if a supply is still on.
 */
int pmoled_power_down(struct pmoled *oled)
{
	struct pmoled_power *power = &oled->power;
	int ret;

	ret = pmoled_power_sleep(oled);
	if (ret || !power->logic_on)
		return ret;

	pmoled_sleep_until(power->discharged);

	/* A high input would feed the chip through its protection diode, so try twice. */
	if (pmoled_set_reset(oled, true))
		pmoled_set_reset(oled, true);

	ret = regulator_disable(oled->board.logic);
	power->logic_on = ret;

	return ret;
}
