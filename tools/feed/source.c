// SPDX-License-Identifier: GPL-2.0-only
/* seglcd-feed: parse a source of values, such as "ip" or "file:/run/x", and read the source. */
#include <arpa/inet.h>
#include <err.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/rtnetlink.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "feed.h"

#define MAX_COUNTDOWN	9999999

bool is_channel_name(const char *name)
{
	return *name && !name[strspn(name, "abcdefghijklmnopqrstuvwxyz" DIGITS "-_")];
}

static void check_sensor_name(const struct source *source)
{
	size_t len = strcspn(source->argument, "/*?[");
	const char *slash = source->argument + len;

	if (!len || *slash != '/' || !is_channel_name(slash + 1))
		errx(EXIT_USAGE, "'%s' needs a sensor's name and a channel, as in %s", source->name,
		     source->kind == SOURCE_IIO ? "iio:NAME/voltage0" : "hwmon:NAME/temp1");
}

/* Parse [[HOURS:]MINUTES:]SECONDS. */
static int64_t parse_duration(const struct source *source)
{
	const char *pos = source->argument;
	int64_t seconds = 0;

	for (int part = 0; part < 3; part++) {
		size_t len = strspn(pos, DIGITS);

		seconds = seconds * 60 + (len <= 7 ? atol(pos) : INT_MAX);
		if (!len || seconds > MAX_COUNTDOWN)
			break;
		pos += len;
		if (!*pos)
			return seconds;
		if (*pos++ != ':')
			break;
	}

	errx(EXIT_USAGE, "'%s' needs up to %d seconds, as in countdown:300 or countdown:5:00",
	     source->name, MAX_COUNTDOWN);
}

/* Set up @source from its name on the command line, or exit if that name is invalid. */
void source_init(struct source *source, const char *name)
{
	static const char *const names[] = {
		[SOURCE_CPU] = "cpu", [SOURCE_HWMON] = "hwmon:", [SOURCE_IIO] = "iio:",
		[SOURCE_FILE] = "file:", [SOURCE_IP] = "ip", [SOURCE_STDIN] = "-",
		[SOURCE_TEXT] = "text:", [SOURCE_TIME] = "time",
		[SOURCE_COUNTDOWN] = "countdown:", NULL
	};
	const char *colon = strchr(name, ':');
	size_t len = colon ? (size_t)(colon + 1 - name) : strlen(name) + 1;
	int kind = 0;

	while (names[kind] && strncmp(name, names[kind], len))
		kind++;
	if (!names[kind])
		errx(EXIT_USAGE,
		     "there is no source or option called '%s'; see 'seglcd-feed --help'",
		     name);
	if (colon && !colon[1])
		errx(EXIT_USAGE, "'%s' needs an argument after the colon", name);

	source->name = name;
	source->argument = colon ? colon + 1 : "";
	source->kind = kind;
	source->scale = 1;
	value_clear(&source->value, NO_INPUT);

	if (kind == SOURCE_HWMON || kind == SOURCE_IIO)
		check_sensor_name(source);
	if (kind == SOURCE_COUNTDOWN)
		source->deadline = now_ms() + 1000 * parse_duration(source);
}

/* Make @value expire when its file becomes older than --max-age. */
static void limit_age(struct value *value, const struct source *source, const struct stat *status)
{
	struct timespec now;
	int64_t age;

	clock_gettime(CLOCK_REALTIME, &now);
	age = ((int64_t)now.tv_sec - status->st_mtim.tv_sec) * 1000 +
	      (now.tv_nsec - status->st_mtim.tv_nsec) / 1000000;

	if (age >= source->max_age)
		value_clear(value, STALE);
	else
		value->valid_until = now_ms() + source->max_age - age;
}

static void read_file_source(const struct source *source, struct value *value)
{
	char path[PATH_MAX], input[INPUT_SIZE];
	struct stat status;
	bool truncated;
	ssize_t len;

	snprintf(path, sizeof(path), "%s", source->argument);
	if (source->from_unit_name)
		restore_hyphens(path, path + 1);

	len = read_file(AT_FDCWD, path, input, sizeof(input), &status);
	if (!len) {
		/* A file is empty for a moment while a program rewrites it. */
		usleep(100000);
		len = read_file(AT_FDCWD, path, input, sizeof(input), &status);
	}
	if (len < 0) {
		value_set_error(value, len);
		return;
	}

	/* If the buffer is full, its last line may be incomplete. */
	truncated = len == sizeof(input);
	while (truncated && len && input[len - 1] != '\n')
		len--;

	value_set_input(value, source, input, len);
	if (truncated && (!len || value->problem == BAD_JSON))
		value_clear(value, TOO_LONG);
	if (source->max_age)
		limit_age(value, source, &status);
}

/* If @message describes a global IPv4 address, print that address to @text. */
static void get_global_address(const struct nlmsghdr *message, char *text)
{
	struct ifaddrmsg *address = NLMSG_DATA(message);
	int len = IFA_PAYLOAD(message);

	if (address->ifa_scope != RT_SCOPE_UNIVERSE)
		return;

	for (struct rtattr *attr = IFA_RTA(address); RTA_OK(attr, len); attr = RTA_NEXT(attr, len))
		if (attr->rta_type == IFA_LOCAL)
			inet_ntop(AF_INET, RTA_DATA(attr), text, INET_ADDRSTRLEN);
}

/* Read the first global IPv4 address through netlink. getifaddrs() does not report the scope. */
static void read_ip(const struct source *source, struct value *value)
{
	struct {
		struct nlmsghdr header;
		struct ifaddrmsg body;
	} request = {
		.header.nlmsg_len = sizeof(request),
		.header.nlmsg_type = RTM_GETADDR,
		.header.nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP,
		.body.ifa_family = AF_INET,
	};
	int fd = socket(AF_NETLINK, SOCK_RAW, NETLINK_ROUTE);
	bool more = send(fd, &request, sizeof(request), 0) > 0;
	char text[INET_ADDRSTRLEN] = "";
	struct nlmsghdr reply[512];

	while (more) {
		ssize_t len = recv(fd, reply, sizeof(reply), 0);

		more = len > 0;
		for (struct nlmsghdr *m = reply; more && NLMSG_OK(m, len); m = NLMSG_NEXT(m, len)) {
			if (m->nlmsg_type == RTM_NEWADDR)
				get_global_address(m, text);
			more = m->nlmsg_type == RTM_NEWADDR && !*text;
		}
	}
	close(fd);

	if (*text)
		value_set_text(value, source, text);
	else
		value_clear(value, MISSING);
}

static void read_text(const struct source *source, struct value *value)
{
	char text[MAX_TEXT + 1];

	snprintf(text, sizeof(text), "%.*s", MAX_TEXT, source->argument);
	clean_text(text, strlen(text));
	value_set_text(value, source, text);
}

/* Return true if source_read() may block for @source, and so must run in a reader thread. */
bool source_may_block(const struct source *source)
{
	return source->kind <= SOURCE_IP;
}

/* Read @source into @value. input.c reads standard input, so here its value only expires. */
void source_read(struct source *source, struct value *value)
{
	switch (source->kind) {
	case SOURCE_CPU:
		read_cpu(source, value);
		break;
	case SOURCE_HWMON:
	case SOURCE_IIO:
		read_sensor(source, value);
		break;
	case SOURCE_FILE:
		read_file_source(source, value);
		break;
	case SOURCE_IP:
		read_ip(source, value);
		break;
	case SOURCE_STDIN:
		if (source->finished)
			value_clear(value, NO_INPUT);
		else if (now_ms() >= value->valid_until)
			value_clear(value, STALE);
		break;
	case SOURCE_TEXT:
		read_text(source, value);
		break;
	case SOURCE_TIME:
		read_time(source, value);
		break;
	case SOURCE_COUNTDOWN:
		read_countdown(source, value);
		break;
	}
}
