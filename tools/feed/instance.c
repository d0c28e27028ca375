// SPDX-License-Identifier: GPL-2.0-only
/*
 * seglcd-feed: get the arguments for the systemd template unit seglcd-feed@.service. The unit
 * runs "seglcd-feed --instance %i %I", which passes the instance name escaped and unescaped.
 *
 * systemctl turns each slash in a unit's name into a hyphen, and %I turns every
 * hyphen into a slash. So "file:/run/a-b" arrives as "file:/run/a/b", and the
 * feed has to work out which slashes were hyphens.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "feed.h"

/*
 * Search for an existing file by trying each slash in @path, from @from onwards, first as a
 * slash and then as a hyphen. If there is no such file, leave @path unchanged and return false.
 */
bool restore_hyphens(char *path, char *from)
{
	char *slash = strchr(from, '/');
	bool exists;

	if (!slash)
		return !access(path, F_OK);

	*slash = '\0';
	exists = !access(path, F_OK);
	*slash = '/';
	if (exists && restore_hyphens(path, slash + 1))
		return true;

	*slash = '-';
	if (restore_hyphens(path, slash + 1))
		return true;

	*slash = '/';

	return false;
}

/* Turn all slashes except the last into hyphens: "hwmon:a/b/temp1" becomes "hwmon:a-b/temp1". */
static void restore_sensor_hyphens(char *name)
{
	if (strncmp(name, "hwmon:", 6) && strncmp(name, "iio:", 4))
		return;

	while (strchr(name, '/') != strrchr(name, '/'))
		*strchr(name, '/') = '-';
}

/* Parse the arguments in /etc/seglcd/@escaped. Without that file, @unescaped names a source. */
void parse_instance(struct feed *feed, const char *escaped, char *unescaped)
{
	char *text = allocate(INPUT_SIZE, 1), **argv, path[PATH_MAX];
	struct stat status;
	ssize_t len;
	int count;

	snprintf(path, sizeof(path), "/etc/seglcd/%s", escaped);
	len = read_file(AT_FDCWD, path, text, INPUT_SIZE, &status);

	if (len == -ENOENT || len == -ENOTDIR) {
		restore_sensor_hyphens(unescaped);
		parse_options(feed, 2, (char *[]){ "seglcd-feed", unescaped, NULL });
		feed->sources->from_unit_name = true;
		return;
	}

	if (len < 0)
		errx(EXIT_USAGE, "cannot read %s: %s", path, strerror(-len));
	if (len == INPUT_SIZE || memchr(text, '\0', len))
		errx(EXIT_USAGE, "%s must be a text file of less than %d bytes", path, INPUT_SIZE);

	argv = allocate(len / 2 + 3, sizeof(*argv));
	argv[0] = "seglcd-feed";
	count = split_words(text, argv + 1);
	if (count < 0)
		errx(EXIT_USAGE, "%s has a quote that is not closed", path);

	parse_options(feed, count + 1, argv);
}
