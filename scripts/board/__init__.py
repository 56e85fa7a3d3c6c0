# SPDX-License-Identifier: GPL-2.0
"""The virtual board: Debian kernels, the tools to build for them, and guests."""
