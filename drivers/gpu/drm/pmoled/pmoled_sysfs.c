// SPDX-License-Identifier: GPL-2.0
/*
 * Settings that KMS has no property for.
 * See Documentation/ABI/testing/sysfs-driver-pmoled.
 */

#include <linux/cleanup.h>
#include <linux/export.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "pmoled.h"

#define PMOLED_MAX_SECS	86400

static const char *const pmoled_dither_names[] = { "none", "ordered" };

static ssize_t pmoled_store_period(struct pmoled *oled, const char *buf, size_t count,
				   unsigned int *period, void (*schedule)(struct pmoled *oled))
{
	unsigned int secs;
	int ret;

	ret = kstrtouint(buf, 10, &secs);
	if (ret)
		return ret;
	if (secs > PMOLED_MAX_SECS)
		return -ERANGE;

	guard(mutex)(&oled->lock);
	WRITE_ONCE(*period, secs);
	schedule(oled);

	return count;
}

static ssize_t refresh_secs_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pmoled *oled = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(oled->refresh_secs));
}

static ssize_t refresh_secs_store(struct device *dev, struct device_attribute *attr,
				  const char *buf, size_t count)
{
	struct pmoled *oled = dev_get_drvdata(dev);

	return pmoled_store_period(oled, buf, count, &oled->refresh_secs, pmoled_schedule_refresh);
}
static DEVICE_ATTR_RW(refresh_secs);

static ssize_t pixel_shift_secs_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pmoled *oled = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(oled->shift_secs));
}

static ssize_t pixel_shift_secs_store(struct device *dev, struct device_attribute *attr,
				      const char *buf, size_t count)
{
	struct pmoled *oled = dev_get_drvdata(dev);

	return pmoled_store_period(oled, buf, count, &oled->shift_secs, pmoled_schedule_shift);
}
static DEVICE_ATTR_RW(pixel_shift_secs);

static ssize_t dither_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pmoled *oled = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%s\n", pmoled_dither_names[READ_ONCE(oled->mapping.dither)]);
}

static ssize_t dither_store(struct device *dev, struct device_attribute *attr,
			    const char *buf, size_t count)
{
	int dither = sysfs_match_string(pmoled_dither_names, buf);
	struct pmoled *oled = dev_get_drvdata(dev);

	if (dither < 0)
		return dither;

	guard(mutex)(&oled->lock);
	WRITE_ONCE(oled->mapping.dither, dither);
	pmoled_frame_changed(oled, NULL);
	pmoled_sync(oled);

	return count;
}
static DEVICE_ATTR_RW(dither);

static struct attribute *pmoled_attrs[] = {
	&dev_attr_refresh_secs.attr,
	&dev_attr_pixel_shift_secs.attr,
	&dev_attr_dither.attr,
	NULL
};

static umode_t pmoled_attr_is_visible(struct kobject *kobj, struct attribute *attr, int index)
{
	struct pmoled *oled = dev_get_drvdata(kobj_to_dev(kobj));

	if (attr == &dev_attr_dither.attr && oled->chip->cell != PMOLED_CELL_PAGE)
		return 0;

	return attr->mode;
}

static const struct attribute_group pmoled_group = {
	.attrs = pmoled_attrs,
	.is_visible = pmoled_attr_is_visible,
};

const struct attribute_group *pmoled_groups[] = { &pmoled_group, NULL };
EXPORT_SYMBOL_GPL(pmoled_groups);
