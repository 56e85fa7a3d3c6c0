// SPDX-License-Identifier: GPL-2.0
/*
 * Periodic care of a lit panel: the refresh, because static can reset a chip
 * that cannot be read back, and the pixel shift, against burn-in.
 */

#include <linux/cleanup.h>
#include <linux/jiffies.h>

#include "pmoled.h"

#define PMOLED_DEFAULT_REFRESH_SECS	60
/* All of the RAM takes most of a second on I2C; frames go between the slices. */
#define PMOLED_REFRESH_ROWS		16U

static const s8 pmoled_orbit[][2] = {
	{ 0, 0 }, { 1, 0 }, { 1, 1 }, { 0, 1 }, { -1, 1 }, { -1, 0 }, { -1, -1 }, { 0, -1 },
	{ 1, -1 },
};

static bool pmoled_wants_upkeep(struct pmoled *oled, unsigned int secs)
{
	return secs && oled->active && !oled->halted;
}

static void pmoled_schedule(struct pmoled *oled, struct delayed_work *work, unsigned int secs)
{
	if (pmoled_wants_upkeep(oled, secs))
		mod_delayed_work(system_dfl_wq, work, secs_to_jiffies(secs));
	else
		cancel_delayed_work(work);
}

/**
 * pmoled_schedule_refresh - start a new period of the refresh, or stop it
 * @oled: the panel, locked
 */
void pmoled_schedule_refresh(struct pmoled *oled)
{
	oled->refresh_row = 0;
	pmoled_schedule(oled, &oled->refresh_work, oled->refresh_secs);
}

static void pmoled_refresh_work(struct work_struct *work)
{
	struct pmoled *oled = container_of(work, struct pmoled, refresh_work.work);
	unsigned int rows;

	guard(mutex)(&oled->lock);
	if (!pmoled_wants_upkeep(oled, oled->refresh_secs))
		return;

	if (!oled->refresh_row)
		oled->stale |= PMOLED_STALE_INIT;

	rows = min(PMOLED_REFRESH_ROWS, oled->shadow.height - oled->refresh_row);
	pmoled_frame_forget(oled, oled->refresh_row, rows);
	oled->refresh_row += rows;

	if (oled->refresh_row < oled->shadow.height) {
		pmoled_sync(oled);
		queue_delayed_work(system_dfl_wq, &oled->refresh_work, 1);
	} else {
		oled->stale |= PMOLED_STALE_DISPLAY;
		pmoled_sync(oled);
		pmoled_schedule_refresh(oled);
	}
}

static void pmoled_shift_to(struct pmoled *oled, unsigned int step)
{
	oled->shift_step = step;
	oled->mapping.shift_x = pmoled_orbit[step][0];
	oled->mapping.shift_y = pmoled_orbit[step][1];
	pmoled_frame_changed(oled, NULL);
	pmoled_sync(oled);
}

/**
 * pmoled_schedule_shift - start a new period of the pixel shift, or stop it
 * @oled: the panel, locked
 */
void pmoled_schedule_shift(struct pmoled *oled)
{
	if (!oled->shift_secs && oled->shift_step)
		pmoled_shift_to(oled, 0);
	pmoled_schedule(oled, &oled->shift_work, oled->shift_secs);
}

static void pmoled_shift_work(struct work_struct *work)
{
	struct pmoled *oled = container_of(work, struct pmoled, shift_work.work);

	guard(mutex)(&oled->lock);
	if (!pmoled_wants_upkeep(oled, oled->shift_secs))
		return;

	pmoled_shift_to(oled, (oled->shift_step + 1) % ARRAY_SIZE(pmoled_orbit));
	pmoled_schedule_shift(oled);
}

/**
 * pmoled_upkeep_init - make ready for the other functions in this file
 * @oled: the panel
 */
void pmoled_upkeep_init(struct pmoled *oled)
{
	oled->refresh_secs = PMOLED_DEFAULT_REFRESH_SECS;
	INIT_DELAYED_WORK(&oled->refresh_work, pmoled_refresh_work);
	INIT_DELAYED_WORK(&oled->shift_work, pmoled_shift_work);
}
