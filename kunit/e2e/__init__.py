# SPDX-License-Identifier: GPL-2.0
"""End-to-end tests. They run in the guest; the host imports them for their rigs."""
