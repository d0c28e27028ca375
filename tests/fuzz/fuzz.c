// SPDX-License-Identifier: GPL-2.0-only
/* libFuzzer's entry to the driver's parsers, which are compiled unchanged */
#include <stdio.h>
#include <stdlib.h>

#include "description.h"
#include "properties.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	const char *broken = CHECK(data, size);

	if (broken) {
		fprintf(stderr, "broken: %s\n", broken);
		abort();
	}

	return 0;
}
