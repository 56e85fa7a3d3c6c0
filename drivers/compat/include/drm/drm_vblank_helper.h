/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A vblank timer for kernels that have none, for a device with one CRTC.
 * It ticks at whole multiples of the frame time, however often it is stopped.
 */

#ifndef __OLED_COMPAT_VBLANK_HELPER_H__
#define __OLED_COMPAT_VBLANK_HELPER_H__

#include <linux/hrtimer.h>
#include <linux/math64.h>

#include <drm/drm_managed.h>
#include <drm/drm_vblank.h>

struct compat_vblank {
	struct hrtimer timer;
	struct drm_crtc *crtc;
	u32 frame_ns;
	bool wanted;
};

static inline ktime_t compat_vblank_last(struct compat_vblank *vblank)
{
	return div_u64(ktime_get_ns(), vblank->frame_ns) * vblank->frame_ns;
}

static inline void compat_vblank_arm(struct compat_vblank *vblank)
{
	hrtimer_start(&vblank->timer, compat_vblank_last(vblank) + vblank->frame_ns,
		      HRTIMER_MODE_ABS);
}

/* Stopping happens under a lock that this takes, so it only clears a flag. */
static inline enum hrtimer_restart compat_vblank_tick(struct hrtimer *timer)
{
	struct compat_vblank *vblank = container_of(timer, struct compat_vblank, timer);

	if (READ_ONCE(vblank->wanted) && drm_crtc_handle_vblank(vblank->crtc))
		compat_vblank_arm(vblank);

	return HRTIMER_NORESTART;
}

static inline int compat_vblank_enable(struct drm_crtc *crtc)
{
	struct compat_vblank *vblank = crtc->dev->dev_private;

	drm_calc_timestamping_constants(crtc, &crtc->mode);
	vblank->crtc = crtc;
	vblank->frame_ns = crtc->dev->vblank[0].framedur_ns;
	if (!vblank->frame_ns)
		return -EINVAL;

	WRITE_ONCE(vblank->wanted, true);
	compat_vblank_arm(vblank);

	return 0;
}

static inline void compat_vblank_disable(struct drm_crtc *crtc)
{
	struct compat_vblank *vblank = crtc->dev->dev_private;

	WRITE_ONCE(vblank->wanted, false);
}

static inline bool compat_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time,
					   bool in_irq)
{
	struct compat_vblank *vblank = crtc->dev->dev_private;

	*time = vblank->frame_ns ? compat_vblank_last(vblank) : ktime_get();

	return true;
}

#define DRM_CRTC_VBLANK_TIMER_FUNCS \
	.get_vblank_timestamp = compat_vblank_timestamp, \
	.disable_vblank = compat_vblank_disable, \
	.enable_vblank = compat_vblank_enable

static inline void compat_vblank_release(struct drm_device *drm, void *timer)
{
	hrtimer_cancel(timer);
}

static inline int compat_vblank_init(struct drm_device *drm, unsigned int crtcs)
{
	struct compat_vblank *vblank = drmm_kzalloc(drm, sizeof(*vblank), GFP_KERNEL);

	if (!vblank)
		return -ENOMEM;

#ifdef LACKS_HRTIMER_SETUP
	hrtimer_init(&vblank->timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	vblank->timer.function = compat_vblank_tick;
#else
	hrtimer_setup(&vblank->timer, compat_vblank_tick, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
#endif
	drm->dev_private = vblank;

	return drm_vblank_init(drm, crtcs) ?:
	       drmm_add_action(drm, compat_vblank_release, &vblank->timer);
}

#define drm_vblank_init compat_vblank_init

static inline void drm_crtc_vblank_atomic_flush(struct drm_crtc *crtc,
						struct drm_atomic_commit *state)
{
	struct drm_crtc_state *new = drm_atomic_get_new_crtc_state(state, crtc);
	struct drm_pending_vblank_event **event = &new->event;
	bool ticking;

	if (!*event)
		return;

	ticking = !drm_crtc_vblank_get(crtc);
	scoped_guard(spinlock_irq, &crtc->dev->event_lock)
		(ticking ? drm_crtc_arm_vblank_event : drm_crtc_send_vblank_event)(crtc, *event);
	*event = NULL;
}

#endif
