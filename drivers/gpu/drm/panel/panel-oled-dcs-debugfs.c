// SPDX-License-Identifier: GPL-2.0
/*
 * Counters, test patterns and raw commands, in debugfs under oled-<device>.
 */

#include <linux/cleanup.h>
#include <linux/debugfs.h>
#include <linux/seq_file.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/string_choices.h>

#include "panel-oled-dcs.h"

static int oled_dcs_stats_show(struct seq_file *m, void *unused)
{
	struct oled_dcs *oled = m->private;

	guard(mutex)(&oled->lock);
	seq_printf(m, "power: %s\nbytes: %llu\ntransfers: %llu\nerrors: %llu\nrestarts: %llu\n",
		   oled->failures ? "failing" : str_on_off(oled->awake),
		   oled->bytes, oled->transfers, oled->errors, oled->restarts);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(oled_dcs_stats);

static int oled_dcs_pattern_show(struct seq_file *m, void *unused)
{
	struct oled_dcs *oled = m->private;
	unsigned int chosen = READ_ONCE(oled->pattern);

	for (unsigned int i = 0; i < oled->desc->pattern_count; i++)
		seq_printf(m, i == chosen ? "[%s]\n" : "%s\n", oled->desc->patterns[i]);

	return 0;
}

static ssize_t oled_dcs_pattern_write(struct file *file, const char __user *text, size_t count,
				      loff_t *pos)
{
	struct oled_dcs *oled = file_inode(file)->i_private;
	char name[32] = "";
	int pattern;

	if (count >= sizeof(name))
		return -EINVAL;
	if (copy_from_user(name, text, count))
		return -EFAULT;

	pattern = __sysfs_match_string(oled->desc->patterns, oled->desc->pattern_count, name);
	if (pattern < 0)
		return pattern;

	/* The chip runs its patterns only in sleep-in. */
	guard(mutex)(&oled->lock);
	if (pattern != oled->pattern) {
		WRITE_ONCE(oled->pattern, pattern);
		oled_dcs_sync(oled, OLED_DCS_STALE_ALL);
	}

	return count;
}
DEFINE_SHOW_STORE_ATTRIBUTE(oled_dcs_pattern);

static ssize_t oled_dcs_command_write(struct file *file, const char __user *text, size_t count,
				      loff_t *pos)
{
	struct drm_init_cmd *seq = drm_init_seq_from_user(text, count);
	struct oled_dcs *oled = file->private_data;
	int ret = -ENETDOWN;

	if (IS_ERR(seq))
		return PTR_ERR(seq);

	guard(mutex)(&oled->lock);
	if (oled->awake) {
		ret = oled_dcs_write_seq(oled, seq);
		/* This closes any page that the commands left open. */
		oled_dcs_sync(oled, 0);
	}
	kvfree(seq);

	return ret ?: (ssize_t)count;
}

static const struct file_operations oled_dcs_command_fops = {
	.write = oled_dcs_command_write,
	.open = simple_open,
	.owner = THIS_MODULE,
};

static void oled_dcs_debugfs_remove(void *dir)
{
	debugfs_remove_recursive(dir);
}

/* The connector's own folder would outlive the panel, and not every host offers it. */
int oled_dcs_debugfs_init(struct oled_dcs *oled)
{
	char *name __free(kfree) = kasprintf(GFP_KERNEL, "oled-%s", dev_name(oled->panel.dev));
	struct dentry *dir;

	if (!name)
		return -ENOMEM;

	dir = debugfs_create_dir(name, NULL);
	debugfs_create_file("stats", 0400, dir, oled, &oled_dcs_stats_fops);
	debugfs_create_file("command", 0200, dir, oled, &oled_dcs_command_fops);
	if (oled->desc->patterns)
		debugfs_create_file("test_pattern", 0600, dir, oled, &oled_dcs_pattern_fops);

	return devm_add_action_or_reset(oled->panel.dev, oled_dcs_debugfs_remove, dir);
}
