// SPDX-License-Identifier: GPL-2.0
/*
 * A DSI host that can behave like each of several real ones. All of them
 * refuse commands while the link is down.
 */

#include <linux/of_graph.h>
#include <linux/vmalloc.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_modeset_helper.h>
#include <drm/drm_panel.h>

#include <video/mipi_display.h>

#include "emul_dsi.h"

static const struct emul_dsi_quirks emul_dsi_hosts[] = {
	{ "plain", .compresses = true },
	{ "vc4", .video_only = true, .ignores_command_mode = true, .writes_return_zero = true,
	  .reads_return_zero = true, .pll_khz = 3000000, .max_front_porch = 255 },
	{ "rp1", .video_only = true, .writes_return_zero = true, .hides_write_errors = true },
	{ "sun6i", .video_only = true, .few_packet_types = true, .drives_panel = true,
	  .loses_commands_in_video = true },
	{ "msm", .compresses = true, .down_before_unprepare = true },
	{ "rockchip", .margin_percent = 25 },
	{ "rk3588", .margin_percent = 11 },
	{ "write-only", .cannot_read = true },
};

static struct emul_dsi *to_emul_dsi(struct mipi_dsi_host *host)
{
	return container_of(host, struct emul_dsi, host);
}

static struct emul_chip *emul_dsi_chip(struct emul_dsi *dsi)
{
	return emul_chip_on_bus(dsi->host.dev->of_node, 0);
}

static bool emul_dsi_is_common_type(const struct mipi_dsi_msg *msg)
{
	return msg->type == MIPI_DSI_DCS_SHORT_WRITE ||
	       msg->type == MIPI_DSI_DCS_SHORT_WRITE_PARAM ||
	       msg->type == MIPI_DSI_GENERIC_SHORT_WRITE_2_PARAM ||
	       msg->type == MIPI_DSI_DCS_LONG_WRITE ||
	       (msg->type == MIPI_DSI_DCS_READ && msg->rx_len == 1);
}

static ssize_t emul_dsi_read(struct emul_dsi *dsi, struct emul_chip *chip,
			     const struct mipi_dsi_msg *msg)
{
	int value = chip->model->dsi_read(chip, *(const u8 *)msg->tx_buf);

	if (value < 0)
		return value;

	*(u8 *)msg->rx_buf = value;

	return !dsi->quirks->reads_return_zero;
}

static ssize_t emul_dsi_transfer(struct mipi_dsi_host *host, const struct mipi_dsi_msg *msg)
{
	struct emul_dsi *dsi = to_emul_dsi(host);
	const struct emul_dsi_quirks *quirks = dsi->quirks;
	size_t len = msg->tx_len;
	struct emul_chip *chip;
	int ret;

	guard(mutex)(&emul_lock);
	chip = emul_dsi_chip(dsi);
	if (!chip)
		return -ETIMEDOUT;

	if (!dsi->link_up) {
		emul_violate(chip, EMUL_HOST_LIMIT, "a command while the link is down");
		return -EINVAL;
	}
	if ((quirks->few_packet_types && !emul_dsi_is_common_type(msg)) ||
	    (quirks->cannot_read && msg->rx_len))
		return -EINVAL;

	if (quirks->loses_commands_in_video && dsi->streaming) {
		emul_chip_fault(chip);
		if (msg->rx_len)
			memset(msg->rx_buf, 0, msg->rx_len);
		return msg->rx_len ?: msg->tx_len;
	}

	/* A packet arrives whole or not at all, even when its host reports an error. */
	ret = emul_chip_transfer(chip, &len);
	if (msg->rx_len && !ret)
		return emul_dsi_read(dsi, chip, msg);
	if (!msg->rx_len && (!ret || chip->fail_cut % 2))
		chip->model->dsi_write(chip, msg->type, msg->tx_buf, msg->tx_len);
	if (ret)
		emul_chip_fault(chip);
	if (ret && (msg->rx_len || !quirks->hides_write_errors))
		return ret;

	return quirks->writes_return_zero ? 0 : msg->tx_len;
}

static unsigned int emul_dsi_bits_per_pixel(struct emul_dsi *dsi)
{
	return dsi->device->dsc && dsi->quirks->compresses ? 8 : 24;
}

void emul_dsi_adjust_mode(struct emul_dsi *dsi, struct drm_display_mode *mode)
{
	unsigned int divider = emul_dsi_bits_per_pixel(dsi) / dsi->device->lanes;
	unsigned int pll = dsi->quirks->pll_khz;
	int clock, slack;

	if (!pll || !mode->clock)
		return;

	clock = pll / clamp(pll / (mode->clock * divider), 1U, 255U) / divider;
	slack = mode->htotal * clock / mode->clock - mode->htotal;
	mode->clock = clock;
	mode->hsync_start += slack;
	mode->hsync_end += slack;
	mode->htotal += slack;
}

static void emul_dsi_set_link(struct emul_dsi *dsi, bool up)
{
	guard(mutex)(&emul_lock);
	dsi->link_up = up;
}

static void emul_dsi_set_stream(struct emul_dsi *dsi, const struct drm_display_mode *mode)
{
	const struct emul_dsi_quirks *quirks = dsi->quirks;
	struct emul_chip *chip;

	guard(mutex)(&emul_lock);
	chip = emul_dsi_chip(dsi);
	dsi->streaming = mode;
	if (!chip)
		return;

	chip->stream = mode ? &dsi->stream : NULL;
	if (!mode)
		return;

	dsi->stream = (struct emul_stream) {
		.video = quirks->video_only || dsi->device->mode_flags & MIPI_DSI_MODE_VIDEO,
		.compressed = emul_dsi_bits_per_pixel(dsi) == 8,
		.lanes = dsi->device->lanes,
		.lane_kbps = mode->clock * emul_dsi_bits_per_pixel(dsi) / dsi->device->lanes *
			     (100 + quirks->margin_percent) / 100,
		.width = mode->hdisplay,
		.height = mode->vdisplay,
		.hz = drm_mode_vrefresh(mode),
		.v_front = mode->vsync_start - mode->vdisplay,
		.v_sync_and_back = mode->vtotal - mode->vsync_start,
		.pixels = dsi->pixels,
	};
	if (quirks->max_front_porch && mode->hsync_start - mode->hdisplay > quirks->max_front_porch)
		emul_violate(chip, EMUL_HOST_LIMIT, "a front porch of %d wraps",
			     mode->hsync_start - mode->hdisplay);
	chip->model->stream_changed(chip);
}

/* As the bridge chain orders it */
static bool emul_dsi_link_comes_first(struct emul_dsi *dsi)
{
#ifdef LACKS_PREPARE_PREV_FIRST
	return dsi->quirks->drives_panel;
#else
	return dsi->quirks->drives_panel || dsi->panel->prepare_prev_first;
#endif
}

void emul_dsi_enable(struct emul_dsi *dsi, const struct drm_display_mode *mode)
{
	emul_dsi_set_link(dsi, emul_dsi_link_comes_first(dsi));
	drm_panel_prepare(dsi->panel);
	emul_dsi_set_link(dsi, true);

	if (!dsi->quirks->drives_panel)
		emul_dsi_set_stream(dsi, mode);
	drm_panel_enable(dsi->panel);
	if (dsi->quirks->drives_panel)
		emul_dsi_set_stream(dsi, mode);
}

void emul_dsi_disable(struct emul_dsi *dsi)
{
	drm_panel_disable(dsi->panel);
	if (!dsi->quirks->drives_panel)
		emul_dsi_set_stream(dsi, NULL);

	emul_dsi_set_link(dsi, emul_dsi_link_comes_first(dsi) &&
			  !dsi->quirks->down_before_unprepare);
	drm_panel_unprepare(dsi->panel);
	emul_dsi_set_stream(dsi, NULL);
	emul_dsi_set_link(dsi, false);
}

static struct drm_panel *emul_dsi_find_panel(struct emul_dsi *dsi, struct mipi_dsi_device *device)
{
	struct device_node *node = of_node_get(device->dev.of_node) ?:
				   of_graph_get_remote_node(dsi->host.dev->of_node, 0, -1);
	struct drm_panel *panel = of_drm_find_panel(node);

	of_node_put(node);

	return panel;
}

static int emul_dsi_attach(struct mipi_dsi_host *host, struct mipi_dsi_device *device)
{
	struct emul_dsi *dsi = to_emul_dsi(host);
	struct drm_panel *panel;
	u32 lanes = 4;
	int ret;

	of_property_read_u32(host->dev->of_node, "lanes", &lanes);
	if (dsi->device || device->lanes > lanes || device->format != MIPI_DSI_FMT_RGB888)
		return -EINVAL;
	if (dsi->quirks->ignores_command_mode && !(device->mode_flags & MIPI_DSI_MODE_VIDEO))
		return 0;

	panel = emul_dsi_find_panel(dsi, device);
	if (IS_ERR(panel))
		return PTR_ERR(panel);

	dsi->panel = panel;
	dsi->device = device;
	ret = emul_kms_create(dsi);
	if (ret) {
		drm_panel_put(panel);
		dsi->device = NULL;
	}

	return ret;
}

static int emul_dsi_detach(struct mipi_dsi_host *host, struct mipi_dsi_device *device)
{
	struct emul_dsi *dsi = to_emul_dsi(host);

	if (dsi->device != device)
		return 0;

	emul_kms_destroy(dsi);
	drm_panel_put(dsi->panel);
	dsi->device = NULL;

	return 0;
}

static const struct mipi_dsi_host_ops emul_dsi_ops = {
	.attach = emul_dsi_attach,
	.detach = emul_dsi_detach,
	.transfer = emul_dsi_transfer,
};

static void emul_dsi_free_pixels(void *pixels)
{
	vfree(pixels);
}

/* The card goes first, because the DSI core takes every child of a host for its own. */
static void emul_dsi_unregister(void *host)
{
	if (to_emul_dsi(host)->device)
		emul_dsi_detach(host, to_emul_dsi(host)->device);
	mipi_dsi_host_unregister(host);
}

static int emul_dsi_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct emul_dsi *dsi = devm_kzalloc(dev, sizeof(*dsi), GFP_KERNEL);
	const char *name = "plain";

	if (!dsi)
		return -ENOMEM;

	of_property_read_string(dev->of_node, "behaves-like", &name);
	for (int i = 0; i < ARRAY_SIZE(emul_dsi_hosts); i++)
		if (!strcmp(name, emul_dsi_hosts[i].name))
			dsi->quirks = &emul_dsi_hosts[i];
	if (!dsi->quirks)
		return dev_err_probe(dev, -EINVAL, "no host behaves like %s\n", name);

	dsi->pixels = vzalloc(EMUL_DSI_MAX_WIDTH * EMUL_DSI_MAX_HEIGHT * sizeof(u32));
	if (!dsi->pixels)
		return -ENOMEM;

	platform_set_drvdata(pdev, dsi);
	dsi->host.dev = dev;
	dsi->host.ops = &emul_dsi_ops;

	return devm_add_action_or_reset(dev, emul_dsi_free_pixels, dsi->pixels) ?:
	       mipi_dsi_host_register(&dsi->host) ?:
	       devm_add_action_or_reset(dev, emul_dsi_unregister, &dsi->host);
}

static struct drm_device *emul_dsi_drm(struct device *dev)
{
	return ((struct emul_dsi *)dev_get_drvdata(dev))->drm;
}

static void emul_dsi_shutdown(struct platform_device *pdev)
{
	if (emul_dsi_drm(&pdev->dev))
		drm_atomic_helper_shutdown(emul_dsi_drm(&pdev->dev));
}

static int emul_dsi_suspend(struct device *dev)
{
	return drm_mode_config_helper_suspend(emul_dsi_drm(dev));
}

static int emul_dsi_resume(struct device *dev)
{
	return drm_mode_config_helper_resume(emul_dsi_drm(dev));
}

static DEFINE_SIMPLE_DEV_PM_OPS(emul_dsi_pm_ops, emul_dsi_suspend, emul_dsi_resume);

EMUL_DRIVER(dsi, .driver.pm = pm_sleep_ptr(&emul_dsi_pm_ops), .shutdown = emul_dsi_shutdown);
