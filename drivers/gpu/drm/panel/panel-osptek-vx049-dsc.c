// SPDX-License-Identifier: GPL-2.0
/*
 * Display Stream Compression at 3:1. The datasheet says that the VX049 has a
 * decoder, and no more: version 1.1 and its rate control are guesses.
 */

#include <linux/of.h>

#include <drm/display/drm_dsc_helper.h>

#include "panel-osptek-vx049.h"

#define VX049_DSC_MAX_SLICES		4
#define VX049_DSC_MIN_SLICE_HEIGHT	8
/* In sixteenths */
#define VX049_DSC_BITS_PER_PIXEL	(8 << 4)

int vx049_dsc_init(struct vx049 *vx)
{
	struct device *dev = vx->oled.panel.dev;
	struct drm_dsc_config *dsc = &vx->dsc;
	u32 size[2];
	int ret;

	ret = of_property_read_variable_u32_array(dev->of_node, "osptek,dsc-slice-size",
						  size, 2, 2);
	if (ret < 0 ||
	    size[0] < VX049_WIDTH / VX049_DSC_MAX_SLICES || VX049_WIDTH % size[0] ||
	    size[1] < VX049_DSC_MIN_SLICE_HEIGHT || VX049_HEIGHT % size[1])
		return dev_err_probe(dev, -EINVAL,
				     "osptek,dsc-slice-size must be a width of 480, 640, 960 or 1920, and a height from 8 that divides 1080\n");

	*dsc = (struct drm_dsc_config) {
		.dsc_version_major = 1,
		.dsc_version_minor = 1,
		.pic_width = VX049_WIDTH,
		.pic_height = VX049_HEIGHT,
		.slice_width = size[0],
		.slice_height = size[1],
		.slice_count = VX049_WIDTH / size[0],
		.bits_per_component = 8,
		.bits_per_pixel = VX049_DSC_BITS_PER_PIXEL,
		.line_buf_depth = 9,
		.convert_rgb = true,
		.block_pred_enable = true,
	};

	drm_dsc_set_const_params(dsc);
	drm_dsc_set_rc_buf_thresh(dsc);
	ret = drm_dsc_setup_rc_params(dsc, DRM_DSC_1_1_PRE_SCR);
	if (!ret) {
		dsc->initial_scale_value = drm_dsc_initial_scale_value(dsc);
		ret = drm_dsc_compute_rc_parameters(dsc);
	}
	if (ret)
		return dev_err_probe(dev, ret, "osptek,dsc-slice-size has no rate control\n");

	vx->oled.dsi->dsc = dsc;

	return 0;
}

/* These are packets of the link, not commands, so they take it even when IM0 is high. */
int vx049_dsc_start(struct vx049 *vx)
{
	struct drm_dsc_picture_parameter_set pps;
	int ret;

	drm_dsc_pps_payload_pack(&pps, &vx->dsc);
	ret = mipi_dsi_picture_parameter_set(vx->oled.dsi, &pps);

	return ret ?: mipi_dsi_compression_mode(vx->oled.dsi, true);
}
