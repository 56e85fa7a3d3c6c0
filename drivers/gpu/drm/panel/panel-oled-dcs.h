/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What OLED panels that speak DCS have in common: the order of power, reset,
 * init, sleep-out and display-on, and settings that outlive all of those.
 */

#ifndef __PANEL_OLED_DCS_H__
#define __PANEL_OLED_DCS_H__

#include <linux/mutex.h>
#include <linux/workqueue.h>

#include <drm/drm_connector.h>
#include <drm/drm_init_seq.h>
#include <drm/drm_mipi_dsi.h>
#include <drm/drm_modes.h>
#include <drm/drm_panel.h>

#define OLED_DCS_MAX_SUPPLIES	4

/* What the panel may not hold */
#define OLED_DCS_STALE_BRIGHTNESS	BIT(0)
#define OLED_DCS_STALE_IDLE		BIT(1)
#define OLED_DCS_STALE_SHIFT		BIT(2)
#define OLED_DCS_STALE_DISPLAY		BIT(3)
/* Only a power cycle will do. */
#define OLED_DCS_STALE_ALL		BIT(4)

struct oled_dcs;

/**
 * struct oled_dcs_desc - a kind of panel; its callbacks run under the lock
 * @supplies: names, in the order that they come up
 * @supply_gap_us: pause between one supply, or the reset line, and the next
 * @reset_assert_us: from the last supply to the end of reset
 * @reset_deassert_us: from the end of reset to the first command
 * @width_mm: of the active area
 * @height_mm: of the active area
 * @max_brightness: highest level
 * @init: default init
 * @owned: opcodes that @setup writes, ending with 0
 * @patterns: names of the chip's own patterns, after "none"; optional
 * @pattern_count: length of @patterns
 * @get_modes: add the built-in modes to a connector, and return how many
 * @refuse_mode: return why the panel cannot take a mode, or NULL; @asked is
 *	true before the host has adjusted it
 * @write: send one command
 * @vendor_page: tell whether opcodes have lost their standard meaning; optional
 * @close_page: return to the standard commands
 * @setup: write the registers that the driver owns, after the init
 * @wake: leave sleep, or start the test pattern
 * @sleep: turn the display off and enter sleep
 * @set_brightness: write a level
 * @set_shift: move the picture to a step of its orbit; optional
 * @dropped_out: tell whether a read shows that the panel is not running; optional
 * @check_fault: tell whether the panel's protection has tripped; optional
 */
struct oled_dcs_desc {
	const char *supplies[OLED_DCS_MAX_SUPPLIES];
	unsigned int supply_gap_us;
	unsigned int reset_assert_us;
	unsigned int reset_deassert_us;
	unsigned int width_mm;
	unsigned int height_mm;
	unsigned int max_brightness;
	const struct drm_init_cmd *init;
	const u8 *owned;
	const char *const *patterns;
	unsigned int pattern_count;

	int (*get_modes)(struct oled_dcs *oled, struct drm_connector *connector);
	const char *(*refuse_mode)(struct oled_dcs *oled, const struct drm_display_mode *mode,
				   bool asked);
	int (*write)(struct oled_dcs *oled, const u8 *bytes, size_t len);
	bool (*vendor_page)(struct oled_dcs *oled);
	int (*close_page)(struct oled_dcs *oled);
	int (*setup)(struct oled_dcs *oled);
	int (*wake)(struct oled_dcs *oled);
	int (*sleep)(struct oled_dcs *oled);
	int (*set_brightness)(struct oled_dcs *oled, unsigned int level);
	int (*set_shift)(struct oled_dcs *oled, unsigned int step);
	bool (*dropped_out)(struct oled_dcs *oled);
	bool (*check_fault)(struct oled_dcs *oled);
};

/**
 * struct oled_dcs - one panel
 * @panel: for DRM
 * @desc: its kind
 * @dsi: the link that its pixels take
 * @supplies: as in @desc
 * @reset: reset line
 * @reset_assert_us: as in @desc, unless the board has lengthened it
 * @reset_deassert_us: likewise
 * @orientation: from the rotation property
 * @timing: the board's own mode, if its clock is not 0
 * @firmware_name: name of the init file, or NULL
 * @lock: serialises commands, and protects everything below
 * @connector: where to learn which mode was set
 * @mode: that mode, as the host drives it
 * @firmware: the init file, once it has loaded
 * @late_init: what the init still has to send after display-on
 * @supplies_on: how many supplies we hold
 * @halted: shut down or unbound: the hardware is out of bounds
 * @prepared: the panel should be powered
 * @enabled: the panel should show its picture
 * @awake: the panel has had its init, and has not been put to sleep
 * @in_standby: the panel sleeps so deeply that a reset would wake it
 * @stale: OLED_DCS_STALE_*
 * @dark: the backlight class has blanked the glass
 * @brightness: the user's level
 * @brightness_cap: the highest level that cooling allows
 * @idle: wanted idle mode
 * @pattern: wanted test pattern, or 0
 * @failures: failed attempts in a row
 * @retry_work: makes the next attempt
 * @refresh_secs: period of @refresh_work, or 0
 * @refresh_work: checks that the panel is running
 * @shift_secs: period of @shift_work, or 0
 * @shift_step: steps taken round the orbit
 * @shift_work: moves the picture
 * @bytes: sent in commands
 * @transfers: commands sent
 * @errors: failures of the link or a supply
 * @restarts: times that the panel was found to have dropped out
 */
struct oled_dcs {
	struct drm_panel panel;
	const struct oled_dcs_desc *desc;
	struct mipi_dsi_device *dsi;
	struct regulator *supplies[OLED_DCS_MAX_SUPPLIES];
	struct gpio_desc *reset;
	u32 reset_assert_us;
	u32 reset_deassert_us;
	enum drm_panel_orientation orientation;
	struct drm_display_mode timing;
	const char *firmware_name;

	struct mutex lock; /* see above */
	struct drm_connector *connector;
	struct drm_display_mode mode;
	struct drm_init_cmd *firmware;
	const struct drm_init_cmd *late_init;
	unsigned int supplies_on;
	bool halted;
	bool prepared;
	bool enabled;
	bool awake;
	bool in_standby;
	unsigned int stale;

	bool dark;
	unsigned int brightness;
	unsigned int brightness_cap;
	unsigned int idle;
	unsigned int pattern;

	unsigned int failures;
	struct delayed_work retry_work;
	unsigned int refresh_secs;
	struct delayed_work refresh_work;
	unsigned int shift_secs;
	unsigned int shift_step;
	struct delayed_work shift_work;

	u64 bytes;
	u64 transfers;
	u64 errors;
	u64 restarts;
};

/* For panel drivers */
extern const struct drm_panel_funcs oled_dcs_panel_funcs;

int devm_oled_dcs_init(struct oled_dcs *oled, const struct oled_dcs_desc *desc);
int devm_oled_dcs_register(struct oled_dcs *oled);
void oled_dcs_shutdown(struct device *dev);
int oled_dcs_read_u32(struct oled_dcs *oled, const char *name, u32 min, u32 max, u32 *value);
int oled_dcs_write_buf(struct oled_dcs *oled, const u8 *bytes, size_t len);
int oled_dcs_write_seq(struct oled_dcs *oled, const struct drm_init_cmd *seq);
void oled_dcs_sync(struct oled_dcs *oled, unsigned int stale);

#define oled_dcs_write(oled, ...) \
	oled_dcs_write_buf(oled, (const u8[]){ __VA_ARGS__ }, sizeof((u8[]){ __VA_ARGS__ }))

#ifdef CONFIG_DRM_PANEL_OLED_DCS_SYSFS
extern const struct attribute_group *oled_dcs_groups[];
#else
#define oled_dcs_groups NULL
#endif

/* Between the files of this helper */
int oled_dcs_start(struct oled_dcs *oled);
int oled_dcs_send_settings(struct oled_dcs *oled);
int oled_dcs_sleep(struct oled_dcs *oled);
int oled_dcs_power_off(struct oled_dcs *oled);

void oled_dcs_work_init(struct oled_dcs *oled);
void oled_dcs_failed(struct oled_dcs *oled, int error);
void oled_dcs_schedule_refresh(struct oled_dcs *oled);
void oled_dcs_schedule_shift(struct oled_dcs *oled);

#ifdef CONFIG_DEBUG_FS
int oled_dcs_debugfs_init(struct oled_dcs *oled);
#else
static inline int oled_dcs_debugfs_init(struct oled_dcs *oled)
{
	return 0;
}
#endif

#endif
