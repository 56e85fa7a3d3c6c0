/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a bus driver and the core know of each other.
 */

#ifndef __PMOLED_BUS_H__
#define __PMOLED_BUS_H__

#include <linux/bits.h>
#include <linux/device.h>
#include <linux/sizes.h>

#define PMOLED_MAX_WRITE	SZ_4K

#define PMOLED_BUS_SPI		BIT(0)
#define PMOLED_BUS_I2C		BIT(1)
#define PMOLED_BUS_8BIT		BIT(2)
#define PMOLED_BUS_16BIT	BIT(3)

/* Shortest write cycle on a parallel bus, the same for every controller */
#define PMOLED_PARALLEL_CYCLE_NS	300

/**
 * enum pmoled_traffic - what a write carries
 * @PMOLED_COMMAND: bytes sent with D/C low
 * @PMOLED_PARAMETERS: bytes sent with D/C high, one a cycle
 * @PMOLED_PIXELS: the same, but two a cycle on a 16-bit bus, high byte first
 */
enum pmoled_traffic {
	PMOLED_COMMAND,
	PMOLED_PARAMETERS,
	PMOLED_PIXELS,
};

/**
 * struct pmoled_bus - the way to a controller
 * @type: one of PMOLED_BUS_*
 * @cycle_ns: time for one byte, or one word of a 16-bit bus
 * @write_ns: time that each write takes on top of its cycles
 * @write: send up to PMOLED_MAX_WRITE bytes from a buffer that is fit for DMA;
 *	may sleep, and is never called twice at once
 */
struct pmoled_bus {
	unsigned int type;
	unsigned int cycle_ns;
	unsigned int write_ns;
	int (*write)(struct pmoled_bus *bus, enum pmoled_traffic traffic,
		     const u8 *bytes, size_t len);
};

int devm_pmoled_probe(struct device *dev, struct pmoled_bus *bus);
void pmoled_shutdown(struct device *dev);

extern const struct dev_pm_ops pmoled_pm_ops;

#ifdef CONFIG_DRM_PMOLED_SYSFS
extern const struct attribute_group *pmoled_groups[];
#else
#define pmoled_groups NULL
#endif

#endif
