/* SPDX-License-Identifier: GPL-2.0 */
/* Older kernels cannot export to tests alone, and run none of ours. */
#define EXPORT_SYMBOL_IF_KUNIT(symbol)
