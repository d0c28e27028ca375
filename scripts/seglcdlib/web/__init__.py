# SPDX-License-Identifier: GPL-2.0-only
"""seglcd web: one page to watch displays, map a glass and edit a table."""
