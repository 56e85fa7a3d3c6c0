// SPDX-License-Identifier: GPL-2.0
/*
 * The wires between controllers and chips. They outlive both, so either may come first.
 */

#include <linux/slab.h>

#include "emul.h"

static LIST_HEAD(emul_ports);

struct emul_port *emul_port_get(struct device_node *node)
{
	struct emul_port *port;

	guard(mutex)(&emul_lock);

	list_for_each_entry(port, &emul_ports, node)
		if (port->of_node == node)
			return port;

	port = kzalloc_obj(*port);
	if (!port)
		return NULL;

	port->of_node = of_node_get(node);
	port->shared = of_property_read_bool(node, "shared") ||
		       of_property_read_bool(node, "regulator-always-on");
	of_property_read_u32(node, "regulator-min-microvolt", &port->microvolts);
	list_add(&port->node, &emul_ports);

	return port;
}

void emul_port_set(struct emul_port *port, u32 mask, u32 levels)
{
	struct emul_chip *chip;

	lockdep_assert_held(&emul_lock);

	port->levels = (port->levels & ~mask) | (levels & mask);
	port->driven |= mask;
	list_for_each_entry(chip, &emul_chips, node)
		emul_chip_sample(chip);
}

/* A pin is <&port line>. One that the property does not have stays unwired. */
int emul_pin_get(struct device *dev, const char *name, int index, struct emul_pin *pin)
{
	struct of_phandle_args spec;

	if (of_parse_phandle_with_fixed_args(dev->of_node, name, 1, index, &spec))
		return 0;

	pin->port = emul_port_get(spec.np);
	pin->line = spec.args[0];
	of_node_put(spec.np);

	return pin->port && pin->line < EMUL_PORT_LINES ? 0 : -EINVAL;
}
