// SPDX-License-Identifier: GPL-2.0-only
/*
 * libFuzzer entry point for the driver's parsers, which are compiled unchanged for the
 * host
 *
 * run.py compiles this file once for each check_*() function in description.h and
 * properties.h, with the macro CHECK set to the function's name. A check returns NULL
 * on success, or a message that says what went wrong.
 */
#include <stdio.h>
#include <stdlib.h>

#include "description.h"
#include "properties.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	const char *failure = CHECK(data, size);

	if (failure) {
		fprintf(stderr, "check failed: %s\n", failure);
		abort();
	}

	return 0;
}
