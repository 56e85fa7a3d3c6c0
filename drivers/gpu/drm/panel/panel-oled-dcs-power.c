// SPDX-License-Identifier: GPL-2.0
/*
 * The sequences that take a panel up and down. All run under its lock.
 */

#include <linux/export.h>
#include <linux/gpio/consumer.h>
#include <linux/regulator/consumer.h>
#include <linux/string.h>

#include <video/mipi_display.h>

#include "panel-oled-dcs.h"

/**
 * oled_dcs_write_buf - send one command
 * @oled: the panel, locked
 * @bytes: the opcode, then its parameters
 * @len: length of @bytes
 *
 * Return: 0 or a negative error.
 */
int oled_dcs_write_buf(struct oled_dcs *oled, const u8 *bytes, size_t len)
{
	lockdep_assert_held(&oled->lock);

	oled->bytes += len;
	oled->transfers++;

	/* Hosts disagree on what success returns. */
	return min(oled->desc->write(oled, bytes, len), 0);
}
EXPORT_SYMBOL_GPL(oled_dcs_write_buf);

static int oled_dcs_write_step(struct oled_dcs *oled, const struct drm_init_cmd *cmd)
{
	if (!drm_init_cmd_is_delay(cmd))
		return oled_dcs_write_buf(oled, cmd->bytes, cmd->len);

	drm_init_delay(cmd->bytes[1] * USEC_PER_MSEC);

	return 0;
}

/**
 * oled_dcs_write_seq - send a sequence just as it is
 * @oled: the panel, locked
 * @seq: commands and pauses
 *
 * Return: 0, or the first error.
 */
int oled_dcs_write_seq(struct oled_dcs *oled, const struct drm_init_cmd *seq)
{
	int ret = 0;

	for (; seq->len && !ret; seq++)
		ret = oled_dcs_write_step(oled, seq);

	return ret;
}
EXPORT_SYMBOL_GPL(oled_dcs_write_seq);

static bool oled_dcs_holds_back(struct oled_dcs *oled, u8 opcode, bool late)
{
	switch (opcode) {
	case MIPI_DCS_SOFT_RESET:
	case MIPI_DCS_ENTER_SLEEP_MODE:
	case MIPI_DCS_EXIT_SLEEP_MODE:
	case MIPI_DCS_SET_DISPLAY_OFF:
	case MIPI_DCS_SET_DISPLAY_ON:
	case MIPI_DCS_SET_PIXEL_FORMAT:
		return true;
	case MIPI_DCS_SET_DISPLAY_BRIGHTNESS:
		return late;
	default:
		return late && opcode && strchr(oled->desc->owned, opcode);
	}
}

/* The part of an init that follows its display-on is kept for after ours. */
static int oled_dcs_send_init(struct oled_dcs *oled, const struct drm_init_cmd *cmd, bool late)
{
	const struct oled_dcs_desc *desc = oled->desc;
	int ret = desc->close_page(oled);

	for (; cmd->len && !ret; cmd++) {
		bool standard = !desc->vendor_page || !desc->vendor_page(oled);

		if (standard && !late && cmd->bytes[0] == MIPI_DCS_SET_DISPLAY_ON) {
			oled->late_init = cmd + 1;
			break;
		}
		if (!standard || !oled_dcs_holds_back(oled, cmd->bytes[0], late))
			ret = oled_dcs_write_step(oled, cmd);
	}

	return desc->close_page(oled) ?: ret;
}

static int oled_dcs_send_display(struct oled_dcs *oled)
{
	int ret;

	if (oled->dark)
		return oled_dcs_write(oled, MIPI_DCS_SET_DISPLAY_OFF);

	ret = oled_dcs_write(oled, MIPI_DCS_SET_DISPLAY_ON);
	if (!ret && oled->late_init)
		ret = oled_dcs_send_init(oled, oled->late_init, true);
	if (!ret)
		oled->late_init = NULL;

	return ret;
}

/* Send the settings that are stale. Display-on waits for enable() and sleep-out. */
int oled_dcs_send_settings(struct oled_dcs *oled)
{
	const struct oled_dcs_desc *desc = oled->desc;
	bool display = oled->enabled && oled->awake && !oled->pattern;
	int ret = desc->close_page(oled);

	if (!ret && oled->stale & OLED_DCS_STALE_BRIGHTNESS)
		ret = desc->set_brightness(oled, min(oled->brightness, oled->brightness_cap));
	if (!ret && oled->stale & OLED_DCS_STALE_IDLE)
		ret = oled_dcs_write(oled, oled->idle ? MIPI_DCS_ENTER_IDLE_MODE :
							MIPI_DCS_EXIT_IDLE_MODE);
	if (!ret && oled->stale & OLED_DCS_STALE_SHIFT && desc->set_shift)
		ret = desc->set_shift(oled, oled->shift_step);
	if (!ret && oled->stale & OLED_DCS_STALE_DISPLAY && display)
		ret = oled_dcs_send_display(oled);
	if (!ret)
		oled->stale &= display ? 0 : OLED_DCS_STALE_DISPLAY;

	return ret;
}

/* Turn the display off and enter sleep, with a second try for a glitch. */
int oled_dcs_sleep(struct oled_dcs *oled)
{
	int ret;

	if (!oled->awake)
		return 0;

	oled->awake = false;
	ret = oled->desc->sleep(oled);
	if (ret)
		oled->desc->sleep(oled);

	return ret;
}

/* Assert reset and cut the supplies, stopping at one that will not go off. */
int oled_dcs_power_off(struct oled_dcs *oled)
{
	int ret;

	oled->awake = false;
	if (!oled->in_standby && gpiod_set_value_cansleep(oled->reset, 1))
		gpiod_set_value_cansleep(oled->reset, 1);

	for (; oled->supplies_on; oled->supplies_on--) {
		struct regulator *supply = oled->supplies[oled->supplies_on - 1];

		drm_init_delay(oled->desc->supply_gap_us);
		ret = regulator_disable(supply) ? regulator_disable(supply) : 0;
		if (ret)
			return ret;
	}

	return 0;
}

static int oled_dcs_power_on(struct oled_dcs *oled)
{
	int ret;

	oled->in_standby = false;
	ret = oled_dcs_power_off(oled);
	if (ret)
		return ret;

	while (oled->supplies_on < OLED_DCS_MAX_SUPPLIES && oled->supplies[oled->supplies_on]) {
		if (oled->supplies_on)
			drm_init_delay(oled->desc->supply_gap_us);
		ret = regulator_enable(oled->supplies[oled->supplies_on]);
		if (ret)
			return ret;
		oled->supplies_on++;
	}
	drm_init_delay(oled->reset_assert_us);

	ret = gpiod_set_value_cansleep(oled->reset, 0);
	if (ret)
		return ret;
	drm_init_delay(oled->reset_deassert_us);

	return 0;
}

/* From any state to sleep-out; on failure, nothing is left powered. */
int oled_dcs_start(struct oled_dcs *oled)
{
	const struct oled_dcs_desc *desc = oled->desc;
	int ret;

	oled->late_init = NULL;
	oled->stale = OLED_DCS_STALE_BRIGHTNESS | OLED_DCS_STALE_IDLE | OLED_DCS_STALE_SHIFT |
		      OLED_DCS_STALE_DISPLAY;

	ret = oled_dcs_power_on(oled) ?:
	      oled_dcs_send_init(oled, oled->firmware ?: desc->init, false) ?:
	      desc->setup(oled) ?: oled_dcs_send_settings(oled);
	if (!ret) {
		/* A sleep-out that fails may still have arrived. */
		oled->awake = true;
		ret = desc->wake(oled);
	}
	if (ret) {
		oled_dcs_sleep(oled);
		oled_dcs_power_off(oled);
		oled->stale |= OLED_DCS_STALE_ALL;
	}

	return ret;
}
