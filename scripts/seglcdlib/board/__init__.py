# SPDX-License-Identifier: GPL-2.0-only
"""Read and control the seglcd driver on a board.

The board is the Linux system that has the segment LCD. It is either the local
machine, or a remote machine that the tool reaches through the command in its
--via option, such as "ssh pi".
"""
