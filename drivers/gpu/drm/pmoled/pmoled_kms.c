// SPDX-License-Identifier: GPL-2.0
/*
 * The plane, CRTC, encoder and connector.
 */

#include <linux/cleanup.h>
#include <linux/dma-direction.h>

#include <drm/drm_atomic.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_blend.h>
#include <drm/drm_damage_helper.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_print.h>
#include <drm/drm_probe_helper.h>
#include <drm/drm_vblank.h>
#include <drm/drm_vblank_helper.h>

#include "pmoled.h"

#define PMOLED_MAX_FB_SIZE	4096
#define PMOLED_REFRESH_HZ	60
/* Long enough to keep the beat between flips; DRM's 5 s would tick for a cursor. */
#define PMOLED_VBLANK_OFF_MS	40

static const u32 pmoled_formats[] = {
	DRM_FORMAT_XRGB8888,
	DRM_FORMAT_ARGB8888,
	DRM_FORMAT_XBGR8888,
	DRM_FORMAT_RGB565,
	DRM_FORMAT_R8,
	DRM_FORMAT_R1,
};

/* How many of those each kind of glass offers */
static const unsigned int pmoled_format_count[] = {
	[PMOLED_CELL_RGB565] = 4,
	[PMOLED_CELL_GREY] = 5,
	[PMOLED_CELL_PAGE] = 6,
};

static const u64 pmoled_modifiers[] = {
	DRM_FORMAT_MOD_LINEAR,
	DRM_FORMAT_MOD_INVALID
};

static int pmoled_plane_atomic_check(struct drm_plane *plane, struct drm_atomic_commit *state)
{
	struct drm_plane_state *new = drm_atomic_get_new_plane_state(state, plane);
	struct drm_crtc_state *crtc_state = NULL;

	if (new->crtc)
		crtc_state = drm_atomic_get_new_crtc_state(state, new->crtc);

	return drm_atomic_helper_check_plane_state(new, crtc_state, DRM_PLANE_NO_SCALING,
						   DRM_PLANE_NO_SCALING, false, false);
}

static void pmoled_plane_atomic_disable(struct drm_plane *plane, struct drm_atomic_commit *state)
{
	struct pmoled *oled = to_pmoled(plane->dev);

	guard(mutex)(&oled->lock);
	memset(oled->picture.pixels, 0, pmoled_picture_size(&oled->picture));
	pmoled_sync_frame(oled, NULL);
}

static void pmoled_plane_atomic_update(struct drm_plane *plane, struct drm_atomic_commit *state)
{
	struct drm_plane_state *old = drm_atomic_get_old_plane_state(state, plane);
	struct drm_plane_state *new = drm_atomic_get_new_plane_state(state, plane);
	struct pmoled *oled = to_pmoled(plane->dev);
	struct pmoled_source source;
	struct drm_rect damage;
	int ret;

	if (!new->visible) {
		pmoled_plane_atomic_disable(plane, state);
		return;
	}

	source.map = to_drm_shadow_plane_state(new)->data[0];
	source.format = new->fb->format->format;
	source.pitch = new->fb->pitches[0];
	source.rotation = new->rotation;
	drm_rect_fp_to_int(&source.rect, &new->src);

	/* Damage is in the buffer's axes, and says nothing of a turn or a first frame. */
	if (!old->visible || old->rotation != new->rotation)
		damage = source.rect;
	else if (!drm_atomic_helper_damage_merged(old, new, &damage) ||
		 !drm_rect_intersect(&damage, &source.rect))
		return;

	ret = drm_gem_fb_begin_cpu_access(new->fb, DMA_FROM_DEVICE);
	if (ret) {
		drm_err_ratelimited(plane->dev, "cannot read the buffer: %pe\n", ERR_PTR(ret));
		return;
	}

	scoped_guard(mutex, &oled->lock) {
		damage = pmoled_convert(&oled->picture, &source, &damage);
		pmoled_sync_frame(oled, &damage);
	}

	drm_gem_fb_end_cpu_access(new->fb, DMA_FROM_DEVICE);
}

static const struct drm_plane_helper_funcs pmoled_plane_helper_funcs = {
	DRM_GEM_SHADOW_PLANE_HELPER_FUNCS,
	.atomic_check = pmoled_plane_atomic_check,
	.atomic_update = pmoled_plane_atomic_update,
	.atomic_disable = pmoled_plane_atomic_disable,
};

static const struct drm_plane_funcs pmoled_plane_funcs = {
	.update_plane = drm_atomic_helper_update_plane,
	.disable_plane = drm_atomic_helper_disable_plane,
	.destroy = drm_plane_cleanup,
	DRM_GEM_SHADOW_PLANE_FUNCS,
};

/* The timings count as well as the size, because they set the rate of vblank. */
static enum drm_mode_status pmoled_crtc_mode_valid(struct drm_crtc *crtc,
						   const struct drm_display_mode *mode)
{
	return drm_mode_match(mode, &to_pmoled(crtc->dev)->mode,
			      DRM_MODE_MATCH_TIMINGS | DRM_MODE_MATCH_CLOCK |
			      DRM_MODE_MATCH_FLAGS) ? MODE_OK : MODE_PANEL;
}

static void pmoled_crtc_atomic_flush(struct drm_crtc *crtc, struct drm_atomic_commit *state)
{
	struct drm_crtc_state *new = drm_atomic_get_new_crtc_state(state, crtc);

	/* The first frame is not on the glass until the CRTC has been enabled. */
	if (!new->active || !drm_atomic_crtc_needs_modeset(new))
		drm_crtc_vblank_atomic_flush(crtc, state);
}

static void pmoled_crtc_atomic_enable(struct drm_crtc *crtc, struct drm_atomic_commit *state)
{
	const struct drm_vblank_crtc_config config = { .offdelay_ms = PMOLED_VBLANK_OFF_MS };

	pmoled_set_active(to_pmoled(crtc->dev), true);
	drm_crtc_vblank_on_config(crtc, &config);
	drm_crtc_vblank_atomic_flush(crtc, state);
}

static void pmoled_crtc_atomic_disable(struct drm_crtc *crtc, struct drm_atomic_commit *state)
{
	drm_crtc_vblank_off(crtc);
	pmoled_set_active(to_pmoled(crtc->dev), false);
}

static const struct drm_crtc_helper_funcs pmoled_crtc_helper_funcs = {
	.mode_valid = pmoled_crtc_mode_valid,
	.atomic_flush = pmoled_crtc_atomic_flush,
	.atomic_enable = pmoled_crtc_atomic_enable,
	.atomic_disable = pmoled_crtc_atomic_disable,
};

static const struct drm_crtc_funcs pmoled_crtc_funcs = {
	.reset = drm_atomic_helper_crtc_reset,
	.destroy = drm_crtc_cleanup,
	.set_config = drm_atomic_helper_set_config,
	.page_flip = drm_atomic_helper_page_flip,
	.atomic_duplicate_state = drm_atomic_helper_crtc_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_crtc_destroy_state,
	DRM_CRTC_VBLANK_TIMER_FUNCS,
};

static int pmoled_connector_get_modes(struct drm_connector *connector)
{
	return drm_connector_helper_get_modes_fixed(connector, &to_pmoled(connector->dev)->mode);
}

static const struct drm_connector_helper_funcs pmoled_connector_helper_funcs = {
	.get_modes = pmoled_connector_get_modes,
};

static const struct drm_connector_funcs pmoled_connector_funcs = {
	.reset = drm_atomic_helper_connector_reset,
	.fill_modes = drm_helper_probe_single_connector_modes,
	.atomic_duplicate_state = drm_atomic_helper_connector_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_connector_destroy_state,
};

static const struct drm_mode_config_funcs pmoled_mode_config_funcs = {
	.fb_create = drm_gem_fb_create_with_dirty,
	.atomic_check = drm_atomic_helper_check,
	.atomic_commit = drm_atomic_helper_commit,
};

static void pmoled_mode_init(struct pmoled *oled)
{
	const struct pmoled_glass *glass = oled->glass;
	bool turned = drm_rotation_90_or_270(oled->picture.rotation);
	struct drm_display_mode *mode = &oled->mode;

	*mode = (struct drm_display_mode) {
		DRM_MODE_INIT(PMOLED_REFRESH_HZ,
			      turned ? glass->height : glass->width,
			      turned ? glass->width : glass->height,
			      turned ? glass->height_mm : glass->width_mm,
			      turned ? glass->width_mm : glass->height_mm)
	};

	/* The clock is in whole kHz, which at 60 Hz takes a multiple of 50 pixels. */
	mode->htotal = roundup(mode->htotal, 10);
	mode->vtotal = roundup(mode->vtotal, 5);
	mode->clock = PMOLED_REFRESH_HZ * mode->htotal * mode->vtotal / 1000;
}

static int pmoled_plane_init(struct pmoled *oled)
{
	struct drm_plane *plane = &oled->plane;
	int ret;

	ret = drm_universal_plane_init(&oled->drm, plane, 0, &pmoled_plane_funcs, pmoled_formats,
				       pmoled_format_count[oled->chip->cell], pmoled_modifiers,
				       DRM_PLANE_TYPE_PRIMARY, NULL);
	if (ret)
		return ret;

	drm_plane_helper_add(plane, &pmoled_plane_helper_funcs);
	drm_plane_enable_fb_damage_clips(plane);

	return drm_plane_create_blend_mode_property(plane, BIT(DRM_MODE_BLEND_PREMULTI)) ?:
	       drm_plane_create_rotation_property(plane, DRM_MODE_ROTATE_0,
						  DRM_MODE_ROTATE_MASK | DRM_MODE_REFLECT_MASK);
}

static int pmoled_output_init(struct pmoled *oled)
{
	struct drm_device *drm = &oled->drm;
	int ret;

	ret = drm_crtc_init_with_planes(drm, &oled->crtc, &oled->plane, NULL, &pmoled_crtc_funcs,
					NULL);
	if (ret)
		return ret;
	drm_crtc_helper_add(&oled->crtc, &pmoled_crtc_helper_funcs);

	ret = drmm_encoder_init(drm, &oled->encoder, NULL, DRM_MODE_ENCODER_NONE, NULL);
	if (ret)
		return ret;
	oled->encoder.possible_crtcs = drm_crtc_mask(&oled->crtc);

	ret = drmm_connector_init(drm, &oled->connector, &pmoled_connector_funcs,
				  oled->bus->type == PMOLED_BUS_SPI ? DRM_MODE_CONNECTOR_SPI :
								      DRM_MODE_CONNECTOR_Unknown,
				  NULL);
	if (ret)
		return ret;
	drm_connector_helper_add(&oled->connector, &pmoled_connector_helper_funcs);

	return drm_connector_attach_encoder(&oled->connector, &oled->encoder);
}

/**
 * pmoled_kms_init - create the panel's mode and its KMS objects
 * @oled: the panel, with its device tree parsed
 *
 * Return: 0 or a negative error.
 */
int pmoled_kms_init(struct pmoled *oled)
{
	struct drm_device *drm = &oled->drm;
	struct drm_mode_config *config = &drm->mode_config;
	int ret;

	ret = drmm_mode_config_init(drm);
	if (ret)
		return ret;

	pmoled_mode_init(oled);
	config->min_width = min(oled->glass->width, oled->glass->height);
	config->min_height = config->min_width;
	config->max_width = PMOLED_MAX_FB_SIZE;
	config->max_height = PMOLED_MAX_FB_SIZE;
	config->preferred_depth = 24;
	config->funcs = &pmoled_mode_config_funcs;

	ret = pmoled_plane_init(oled) ?: pmoled_output_init(oled) ?: drm_vblank_init(drm, 1);
	if (ret)
		return ret;

	drm_mode_config_reset(drm);

	return 0;
}
