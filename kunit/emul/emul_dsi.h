/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A DSI host, and the small display controller in front of it.
 */

#ifndef __EMUL_DSI_H__
#define __EMUL_DSI_H__

#include <drm/drm_mipi_dsi.h>
#include <drm/drm_modes.h>

#include "emul.h"

/* How one of the kernel's DSI host drivers behaves; the node's "behaves-like" names it. */
struct emul_dsi_quirks {
	const char *name;
	bool video_only;
	/* It attaches a command-mode panel, and then never binds. */
	bool ignores_command_mode;
	bool compresses;
	bool writes_return_zero;
	bool hides_write_errors;
	bool reads_return_zero;
	bool cannot_read;
	bool few_packet_types;
	/* It calls the panel itself: all before video starts, and all before it stops. */
	bool drives_panel;
	bool loses_commands_in_video;
	bool down_before_unprepare;
	/* The lane rate is this divided by a whole number, and the front porch takes the slack. */
	unsigned int pll_khz;
	unsigned int max_front_porch;
	unsigned int margin_percent;
};

struct emul_dsi {
	struct mipi_dsi_host host;
	const struct emul_dsi_quirks *quirks;
	struct mipi_dsi_device *device;
	struct drm_panel *panel;
	struct drm_device *drm;
	struct emul_stream stream;
	u32 *pixels;
	bool link_up;
	bool streaming;
};

#define EMUL_DSI_MAX_WIDTH	1920
#define EMUL_DSI_MAX_HEIGHT	1080

/* emul_dsi.c */
void emul_dsi_adjust_mode(struct emul_dsi *dsi, struct drm_display_mode *mode);
void emul_dsi_enable(struct emul_dsi *dsi, const struct drm_display_mode *mode);
void emul_dsi_disable(struct emul_dsi *dsi);

/* emul_kms.c */
int emul_kms_create(struct emul_dsi *dsi);
void emul_kms_destroy(struct emul_dsi *dsi);

#endif
