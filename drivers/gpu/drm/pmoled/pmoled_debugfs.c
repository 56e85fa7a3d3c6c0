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

#include "pmoled.h"

static const char *const pmoled_pattern_names[PMOLED_PATTERNS] = {
	[PMOLED_PATTERN_NONE] = "none",
	[PMOLED_PATTERN_WHITE] = "white",
	[PMOLED_PATTERN_INVERTED] = "inverted",
};

static int pmoled_stats_show(struct seq_file *m, void *unused)
{
	struct pmoled *oled = m->private;
	const struct pmoled_stats *stats = &oled->stats;

	guard(mutex)(&oled->lock);
	seq_printf(m, "power: %s\n", oled->failures ? "failing" : str_on_off(oled->power.awake));
	seq_printf(m, "frames: %llu\nbytes: %llu\ntransfers: %llu\n",
		   stats->frames, stats->bytes, stats->transfers);
	seq_printf(m, "bytes_saved: %llu\nerrors: %llu\n", stats->bytes_saved, stats->errors);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(pmoled_stats);

static int pmoled_pattern_show(struct seq_file *m, void *unused)
{
	struct pmoled *oled = m->private;

	guard(mutex)(&oled->lock);
	for (int i = 0; i < PMOLED_PATTERNS; i++)
		seq_printf(m, i == oled->pattern ? "[%s]\n" : "%s\n", pmoled_pattern_names[i]);

	return 0;
}

static ssize_t pmoled_pattern_write(struct file *file, const char __user *text, size_t count,
				    loff_t *pos)
{
	struct pmoled *oled = file_inode(file)->i_private;
	char name[16] = "";
	int pattern;

	if (count >= sizeof(name))
		return -EINVAL;
	if (copy_from_user(name, text, count))
		return -EFAULT;

	pattern = sysfs_match_string(pmoled_pattern_names, name);
	if (pattern < 0)
		return pattern;

	guard(mutex)(&oled->lock);
	oled->pattern = pattern;
	oled->stale |= PMOLED_STALE_PATTERN;
	pmoled_sync(oled);

	return count;
}
DEFINE_SHOW_STORE_ATTRIBUTE(pmoled_pattern);

static int pmoled_send_raw(struct pmoled *oled, const struct drm_init_cmd *cmd)
{
	int ret = 0;

	guard(mutex)(&oled->lock);
	if (!oled->power.awake || oled->failures)
		return -ENETDOWN;

	oled->chip_window = DRM_RECT_INIT(0, 0, 0, 0);
	for (; cmd->len && !ret; cmd++) {
		if (drm_init_cmd_is_delay(cmd))
			drm_init_delay(cmd->bytes[1] * USEC_PER_MSEC);
		else
			ret = pmoled_command_buf(oled, cmd->bytes, cmd->len);
	}
	if (ret) {
		pmoled_sync_failed(oled, ret);
		return ret;
	}

	/* Some registers act only on later writes, so show their effect now. */
	pmoled_frame_forget(oled, 0, oled->shadow.height);
	pmoled_sync(oled);

	return 0;
}

static ssize_t pmoled_command_write(struct file *file, const char __user *text, size_t count,
				    loff_t *pos)
{
	struct drm_init_cmd *seq = drm_init_seq_from_user(text, count);
	int ret;

	if (IS_ERR(seq))
		return PTR_ERR(seq);

	ret = pmoled_send_raw(file->private_data, seq);
	kvfree(seq);

	return ret ?: (ssize_t)count;
}

static const struct file_operations pmoled_command_fops = {
	.owner = THIS_MODULE,
	.open = simple_open,
	.write = pmoled_command_write,
};

static void pmoled_debugfs_remove(void *dir)
{
	debugfs_remove_recursive(dir);
}

/**
 * pmoled_debugfs_init - create the panel's debugfs files, until it is unbound
 * @oled: the panel
 *
 * They go by the device's name, as the DSI panels' do, since card numbers change.
 *
 * Return: 0 or -ENOMEM.
 */
int pmoled_debugfs_init(struct pmoled *oled)
{
	struct device *dev = oled->drm.dev;
	char name[NAME_MAX + 1];
	struct dentry *dir;

	snprintf(name, sizeof(name), "oled-%s", dev_name(dev));
	dir = debugfs_create_dir(name, NULL);
	debugfs_create_file("stats", 0400, dir, oled, &pmoled_stats_fops);
	debugfs_create_file("test_pattern", 0600, dir, oled, &pmoled_pattern_fops);
	debugfs_create_file("command", 0200, dir, oled, &pmoled_command_fops);

	return devm_add_action_or_reset(dev, pmoled_debugfs_remove, dir);
}
