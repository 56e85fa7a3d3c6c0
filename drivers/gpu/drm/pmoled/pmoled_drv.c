// SPDX-License-Identifier: GPL-2.0
/*
 * DRM driver for passive-matrix OLED modules: the life of the device.
 */

#include <linux/cleanup.h>
#include <linux/module.h>
#include <linux/pm.h>

#include <drm/clients/drm_client_setup.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_client.h>
#include <drm/drm_drv.h>
#include <drm/drm_fb_helper.h>
#include <drm/drm_fbdev_shmem.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_gem_shmem_helper.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper.h>

#include "pmoled.h"

static bool pmoled_fbdev_rgb565;
module_param_named(fbdev_rgb565, pmoled_fbdev_rgb565, bool, 0644);
MODULE_PARM_DESC(fbdev_rgb565, "Give single-colour panels an RGB565 fbdev, as colour ones have");

DEFINE_DRM_GEM_FOPS(pmoled_fops);

static const struct drm_driver pmoled_drm_driver = {
	.driver_features = DRIVER_ATOMIC | DRIVER_GEM | DRIVER_MODESET,
	.fops = &pmoled_fops,
	DRM_GEM_SHMEM_DRIVER_OPS,
	DRM_FBDEV_SHMEM_DRIVER_OPS,
	.name = "pmoled",
	.desc = "Passive-matrix OLED",
	.major = 1,
};

/* This lights the panel, which takes too long to do in probe. */
static void pmoled_fbdev_work(struct work_struct *work)
{
	struct pmoled *oled = container_of(work, struct pmoled, fbdev_work);
	struct drm_device *drm = &oled->drm;

	drm_client_setup_with_fourcc(drm, oled->picture.color || pmoled_fbdev_rgb565 ?
					  DRM_FORMAT_RGB565 : DRM_FORMAT_XRGB8888);

	/* Only fbcon would set a mode, and it is often on another display. */
	if (drm->fb_helper && drm->fb_helper->fb)
		drm_client_modeset_commit(&drm->fb_helper->client);
}

static void pmoled_stop(struct pmoled *oled)
{
	/* An open fbdev waits for vblank under this lock, and DRM warns if none comes. */
	scoped_guard(mutex, &oled->drm.master_mutex)
		drm_atomic_helper_shutdown(&oled->drm);
	pmoled_halt(oled);
}

static void pmoled_unregister(void *data)
{
	struct pmoled *oled = data;

	cancel_work_sync(&oled->fbdev_work);
	drm_dev_unplug(&oled->drm);
	pmoled_stop(oled);
}

/**
 * devm_pmoled_probe - drive the panel that a device tree node describes
 * @dev: the panel's device, whose driver data this takes
 * @bus: the way to its controller, valid for as long as @dev is bound
 *
 * Return: 0 or a negative error.
 */
int devm_pmoled_probe(struct device *dev, struct pmoled_bus *bus)
{
	struct pmoled *oled;
	int ret;

	oled = devm_drm_dev_alloc(dev, &pmoled_drm_driver, struct pmoled, drm);
	if (IS_ERR(oled))
		return PTR_ERR(oled);

	dev_set_drvdata(dev, oled);
	oled->bus = bus;
	INIT_WORK(&oled->fbdev_work, pmoled_fbdev_work);
	pmoled_sync_init(oled);
	pmoled_upkeep_init(oled);

	ret = drmm_mutex_init(&oled->drm, &oled->lock);
	if (ret)
		return ret;

	ret = pmoled_of_parse(oled);
	if (ret)
		return ret;

	ret = pmoled_frame_init(oled) ?: pmoled_kms_init(oled) ?: pmoled_backlight_init(oled) ?:
	      drm_dev_register(&oled->drm, 0);
	if (ret)
		return dev_err_probe(dev, ret, "cannot register the display\n");

	queue_work(system_dfl_wq, &oled->fbdev_work);

	return devm_add_action_or_reset(dev, pmoled_unregister, oled) ?: pmoled_debugfs_init(oled);
}
EXPORT_SYMBOL_GPL(devm_pmoled_probe);

/**
 * pmoled_shutdown - power a panel down before the system goes
 * @dev: the panel's device
 */
void pmoled_shutdown(struct device *dev)
{
	struct pmoled *oled = dev_get_drvdata(dev);

	cancel_work_sync(&oled->fbdev_work);
	pmoled_stop(oled);
}
EXPORT_SYMBOL_GPL(pmoled_shutdown);

static int pmoled_suspend(struct device *dev)
{
	struct pmoled *oled = dev_get_drvdata(dev);
	int ret;

	flush_work(&oled->fbdev_work);

	ret = drm_mode_config_helper_suspend(&oled->drm);
	if (!ret)
		pmoled_halt(oled);

	return ret;
}

static int pmoled_resume(struct device *dev)
{
	struct pmoled *oled = dev_get_drvdata(dev);

	scoped_guard(mutex, &oled->lock)
		oled->halted = false;

	return drm_mode_config_helper_resume(&oled->drm);
}

EXPORT_GPL_SIMPLE_DEV_PM_OPS(pmoled_pm_ops, pmoled_suspend, pmoled_resume);

MODULE_DESCRIPTION("DRM driver for passive-matrix OLED modules");
MODULE_LICENSE("GPL");
