// SPDX-License-Identifier: GPL-2.0
/*
 * Commands on their way to the bus, and the init that is made of them.
 */

#include <linux/string.h>

#include "pmoled.h"

/**
 * pmoled_write - send the start of the panel's buffer
 * @oled: the panel, locked
 * @traffic: what the bytes are
 * @len: how many
 *
 * Return: 0 or a negative error.
 */
int pmoled_write(struct pmoled *oled, enum pmoled_traffic traffic, size_t len)
{
	lockdep_assert_held(&oled->lock);

	oled->stats.bytes += len;
	oled->stats.transfers++;

	return oled->bus->write(oled->bus, traffic, oled->buffer, len);
}

/**
 * pmoled_command_buf - send one command
 * @oled: the panel, locked
 * @bytes: the opcode, then its parameters
 * @len: length of @bytes
 *
 * Return: 0 or a negative error.
 */
int pmoled_command_buf(struct pmoled *oled, const u8 *bytes, size_t len)
{
	size_t head = oled->chip->parameters_are_commands ? len : 1;
	int ret;

	memcpy(oled->buffer, bytes, head);
	ret = pmoled_write(oled, PMOLED_COMMAND, head);
	if (ret || head == len)
		return ret;

	memcpy(oled->buffer, bytes + 1, len - 1);

	return pmoled_write(oled, PMOLED_PARAMETERS, len - 1);
}

static bool pmoled_patch_matches(const struct pmoled_patch *patch, u8 opcode)
{
	return !((opcode ^ patch->opcode) & ~(patch->byte ? 0 : patch->mask));
}

static const struct drm_init_cmd *pmoled_find_last(const struct drm_init_cmd *seq,
						   const struct pmoled_patch *patch)
{
	const struct drm_init_cmd *found = NULL;

	for (; seq->len; seq++)
		if (pmoled_patch_matches(patch, seq->bytes[0]))
			found = seq;

	return found;
}

static void pmoled_apply_patches(const struct pmoled_board *board, u8 *bytes, size_t len)
{
	for (unsigned int i = 0; i < board->patch_count; i++) {
		const struct pmoled_patch *patch = &board->patches[i];

		if (patch->byte < len && pmoled_patch_matches(patch, bytes[0]))
			bytes[patch->byte] = (bytes[patch->byte] & ~patch->mask) | patch->value;
	}
}

/**
 * pmoled_init_value - find what the init leaves in a register
 * @oled: the panel
 * @bytes: holds an opcode of the default init, and receives its parameters
 * @len: length of the whole command
 */
void pmoled_init_value(const struct pmoled *oled, u8 *bytes, size_t len)
{
	const struct drm_init_cmd *layers[] = { oled->chip->init, oled->board.init };
	const struct pmoled_patch key = { .opcode = bytes[0] };

	for (int i = 0; i < ARRAY_SIZE(layers); i++) {
		const struct drm_init_cmd *cmd = pmoled_find_last(layers[i], &key);

		if (cmd)
			memcpy(bytes, cmd->bytes, min(len, cmd->len));
	}
	pmoled_apply_patches(&oled->board, bytes, len);
}

static int pmoled_send_step(struct pmoled *oled, const struct drm_init_cmd *cmd)
{
	enum pmoled_role role = oled->chip->role(cmd->bytes[0]);
	u8 bytes[DRM_INIT_MAX_CMD_LEN];

	if (drm_init_cmd_is_delay(cmd)) {
		if (!oled->running)
			drm_init_delay(cmd->bytes[1] * USEC_PER_MSEC);
		return 0;
	}
	if (role == PMOLED_HELD_BACK || (role == PMOLED_WHILE_DARK && oled->running))
		return 0;

	memcpy(bytes, cmd->bytes, cmd->len);
	pmoled_apply_patches(&oled->board, bytes, cmd->len);

	return pmoled_command_buf(oled, bytes, cmd->len);
}

static int pmoled_send_sequence(struct pmoled *oled)
{
	const struct pmoled_board *board = &oled->board;
	int ret = 0;

	for (const struct drm_init_cmd *cmd = board->init; cmd->len && !ret; cmd++)
		ret = pmoled_send_step(oled, cmd);

	/* An override holds even if the init file leaves its register alone. */
	for (unsigned int i = 0; i < board->patch_count && !ret; i++)
		if (!pmoled_find_last(board->init, &board->patches[i]))
			ret = pmoled_send_step(oled, pmoled_find_last(oled->chip->init,
								      &board->patches[i]));

	return ret;
}

/**
 * pmoled_send_init - write every register, from any state of the chip
 * @oled: the panel, locked and powered
 *
 * On a running panel it leaves out whatever would show on the glass.
 *
 * Return: 0 or a negative error.
 */
int pmoled_send_init(struct pmoled *oled)
{
	int ret;

	oled->chip_window = DRM_RECT_INIT(0, 0, 0, 0);
	oled->chip_cell_bytes = 0;

	ret = oled->chip->begin(oled);
	if (!ret && !oled->running)
		ret = pmoled_command(oled, oled->chip->display_off);

	return ret ?: pmoled_send_sequence(oled) ?: oled->chip->finish(oled);
}
