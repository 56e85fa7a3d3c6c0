/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The core of the passive-matrix OLED driver.
 *
 * KMS, the backlight, sysfs and the timers only ever change what is wanted, and
 * then call pmoled_sync(). That alone talks to the chip: it sends whatever the
 * chip is not known to hold, and tries again later if the bus fails.
 */

#ifndef __PMOLED_H__
#define __PMOLED_H__

#include <linux/ktime.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include <drm/drm_connector.h>
#include <drm/drm_crtc.h>
#include <drm/drm_device.h>
#include <drm/drm_encoder.h>
#include <drm/drm_modes.h>
#include <drm/drm_plane.h>

#include "pmoled_bus.h"
#include "pmoled_chip.h"

#define PMOLED_MAX_PATCHES	16

/* What the chip may not hold, apart from RAM */
#define PMOLED_STALE_INIT	BIT(0)
#define PMOLED_STALE_BRIGHTNESS	BIT(1)
#define PMOLED_STALE_PATTERN	BIT(2)
#define PMOLED_STALE_DISPLAY	BIT(3)

/**
 * struct pmoled_patch - a change to every command of the init with one opcode
 * @opcode: which command
 * @byte: which of its bytes
 * @mask: which bits
 * @value: what they become
 */
struct pmoled_patch {
	u8 opcode;
	u8 byte;
	u8 mask;
	u8 value;
};

/**
 * struct pmoled_board - what the device tree says
 * @logic: logic supply
 * @panel: panel supply, VCC
 * @reset: reset line, or NULL
 * @reset_assert_us: length of the reset pulse
 * @reset_deassert_us: pause after it
 * @cell_bytes: bytes in a cell, or 0 to follow the picture
 * @init: the init file, or the controller's default
 * @patches: overrides for @init
 * @patch_count: length of @patches
 */
struct pmoled_board {
	struct regulator *logic;
	struct regulator *panel;
	struct gpio_desc *reset;
	u32 reset_assert_us;
	u32 reset_deassert_us;
	u32 cell_bytes;
	const struct drm_init_cmd *init;
	struct pmoled_patch patches[PMOLED_MAX_PATCHES];
	unsigned int patch_count;
};

/**
 * struct pmoled_power - the state of the supplies and the reset line
 * @logic_on: we hold the logic supply
 * @panel_on: we hold the panel supply
 * @awake: the power-up sequence is complete, and nothing of it is undone
 * @logic_since: when the logic supply came on
 * @discharged: when the logic supply may go off
 */
struct pmoled_power {
	bool logic_on;
	bool panel_on;
	bool awake;
	ktime_t logic_since;
	ktime_t discharged;
};

/**
 * struct pmoled_stats - counters for debugfs
 * @frames: commits that brought pixels
 * @bytes: bytes given to the bus
 * @transfers: writes given to the bus, which may split them further
 * @bytes_saved: what whole frames would have taken beyond that
 * @errors: failures of the bus or a supply
 */
struct pmoled_stats {
	u64 frames;
	u64 bytes;
	u64 transfers;
	u64 bytes_saved;
	u64 errors;
};

/**
 * struct pmoled - one panel
 * @drm: its DRM device
 * @plane: the only plane
 * @crtc: the only CRTC
 * @encoder: the only encoder
 * @connector: the only connector
 * @mode: the only mode
 * @fbdev_work: sets up fbdev, after probe has returned
 * @glass: the module
 * @chip: its controller
 * @bus: the way to it
 * @board: its wiring
 * @lock: serialises the bus, and protects everything below
 * @halted: suspended, shut down or unbound: the hardware is out of bounds
 * @active: the CRTC is on
 * @dark: the backlight class has blanked the glass
 * @brightness: wanted level
 * @pattern: wanted test pattern
 * @picture: wanted picture
 * @mapping: how @picture reaches @shadow
 * @shadow: wanted RAM
 * @cell_bytes: bytes that a cell takes on the bus at present
 * @power: supplies and reset
 * @running: the chip has had all of the above since it was powered up
 * @stale: PMOLED_STALE_*
 * @chip_window: the window that the chip has just filled, or empty if not known
 * @chip_cell_bytes: the depth that the chip is set to, or 0 if not known
 * @failures: failed attempts in a row
 * @retry_work: makes the next attempt
 * @refresh_secs: period of @refresh_work, or 0
 * @refresh_row: next row of RAM for it to rewrite
 * @refresh_work: rewrites registers and RAM
 * @shift_secs: period of @shift_work, or 0
 * @shift_step: place in the orbit
 * @shift_work: moves the picture
 * @stats: counters
 * @buffer: PMOLED_MAX_WRITE bytes on their way to the bus
 * @plan_scratch: the planner's working memory
 */
struct pmoled {
	struct drm_device drm;
	struct drm_plane plane;
	struct drm_crtc crtc;
	struct drm_encoder encoder;
	struct drm_connector connector;
	struct drm_display_mode mode;
	struct work_struct fbdev_work;

	const struct pmoled_glass *glass;
	const struct pmoled_chip *chip;
	struct pmoled_bus *bus;
	struct pmoled_board board;

	struct mutex lock; /* see above */
	bool halted;
	bool active;
	bool dark;
	unsigned int brightness;
	enum pmoled_pattern pattern;
	struct pmoled_picture picture;
	struct pmoled_mapping mapping;
	struct pmoled_shadow shadow;
	unsigned int cell_bytes;

	struct pmoled_power power;
	bool running;
	unsigned int stale;
	struct drm_rect chip_window;
	unsigned int chip_cell_bytes;
	unsigned int failures;
	struct delayed_work retry_work;

	unsigned int refresh_secs;
	unsigned int refresh_row;
	struct delayed_work refresh_work;
	unsigned int shift_secs;
	unsigned int shift_step;
	struct delayed_work shift_work;

	struct pmoled_stats stats;
	u8 *buffer;
	void *plan_scratch;
};

static inline struct pmoled *to_pmoled(struct drm_device *drm)
{
	return container_of(drm, struct pmoled, drm);
}

/* pmoled_of.c */
int pmoled_of_parse(struct pmoled *oled);

/* pmoled_kms.c */
int pmoled_kms_init(struct pmoled *oled);

/* pmoled_backlight.c */
int pmoled_backlight_init(struct pmoled *oled);

/* pmoled_command.c */
int pmoled_write(struct pmoled *oled, enum pmoled_traffic traffic, size_t len);
int pmoled_command_buf(struct pmoled *oled, const u8 *bytes, size_t len);
int pmoled_send_init(struct pmoled *oled);
void pmoled_init_value(const struct pmoled *oled, u8 *bytes, size_t len);

#define pmoled_command(oled, ...) \
	pmoled_command_buf(oled, (const u8[]){ __VA_ARGS__ }, sizeof((u8[]){ __VA_ARGS__ }))

/* pmoled_frame.c */
int pmoled_frame_init(struct pmoled *oled);
void pmoled_frame_changed(struct pmoled *oled, const struct drm_rect *damage);
void pmoled_frame_forget(struct pmoled *oled, unsigned int first_row, unsigned int rows);
int pmoled_frame_send(struct pmoled *oled);

/* pmoled_power.c */
int pmoled_power_up(struct pmoled *oled);
int pmoled_power_sleep(struct pmoled *oled);
int pmoled_power_down(struct pmoled *oled);

/* pmoled_sync.c */
void pmoled_sync_init(struct pmoled *oled);
void pmoled_sync(struct pmoled *oled);
void pmoled_sync_frame(struct pmoled *oled, const struct drm_rect *damage);
void pmoled_sync_failed(struct pmoled *oled, int error);
void pmoled_set_active(struct pmoled *oled, bool active);
void pmoled_halt(struct pmoled *oled);

/* pmoled_upkeep.c */
void pmoled_upkeep_init(struct pmoled *oled);
void pmoled_schedule_refresh(struct pmoled *oled);
void pmoled_schedule_shift(struct pmoled *oled);

/* pmoled_debugfs.c */
#ifdef CONFIG_DEBUG_FS
int pmoled_debugfs_init(struct pmoled *oled);
#else
static inline int pmoled_debugfs_init(struct pmoled *oled)
{
	return 0;
}
#endif

#endif
