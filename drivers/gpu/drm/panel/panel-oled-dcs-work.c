// SPDX-License-Identifier: GPL-2.0
/*
 * Keep a prepared panel in the wanted state: retries, the health check and the
 * pixel shift.
 */

#include <linux/cleanup.h>
#include <linux/export.h>
#include <linux/jiffies.h>

#include "panel-oled-dcs.h"

#define OLED_DCS_FIRST_RETRY_MS	10
/* Doubling stops at 2.56 s. */
#define OLED_DCS_MAX_DOUBLINGS	8

/* Note a failure, and arrange another attempt. */
void oled_dcs_failed(struct oled_dcs *oled, int error)
{
	unsigned int doublings = min(oled->failures, OLED_DCS_MAX_DOUBLINGS);

	oled->errors++;
	if (!oled->failures++)
		dev_err_ratelimited(oled->panel.dev, "cannot reach the panel, will retry: %pe\n",
				    ERR_PTR(error));

	mod_delayed_work(system_dfl_wq, &oled->retry_work,
			 msecs_to_jiffies(OLED_DCS_FIRST_RETRY_MS << doublings));
}

static int oled_dcs_sync_once(struct oled_dcs *oled)
{
	const struct oled_dcs_desc *desc = oled->desc;
	int ret;

	if (oled->awake && desc->check_fault && desc->check_fault(oled)) {
		dev_err(oled->panel.dev, "over-current: the panel is off until it is next enabled\n");
		oled->prepared = false;
		oled_dcs_sleep(oled);
	}

	if (!oled->prepared)
		return oled->supplies_on ? oled_dcs_power_off(oled) : 0;

	if (oled->stale & OLED_DCS_STALE_ALL && oled->enabled) {
		oled_dcs_sleep(oled);
		ret = oled_dcs_start(oled);
		if (ret)
			return ret;
	}

	return oled->awake && !(oled->stale & OLED_DCS_STALE_ALL) ?
	       oled_dcs_send_settings(oled) : 0;
}

static void oled_dcs_attempt(struct oled_dcs *oled)
{
	int ret = oled->halted ? 0 : oled_dcs_sync_once(oled);

	if (ret)
		oled_dcs_failed(oled, ret);
	else
		oled->failures = 0;
}

/**
 * oled_dcs_sync - send settings that have changed, now or at the next power-up
 * @oled: the panel, locked
 * @stale: OLED_DCS_STALE_* for those settings; with none, only faults are checked
 */
void oled_dcs_sync(struct oled_dcs *oled, unsigned int stale)
{
	lockdep_assert_held(&oled->lock);

	oled->stale |= stale;
	if (!oled->failures || !stale)
		oled_dcs_attempt(oled);
}
EXPORT_SYMBOL_GPL(oled_dcs_sync);

static void oled_dcs_retry_work(struct work_struct *work)
{
	struct oled_dcs *oled = container_of(work, struct oled_dcs, retry_work.work);

	guard(mutex)(&oled->lock);
	oled_dcs_attempt(oled);
}

static bool oled_dcs_is_lit(struct oled_dcs *oled)
{
	return oled->prepared && oled->enabled;
}

static void oled_dcs_schedule(struct oled_dcs *oled, struct delayed_work *work, unsigned int secs)
{
	if (secs && oled_dcs_is_lit(oled))
		mod_delayed_work(system_dfl_wq, work, secs_to_jiffies(secs));
	else
		cancel_delayed_work(work);
}

/* Start a new period of the health check, or stop it. */
void oled_dcs_schedule_refresh(struct oled_dcs *oled)
{
	oled_dcs_schedule(oled, &oled->refresh_work, oled->refresh_secs);
}

static void oled_dcs_refresh_work(struct work_struct *work)
{
	struct oled_dcs *oled = container_of(work, struct oled_dcs, refresh_work.work);

	guard(mutex)(&oled->lock);

	if (oled->refresh_secs && oled_dcs_is_lit(oled) && oled->awake && !oled->pattern &&
	    !oled->failures && oled->desc->dropped_out(oled)) {
		dev_warn_ratelimited(oled->panel.dev, "the panel has dropped out; restarting it\n");
		oled->restarts++;
		oled_dcs_sync(oled, OLED_DCS_STALE_ALL);
	}
	oled_dcs_schedule_refresh(oled);
}

/* Start a new period of the pixel shift, or stop it and put the picture back. */
void oled_dcs_schedule_shift(struct oled_dcs *oled)
{
	if (!oled->shift_secs && oled->shift_step) {
		oled->shift_step = 0;
		oled_dcs_sync(oled, OLED_DCS_STALE_SHIFT);
	}
	oled_dcs_schedule(oled, &oled->shift_work, oled->shift_secs);
}

static void oled_dcs_shift_work(struct work_struct *work)
{
	struct oled_dcs *oled = container_of(work, struct oled_dcs, shift_work.work);

	guard(mutex)(&oled->lock);

	if (oled->shift_secs && oled_dcs_is_lit(oled)) {
		oled->shift_step++;
		oled_dcs_sync(oled, OLED_DCS_STALE_SHIFT);
	}
	oled_dcs_schedule_shift(oled);
}

void oled_dcs_work_init(struct oled_dcs *oled)
{
	INIT_DELAYED_WORK(&oled->retry_work, oled_dcs_retry_work);
	INIT_DELAYED_WORK(&oled->refresh_work, oled_dcs_refresh_work);
	INIT_DELAYED_WORK(&oled->shift_work, oled_dcs_shift_work);
}
