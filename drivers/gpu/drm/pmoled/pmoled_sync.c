// SPDX-License-Identifier: GPL-2.0
/*
 * Bring the hardware to the wanted state, and keep trying when that fails.
 */

#include <linux/cleanup.h>

#include <drm/drm_print.h>

#include "pmoled.h"

#define PMOLED_FIRST_RETRY_MS	10
/* Doubling stops at 2.56 s. */
#define PMOLED_MAX_DOUBLINGS	8

static void pmoled_forget_chip(struct pmoled *oled)
{
	oled->stale |= PMOLED_STALE_INIT | PMOLED_STALE_DISPLAY;
	pmoled_frame_forget(oled, 0, oled->shadow.height);
}

static int pmoled_sync_registers(struct pmoled *oled)
{
	int ret = 0;

	if (oled->stale & PMOLED_STALE_INIT) {
		oled->stale |= PMOLED_STALE_BRIGHTNESS | PMOLED_STALE_PATTERN;
		ret = pmoled_send_init(oled);
	}
	if (!ret && oled->stale & PMOLED_STALE_BRIGHTNESS)
		ret = oled->chip->set_brightness(oled, oled->brightness);
	if (!ret && oled->stale & PMOLED_STALE_PATTERN)
		ret = oled->chip->set_pattern(oled, oled->pattern);

	return ret;
}

static int pmoled_sync_once(struct pmoled *oled)
{
	const struct pmoled_chip *chip = oled->chip;
	int ret;

	if (!oled->active)
		return pmoled_power_sleep(oled);

	if (!oled->power.awake) {
		oled->running = false;
		pmoled_forget_chip(oled);
		ret = pmoled_power_up(oled);
		if (ret)
			return ret;
	}

	/* In this order, the display comes on only over RAM that is written. */
	ret = pmoled_sync_registers(oled) ?: pmoled_frame_send(oled);
	if (!ret && oled->stale & PMOLED_STALE_DISPLAY)
		ret = pmoled_command(oled, oled->dark ? chip->display_off : chip->display_on);
	if (ret)
		return ret;

	oled->stale = 0;
	oled->running = true;

	return 0;
}

/**
 * pmoled_sync_failed - note a failure, and arrange to mend what it left
 * @oled: the panel, locked
 * @error: what went wrong
 */
void pmoled_sync_failed(struct pmoled *oled, int error)
{
	unsigned int delay_ms = PMOLED_FIRST_RETRY_MS << min(oled->failures, PMOLED_MAX_DOUBLINGS);

	oled->stats.errors++;
	oled->stale |= PMOLED_STALE_INIT;

	if (!oled->failures++) {
		drm_err_ratelimited(&oled->drm, "cannot update the panel, will retry: %pe\n",
				    ERR_PTR(error));
	} else {
		/* More than a glitch: the module may have been unplugged. */
		pmoled_forget_chip(oled);
		if (!oled->running)
			pmoled_power_down(oled);
	}

	mod_delayed_work(system_dfl_wq, &oled->retry_work, msecs_to_jiffies(delay_ms));
}

static void pmoled_attempt(struct pmoled *oled)
{
	int ret;

	if (oled->halted)
		return;

	ret = pmoled_sync_once(oled);
	if (ret)
		pmoled_sync_failed(oled, ret);
	else
		oled->failures = 0;
}

static void pmoled_retry_work(struct work_struct *work)
{
	struct pmoled *oled = container_of(work, struct pmoled, retry_work.work);

	guard(mutex)(&oled->lock);
	pmoled_attempt(oled);
}

/**
 * pmoled_sync - send whatever the chip lacks of the wanted state
 * @oled: the panel, locked
 *
 * While the bus is failing this is left to the retries, so that no client
 * waits for the bus's time-outs.
 */
void pmoled_sync(struct pmoled *oled)
{
	lockdep_assert_held(&oled->lock);

	if (!oled->failures)
		pmoled_attempt(oled);
}

/**
 * pmoled_sync_frame - send a client's new frame
 * @oled: the panel, locked
 * @damage: where the picture changed, or NULL for everywhere
 */
void pmoled_sync_frame(struct pmoled *oled, const struct drm_rect *damage)
{
	unsigned int rows = DIV_ROUND_UP(oled->glass->height,
					 oled->chip->cell == PMOLED_CELL_PAGE ? 8 : 1);
	u64 whole, sent = oled->stats.bytes;

	pmoled_frame_changed(oled, damage);
	pmoled_sync(oled);

	whole = rows * oled->glass->width * oled->cell_bytes;
	sent = oled->stats.bytes - sent;
	oled->stats.frames++;
	if (oled->active && !oled->failures && sent < whole)
		oled->stats.bytes_saved += whole - sent;
}

/**
 * pmoled_set_active - light the panel, or put it to sleep
 * @oled: the panel
 * @active: whether its CRTC is on
 */
void pmoled_set_active(struct pmoled *oled, bool active)
{
	guard(mutex)(&oled->lock);

	oled->active = active;
	pmoled_attempt(oled);
	pmoled_schedule_refresh(oled);
	pmoled_schedule_shift(oled);
}

/**
 * pmoled_halt - power the panel down, and keep off the hardware from then on
 * @oled: the panel
 */
void pmoled_halt(struct pmoled *oled)
{
	scoped_guard(mutex, &oled->lock) {
		/* No retry will follow, so a supply that fails gets its second try now. */
		int ret = pmoled_power_down(oled) ? pmoled_power_down(oled) : 0;

		if (ret)
			drm_err(&oled->drm, "cannot cut a supply: %pe\n", ERR_PTR(ret));
		oled->halted = true;
		oled->failures = 0;
	}

	cancel_delayed_work_sync(&oled->retry_work);
	cancel_delayed_work_sync(&oled->refresh_work);
	cancel_delayed_work_sync(&oled->shift_work);
}

/**
 * pmoled_sync_init - make ready for the other functions in this file
 * @oled: the panel
 */
void pmoled_sync_init(struct pmoled *oled)
{
	INIT_DELAYED_WORK(&oled->retry_work, pmoled_retry_work);
}
