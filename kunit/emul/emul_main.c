// SPDX-License-Identifier: GPL-2.0
/*
 * The emulators' module, and the debugfs files that plug hardware in and out.
 * Stock kernels have no overlays, so one tree holds every rig, unpopulated.
 */

#include <linux/module.h>
#include <linux/of_platform.h>
#include <linux/slab.h>

#include "emul.h"

DEFINE_MUTEX(emul_lock); /* for all emulated state */
LIST_HEAD(emul_chips);
struct dentry *emul_debugfs;

static int emul_plug(const char *path)
{
	struct device_node *node = of_find_node_by_path(path);
	struct platform_device *pdev = node ? of_platform_device_create(node, NULL, NULL) : NULL;

	of_node_put(node);

	return pdev ? 0 : -ENODEV;
}

static int emul_unplug(const char *path)
{
	struct device_node *node = of_find_node_by_path(path);
	struct platform_device *pdev = node ? of_find_device_by_node(node) : NULL;

	of_node_put(node);
	if (!pdev)
		return -ENODEV;

	of_platform_device_destroy(&pdev->dev, NULL);
	put_device(&pdev->dev);

	return 0;
}

/* "+path" makes a device of a node, and "-path" removes it. */
static ssize_t emul_plug_write(struct file *file, const char __user *text, size_t count,
			       loff_t *pos)
{
	char *line = memdup_user_nul(text, count);
	int ret;

	if (IS_ERR(line))
		return PTR_ERR(line);

	ret = *line == '+' ? emul_plug(line + 1) : *line == '-' ? emul_unplug(line + 1) : -EINVAL;
	kfree(line);

	return ret ?: (ssize_t)count;
}

static const struct file_operations emul_plug_fops = { .write = emul_plug_write };

/* A compiled overlay is applied; a single byte removes it again. */
static ssize_t emul_overlay_write(struct file *file, const char __user *data, size_t count,
				  loff_t *pos)
{
	int ret = -EOPNOTSUPP;
#if IS_ENABLED(CONFIG_OF_OVERLAY) && IS_ENABLED(CONFIG_UML)
	void *blob = memdup_user(data, count);
	static int id;

	if (IS_ERR(blob))
		return PTR_ERR(blob);

	ret = count == 1 ? of_overlay_remove(&id) : of_overlay_fdt_apply(blob, count, &id, NULL);
	kfree(blob);
#endif
	return ret ?: (ssize_t)count;
}

static const struct file_operations emul_overlay_fops = { .write = emul_overlay_write };

static int emul_rules_show(struct seq_file *m, void *unused)
{
	for (int i = 0; i < EMUL_RULES; i++)
		seq_printf(m, "%s\n", emul_rule_names[i]);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(emul_rules);

static struct platform_driver *const emul_drivers[] = {
	&emul_gpio_driver, &emul_supply_driver, &emul_sensor_driver, &emul_chip_driver,
	&emul_spi_driver, &emul_i2c_driver, &emul_dsi_driver,
};

/* There is no exit: the kernel cannot take back an emulated memory region. */
static int __init emul_init(void)
{
	emul_debugfs = debugfs_create_dir("emul", NULL);
	debugfs_create_file("plug", 0200, emul_debugfs, NULL, &emul_plug_fops);
	debugfs_create_file("overlay", 0200, emul_debugfs, NULL, &emul_overlay_fops);
	debugfs_create_file("rules", 0400, emul_debugfs, NULL, &emul_rules_fops);
	debugfs_create_u32("supply_calls", 0600, emul_debugfs, &emul_supply_calls);
	debugfs_create_u32("supply_fail_at", 0600, emul_debugfs, &emul_supply_fail_at);
	debugfs_create_u32("millicelsius", 0600, emul_debugfs, &emul_millicelsius);

	return emul_window_init() ?:
	       platform_register_drivers(emul_drivers, ARRAY_SIZE(emul_drivers));
}
module_init(emul_init);

MODULE_DESCRIPTION("Emulated buses and OLED modules, for testing oled-drm");
MODULE_LICENSE("GPL");
