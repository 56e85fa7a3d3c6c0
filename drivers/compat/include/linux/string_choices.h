/* SPDX-License-Identifier: GPL-2.0 */
/* Older kernels keep these with the other string helpers. */
#include <linux/string_helpers.h>
