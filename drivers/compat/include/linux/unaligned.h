/* SPDX-License-Identifier: GPL-2.0 */
/* Older kernels keep this with the architecture. */
#include <asm/unaligned.h>
