// SPDX-License-Identifier: GPL-2.0
/*
 * Init sequences for display controllers, in the file format of panel-mipi-dbi:
 * a header, then for each command its opcode, a count and that many parameters.
 */

#include <linux/ctype.h>
#include <linux/device.h>
#include <linux/firmware.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>

#include <drm/drm_init_seq.h>

#define DRM_INIT_VERSION	1
#define DRM_INIT_MAX_TEXT	SZ_4K

static const char drm_init_magic[15] = "MIPI DBI";

#define DRM_INIT_HEADER_LEN	(sizeof(drm_init_magic) + 1)

static bool drm_init_is_text(const u8 *file, size_t size)
{
	for (size_t i = 0; i < size; i++)
		if (iscntrl(file[i]) && isascii(file[i]) && !isspace(file[i]))
			return false;

	return true;
}

static const char *drm_init_check_header(const u8 *file, size_t size)
{
	if (size > DRM_INIT_MAX_FILE_SIZE)
		return "is over 64 KiB";
	if (memcmp(file, drm_init_magic, min(size, sizeof(drm_init_magic))))
		return drm_init_is_text(file, size) ? "is text, and must be compiled first" :
						      "does not start with \"MIPI DBI\"";
	if (size < DRM_INIT_HEADER_LEN)
		return "is cut short in its header";
	if (file[sizeof(drm_init_magic)] != DRM_INIT_VERSION)
		return "has an unknown format version";
	if (size == DRM_INIT_HEADER_LEN)
		return "is cut short before its first command";

	return NULL;
}

static const char *drm_init_check_body(const u8 *body, size_t size, size_t *count)
{
	unsigned int delay_ms = 0;

	for (size_t at = 0; at < size; at += 2 + body[at + 1]) {
		if (size - at < 2 || size - at - 2 < body[at + 1])
			return "is cut short in its last command";
		if (body[at] == DRM_INIT_DELAY && body[at + 1] == 1)
			delay_ms += body[at + 2];
		++*count;
	}

	return delay_ms > DRM_INIT_MAX_DELAY_MS ? "asks for more than 10 s of delay" : NULL;
}

static struct drm_init_cmd *drm_init_parse_body(const u8 *body, size_t size, const char **cause)
{
	struct drm_init_cmd *seq;
	size_t count = 0;
	u8 *bytes;

	*cause = drm_init_check_body(body, size, &count);
	if (*cause)
		return ERR_PTR(-EINVAL);

	seq = kvzalloc(array_size(count + 1, sizeof(*seq)) + size, GFP_KERNEL);
	if (!seq) {
		*cause = "does not fit in memory";
		return ERR_PTR(-ENOMEM);
	}

	bytes = (u8 *)&seq[count + 1];
	for (size_t i = 0; i < count; i++) {
		seq[i].bytes = bytes;
		seq[i].len = 1 + body[1];
		bytes[0] = body[0];
		memcpy(bytes + 1, body + 2, body[1]);
		bytes += seq[i].len;
		body += seq[i].len + 1;
	}

	return seq;
}

/**
 * drm_init_seq_parse - check a whole init file, and make a sequence of it
 * @file: contents of the file
 * @size: length of @file
 * @cause: on failure, what is wrong, worded to follow the file's name
 *
 * Return: a sequence to free with kvfree(), or an error pointer.
 */
struct drm_init_cmd *drm_init_seq_parse(const u8 *file, size_t size, const char **cause)
{
	*cause = drm_init_check_header(file, size);
	if (*cause)
		return ERR_PTR(-EINVAL);

	return drm_init_parse_body(file + DRM_INIT_HEADER_LEN, size - DRM_INIT_HEADER_LEN, cause);
}
EXPORT_SYMBOL_GPL(drm_init_seq_parse);

/**
 * drm_init_seq_load - load an init file, and log what is wrong with it
 * @dev: the panel
 * @name: name of the file in the firmware search path
 *
 * It never waits for a user-space helper, so a missing file fails at once.
 *
 * Return: a sequence to free with kvfree(), or an error pointer.
 */
struct drm_init_cmd *drm_init_seq_load(struct device *dev, const char *name)
{
	const struct firmware *fw;
	struct drm_init_cmd *seq;
	const char *cause;
	int ret;

	ret = request_firmware_direct(&fw, name, dev);
	if (ret) {
		seq = ERR_PTR(ret);
		cause = ret == -ENOENT ? "is missing" : "is empty or cannot be read";
	} else {
		seq = drm_init_seq_parse(fw->data, fw->size, &cause);
		release_firmware(fw);
	}

	if (IS_ERR(seq))
		dev_err(dev, "init file %s %s\n", name, cause);

	return seq;
}
EXPORT_SYMBOL_GPL(drm_init_seq_load);

static int drm_init_encode_line(char *line, u8 *out)
{
	size_t len = 0;
	char *word;

	while ((word = strsep(&line, " \t\r"))) {
		if (!*word)
			continue;
		if (len == DRM_INIT_MAX_CMD_LEN || kstrtou8(word, 16, &out[len ? len + 1 : 0]))
			return -EINVAL;
		len++;
	}
	if (!len)
		return 0;

	out[1] = len - 1;

	return len + 1;
}

/**
 * drm_init_seq_from_user - make a sequence of commands typed into debugfs
 * @text: hexadecimal bytes, with a semicolon or a new line after each command
 * @size: length of @text, 4 KiB at most
 *
 * Return: a sequence to free with kvfree(), or an error pointer.
 */
struct drm_init_cmd *drm_init_seq_from_user(const char __user *text, size_t size)
{
	struct drm_init_cmd *seq = ERR_PTR(-EINVAL);
	char *copy, *rest, *line;
	const char *cause;
	size_t len = 0;
	int ret = 0;
	u8 *body;

	if (size > DRM_INIT_MAX_TEXT)
		return ERR_PTR(-E2BIG);

	copy = memdup_user_nul(text, size);
	if (IS_ERR(copy))
		return ERR_CAST(copy);

	/* The shortest command, one digit and a separator, takes two bytes. */
	body = kmalloc(size + 1, GFP_KERNEL);
	if (!body) {
		kfree(copy);
		return ERR_PTR(-ENOMEM);
	}

	rest = strlen(copy) == size ? copy : NULL;
	while (ret >= 0 && (line = strsep(&rest, ";\n"))) {
		len += ret;
		ret = drm_init_encode_line(line, body + len);
	}
	if (ret >= 0 && len + ret)
		seq = drm_init_parse_body(body, len + ret, &cause);

	kfree(body);
	kfree(copy);

	return seq;
}
EXPORT_SYMBOL_GPL(drm_init_seq_from_user);

MODULE_DESCRIPTION("Init sequences for display controllers");
MODULE_LICENSE("GPL");
