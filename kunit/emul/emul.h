/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Emulated hardware: controllers that drivers see as real ones, and behind them
 * chips that are written from their datasheets and record what breaks a rule.
 */

#ifndef __EMUL_H__
#define __EMUL_H__

#include <linux/cleanup.h>
#include <linux/debugfs.h>
#include <linux/mutex.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/seq_file.h>

#define EMUL_MAX_RAILS		4
#define EMUL_PORT_LINES		32

enum emul_rule {
	EMUL_SUPPLY_ORDER,
	EMUL_DELAY,
	EMUL_IN_RESET,
	EMUL_UNPOWERED,
	EMUL_OPCODE,
	EMUL_COUNT,
	EMUL_RANGE,
	EMUL_UNWRITTEN,
	EMUL_STATE,
	EMUL_RATING,
	EMUL_BUS_TIMING,
	EMUL_BUS_SPEED,
	EMUL_HOST_LIMIT,
	EMUL_STREAM,
	EMUL_RULES
};

/* The lines of a GPIO chip, or the one line of a supply */
struct emul_port {
	struct list_head node;
	struct device_node *of_node;
	u32 levels;
	u32 driven;
	/* Not this panel's alone to switch, so order rules do not bind it */
	bool shared;
	unsigned int microvolts;
	int irq;
};

struct emul_pin {
	struct emul_port *port;
	unsigned int line;
};

/* A supply or the reset line, as a chip last saw it */
struct emul_level {
	struct emul_pin pin;
	bool high;
	u64 since;
};

struct emul_text {
	char *text;
	size_t len;
};

/* What a DSI host is sending */
struct emul_stream {
	bool video;
	bool compressed;
	unsigned int lanes;
	unsigned int lane_kbps;
	unsigned int width;
	unsigned int height;
	unsigned int hz;
	unsigned int v_front;
	unsigned int v_sync_and_back;
	const u32 *pixels;
};

enum emul_control_pin {
	EMUL_DC,
	EMUL_CS,
	EMUL_WR,
	EMUL_RD,
	EMUL_E,
	EMUL_RW,
	EMUL_CONTROL_PINS
};

struct emul_parallel {
	struct emul_pin control[EMUL_CONTROL_PINS];
	struct emul_pin data[16];
	unsigned int width;
	bool selected;
	bool strobe;
	bool dc;
	u16 word;
	u64 strobe_began;
	u64 strobe_ended;
	u64 dc_changed;
	u64 word_changed;
};

struct emul_chip;

/*
 * Every callback runs under emul_lock, and all but the first three are optional.
 * @rail_changed and @reset_changed run before the level's time is updated.
 */
struct emul_model {
	size_t size;
	unsigned int width;
	unsigned int height;
	const char *rails[EMUL_MAX_RAILS];
	unsigned int max_spi_hz;

	void (*reset)(struct emul_chip *chip);
	void (*render)(struct emul_chip *chip, u8 *rgb);
	void (*show)(struct emul_chip *chip, struct seq_file *m);
	void (*init)(struct emul_chip *chip);
	void (*scramble)(struct emul_chip *chip);
	void (*rail_changed)(struct emul_chip *chip, unsigned int rail);
	void (*reset_changed)(struct emul_chip *chip);
	void (*cycle)(struct emul_chip *chip, bool data, u16 word);
	void (*i2c_write)(struct emul_chip *chip, const u8 *bytes, size_t len);
	void (*i2c_read)(struct emul_chip *chip, u8 *bytes, size_t len);
	void (*dsi_write)(struct emul_chip *chip, u8 type, const u8 *bytes, size_t len);
	int (*dsi_read)(struct emul_chip *chip, u8 opcode);
	void (*stream_changed)(struct emul_chip *chip);
};

struct emul_chip {
	struct list_head node;
	struct device *dev;
	const struct emul_model *model;
	struct dentry *debugfs;

	/* An SPI or I2C controller, with a chip select or an address */
	struct device_node *bus;
	u32 address;
	struct device_node *dsi;
	const struct emul_stream *stream;
	u32 window;
	struct emul_parallel parallel;
	struct emul_level rails[EMUL_MAX_RAILS];
	struct emul_level reset;
	struct emul_pin ocp;

	u32 fail_after;
	u32 fail_count;
	u32 fail_cut;
	/* Opcodes for which a violation is still the direct result of an injected fault */
	unsigned int excused;
	bool cut_in_suspend;

	u64 bytes;
	u64 transfers;
	u64 cycles;
	u64 gpio_calls;
	u64 faults;
	u32 noise;
	struct emul_text log;
	struct emul_text violations;
};

/* Protects all emulated state. */
extern struct mutex emul_lock;
extern struct list_head emul_chips;
extern struct dentry *emul_debugfs;
extern const char *const emul_rule_names[EMUL_RULES];

/* emul_port.c */
struct emul_port *emul_port_get(struct device_node *node);
void emul_port_set(struct emul_port *port, u32 mask, u32 levels);
int emul_pin_get(struct device *dev, const char *name, int index, struct emul_pin *pin);

static inline bool emul_pin_level(const struct emul_pin *pin, bool unwired)
{
	if (!pin->port || !(pin->port->driven & BIT(pin->line)))
		return unwired;

	return pin->port->levels & BIT(pin->line);
}

static inline bool emul_level_is_bound(const struct emul_level *level)
{
	return level->pin.port && !level->pin.port->shared;
}

/* emul_chip.c */
__printf(3, 4) void emul_violate(struct emul_chip *chip, enum emul_rule rule, const char *fmt, ...);
__printf(2, 3) void emul_log(struct emul_chip *chip, const char *fmt, ...);
void emul_require_delay(struct emul_chip *chip, u64 since, u64 ns, const char *what);
void emul_take_time(unsigned long us);
bool emul_listening(struct emul_chip *chip);
void emul_opcode_done(struct emul_chip *chip);
u32 emul_noise(struct emul_chip *chip);
void emul_chip_sample(struct emul_chip *chip);
struct emul_chip *emul_chip_on_bus(const struct device_node *bus, u32 address);
int emul_chip_transfer(struct emul_chip *chip, size_t *len);
void emul_chip_fault(struct emul_chip *chip);

/* emul_control.c */
void emul_control_add(struct emul_chip *chip);

/* emul_parallel.c */
int emul_parallel_init(struct emul_chip *chip);
void emul_parallel_sample(struct emul_chip *chip);
int emul_parallel_call(struct emul_chip *chip, const struct emul_port *port);

/* emul_window.c */
int emul_window_init(void);

extern const struct emul_model emul_spd0301, emul_ssd1353, emul_ssd1357, emul_vx049, emul_h139;
extern struct platform_driver emul_chip_driver, emul_gpio_driver, emul_supply_driver;
extern struct platform_driver emul_spi_driver, emul_i2c_driver, emul_dsi_driver;
extern struct platform_driver emul_sensor_driver;
extern u32 emul_supply_calls, emul_supply_fail_at, emul_millicelsius;

/* Defines emul_<kind>_driver, for the compatible "oled-drm,emulated-<kind>". */
#define EMUL_DRIVER(kind, ...) \
static const struct of_device_id emul_##kind##_of_match[] = { \
	{ .compatible = "oled-drm,emulated-" #kind }, \
	{ } \
}; \
struct platform_driver emul_##kind##_driver = { \
	.driver.name = "emulated-" #kind, \
	.driver.of_match_table = emul_##kind##_of_match, \
	.probe = emul_##kind##_probe, \
	__VA_ARGS__ \
}

#endif
