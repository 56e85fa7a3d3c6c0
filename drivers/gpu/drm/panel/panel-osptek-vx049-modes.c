// SPDX-License-Identifier: GPL-2.0
/*
 * The modes that the VX049 can take on the lanes that it has.
 */

#include <linux/math64.h>
#include <linux/of.h>
#include <linux/of_graph.h>

#include "panel-osptek-vx049.h"

/* Datasheet 7.2.3. That the scaled inputs take the same porches is a guess. */
#define VX049_H_FRONT		88
#define VX049_H_SYNC		4
#define VX049_H_BACK		60
#define VX049_V_FRONT		16
#define VX049_V_SYNC		2
#define VX049_V_BACK		14

#define VX049_MIN_HZ		25
#define VX049_MAX_HZ		60
/* 7.2.3 allows 300, but 7.2.1 allows no bit longer than 3 ns. */
#define VX049_MIN_LANE_MBPS	334
#define VX049_MAX_LANE_MBPS	1000

/* In the order of the scaler's register values (9.5) */
static const struct vx049_input {
	u16 width;
	u16 height;
} vx049_inputs[] = {
	{ VX049_WIDTH, VX049_HEIGHT }, { 1440, 810 }, { 1280, 720 }, { 960, 540 },
};

/* Return the scaler's setting for a mode, or -EINVAL if there is none. */
int vx049_scaler(const struct drm_display_mode *mode)
{
	for (int i = 0; i < ARRAY_SIZE(vx049_inputs); i++)
		if (mode->hdisplay == vx049_inputs[i].width &&
		    mode->vdisplay == vx049_inputs[i].height)
			return i;

	return -EINVAL;
}

const char *vx049_refuse_mode(struct oled_dcs *oled, const struct drm_display_mode *mode,
			      bool asked)
{
	struct mipi_dsi_device *dsi = oled->dsi;
	u64 lane_kbps = div_u64(mul_u32_u32(mode->clock, dsi->dsc ? 8 : 24), dsi->lanes);
	int scaler = vx049_scaler(mode), hz = drm_mode_vrefresh(mode);

	if (scaler < 0 || mode->flags & (DRM_MODE_FLAG_INTERLACE | DRM_MODE_FLAG_DBLSCAN))
		return "the size must be 1920x1080, 1440x810, 1280x720 or 960x540, progressive";
	if (scaler && dsi->dsc)
		return "with osptek,dsc-slice-size the size must be 1920x1080";
	if (hz < VX049_MIN_HZ || hz > VX049_MAX_HZ)
		return "the refresh rate must be from 25 to 60 Hz";
	if (lane_kbps < VX049_MIN_LANE_MBPS * 1000 || lane_kbps > VX049_MAX_LANE_MBPS * 1000)
		return "each lane must carry from 334 to 1000 Mb/s";
	if (asked && lane_kbps > to_vx049(oled)->max_lane_mbps * 1000)
		return "it needs more than osptek,max-lane-mbps";

	return NULL;
}

static bool vx049_make_mode(struct vx049 *vx, const struct vx049_input *input, unsigned int hz,
			    struct drm_display_mode *mode)
{
	*mode = (struct drm_display_mode) {
		.type = DRM_MODE_TYPE_DRIVER,
		.hdisplay = input->width,
		.hsync_start = input->width + VX049_H_FRONT,
		.hsync_end = input->width + VX049_H_FRONT + VX049_H_SYNC,
		.htotal = input->width + VX049_H_FRONT + VX049_H_SYNC + VX049_H_BACK,
		.vdisplay = input->height,
		.vsync_start = input->height + VX049_V_FRONT,
		.vsync_end = input->height + VX049_V_FRONT + VX049_V_SYNC,
		.vtotal = input->height + VX049_V_FRONT + VX049_V_SYNC + VX049_V_BACK,
	};
	mode->clock = DIV_ROUND_CLOSEST(mode->htotal * mode->vtotal * hz, 1000);
	drm_mode_set_name(mode);

	return !vx049_refuse_mode(&vx->oled, mode, true);
}

static unsigned int vx049_best_hz(struct vx049 *vx, const struct vx049_input *input)
{
	struct drm_display_mode mode;

	for (unsigned int hz = VX049_MAX_HZ; hz >= VX049_MIN_HZ; hz--)
		if (vx049_make_mode(vx, input, hz, &mode))
			return hz;

	return 0;
}

/* The largest input that reaches 60 Hz, or else the fastest; NULL if none fits */
static const struct vx049_input *vx049_preferred(struct vx049 *vx)
{
	const struct vx049_input *preferred = NULL;
	unsigned int fastest = 0;

	for (int i = 0; i < ARRAY_SIZE(vx049_inputs); i++) {
		unsigned int hz = vx049_best_hz(vx, &vx049_inputs[i]);

		if (hz > fastest) {
			fastest = hz;
			preferred = &vx049_inputs[i];
		}
	}

	return preferred;
}

int vx049_get_modes(struct oled_dcs *oled, struct drm_connector *connector)
{
	struct vx049 *vx = to_vx049(oled);
	const struct vx049_input *preferred = vx049_preferred(vx);
	int count = 0;

	for (int i = 0; i < ARRAY_SIZE(vx049_inputs); i++) {
		const struct vx049_input *input = &vx049_inputs[i];
		const unsigned int rates[] = { vx049_best_hz(vx, input), 50, 30, 25 };

		for (int k = 0; k < ARRAY_SIZE(rates); k++) {
			struct drm_display_mode mode, *copy;

			if ((k && rates[k] >= rates[0]) ||
			    !vx049_make_mode(vx, input, rates[k], &mode))
				continue;
			if (!k && input == preferred)
				mode.type |= DRM_MODE_TYPE_PREFERRED;

			copy = drm_mode_duplicate(connector->dev, &mode);
			if (!copy)
				return count;
			drm_mode_probed_add(connector, copy);
			count++;
		}
	}

	return count;
}

static int vx049_count_lanes(struct device *dev)
{
	struct device_node *endpoint = NULL, *port = of_get_child_by_name(dev->of_node, "port");
	int lanes = 4;

	if (port)
		endpoint = of_graph_get_next_endpoint(dev->of_node, NULL);
	if (of_property_present(endpoint, "data-lanes"))
		lanes = of_property_count_u32_elems(endpoint, "data-lanes");
	of_node_put(endpoint);
	of_node_put(port);

	return lanes;
}

/* Set up the link from the device tree, and check that some mode fits it. */
int vx049_modes_init(struct vx049 *vx)
{
	struct mipi_dsi_device *dsi = vx->oled.dsi;
	struct device *dev = vx->oled.panel.dev;
	int ret, lanes = vx049_count_lanes(dev);
	struct device_node *timing;

	if (lanes < 2 || lanes > 4 || of_property_present(dev->of_node, "data-lanes"))
		return dev_err_probe(dev, -EINVAL,
				     "data-lanes must list 2, 3 or 4 lanes, on the panel's endpoint\n");

	dsi->lanes = lanes;
	dsi->format = MIPI_DSI_FMT_RGB888;
	dsi->mode_flags = MIPI_DSI_MODE_VIDEO | MIPI_DSI_MODE_VIDEO_BURST | MIPI_DSI_MODE_LPM |
			  MIPI_DSI_CLOCK_NON_CONTINUOUS;

	vx->max_lane_mbps = VX049_MAX_LANE_MBPS;
	ret = oled_dcs_read_u32(&vx->oled, "osptek,max-lane-mbps", VX049_MIN_LANE_MBPS,
				VX049_MAX_LANE_MBPS, &vx->max_lane_mbps);
	if (!ret && of_property_present(dev->of_node, "osptek,dsc-slice-size"))
		ret = vx049_dsc_init(vx);
	if (ret)
		return ret;

	timing = of_get_child_by_name(dev->of_node, "panel-timing");
	of_node_put(timing);
	if (!timing && !vx049_preferred(vx))
		return dev_err_probe(dev, -EINVAL,
				     "no mode puts from %u to %u Mb/s on each of %d lanes: change data-lanes or osptek,max-lane-mbps\n",
				     VX049_MIN_LANE_MBPS, vx->max_lane_mbps, lanes);

	return 0;
}
