// SPDX-License-Identifier: GPL-2.0
/*
 * Settings that KMS has no property for.
 * See Documentation/ABI/testing/sysfs-driver-panel-oled-dcs.
 */

#include <linux/cleanup.h>
#include <linux/export.h>
#include <linux/sysfs.h>

#include "panel-oled-dcs.h"

#define OLED_DCS_MAX_SECS	86400

static int oled_dcs_store(struct oled_dcs *oled, const char *buf, unsigned int max,
			  unsigned int *setting, void (*apply)(struct oled_dcs *oled))
{
	unsigned int value;
	int ret = kstrtouint(buf, 10, &value);

	if (ret || value > max)
		return ret ?: -ERANGE;

	guard(mutex)(&oled->lock);
	WRITE_ONCE(*setting, value);
	apply(oled);

	return 0;
}

static void oled_dcs_apply_idle(struct oled_dcs *oled)
{
	oled_dcs_sync(oled, OLED_DCS_STALE_IDLE);
}

static ssize_t idle_mode_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct oled_dcs *oled = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(oled->idle));
}

static ssize_t idle_mode_store(struct device *dev, struct device_attribute *attr,
			       const char *buf, size_t count)
{
	struct oled_dcs *oled = dev_get_drvdata(dev);

	return oled_dcs_store(oled, buf, 1, &oled->idle, oled_dcs_apply_idle) ?: (ssize_t)count;
}
static DEVICE_ATTR_RW(idle_mode);

static ssize_t refresh_secs_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct oled_dcs *oled = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(oled->refresh_secs));
}

static ssize_t refresh_secs_store(struct device *dev, struct device_attribute *attr,
				  const char *buf, size_t count)
{
	struct oled_dcs *oled = dev_get_drvdata(dev);

	return oled_dcs_store(oled, buf, OLED_DCS_MAX_SECS, &oled->refresh_secs,
			      oled_dcs_schedule_refresh) ?: (ssize_t)count;
}
static DEVICE_ATTR_RW(refresh_secs);

static ssize_t pixel_shift_secs_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct oled_dcs *oled = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(oled->shift_secs));
}

static ssize_t pixel_shift_secs_store(struct device *dev, struct device_attribute *attr,
				      const char *buf, size_t count)
{
	struct oled_dcs *oled = dev_get_drvdata(dev);

	return oled_dcs_store(oled, buf, OLED_DCS_MAX_SECS, &oled->shift_secs,
			      oled_dcs_schedule_shift) ?: (ssize_t)count;
}
static DEVICE_ATTR_RW(pixel_shift_secs);

static struct attribute *oled_dcs_attrs[] = {
	&dev_attr_idle_mode.attr,
	&dev_attr_refresh_secs.attr,
	&dev_attr_pixel_shift_secs.attr,
	NULL
};

static umode_t oled_dcs_attr_is_visible(struct kobject *kobj, struct attribute *attr, int index)
{
	struct oled_dcs *oled = dev_get_drvdata(kobj_to_dev(kobj));

	if ((attr == &dev_attr_refresh_secs.attr && !oled->desc->dropped_out) ||
	    (attr == &dev_attr_pixel_shift_secs.attr && !oled->desc->set_shift))
		return 0;

	return attr->mode;
}

static const struct attribute_group oled_dcs_group = {
	.attrs = oled_dcs_attrs,
	.is_visible = oled_dcs_attr_is_visible,
};

const struct attribute_group *oled_dcs_groups[] = { &oled_dcs_group, NULL };
EXPORT_SYMBOL_GPL(oled_dcs_groups);
