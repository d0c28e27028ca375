// SPDX-License-Identifier: GPL-2.0-only
/* seglcd-feed: the sources "time" and "countdown:", which show a clock and a timer */
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "feed.h"

/* Copy @format, expanding the date(1) conversions that strftime() lacks: %N, %3N, %:z and %q. */
static void expand_date_format(char *out, size_t size, const char *format, const struct tm *tm,
			       long nanoseconds)
{
	size_t len = 0;

	while (*format && len + 16 < size) {
		size_t width = *format == '%' ? strspn(format + 1, "123456789") : 0;
		char buf[24];

		if (*format == '%' && width <= 1 && format[width + 1] == 'N') {
			snprintf(buf, sizeof(buf), "%09ld", nanoseconds);
			len += sprintf(out + len, "%.*s", width ? format[1] - '0' : 9, buf);
			format += width + 2;
		} else if (!strncmp(format, "%:z", 3)) {
			strftime(buf, sizeof(buf), "%z", tm);
			len += sprintf(out + len, "%.3s:%.2s", buf, buf + 3);
			format += 3;
		} else if (!strncmp(format, "%q", 2)) {
			out[len++] = '1' + tm->tm_mon / 3;
			format += 2;
		} else {
			if (!strncmp(format, "%%", 2))
				out[len++] = *format++;
			out[len++] = *format++;
		}
	}
	out[len] = '\0';
}

/* Print a local time in a date(1) @format to @out, which has MAX_TEXT + 1 bytes. */
static void format_time(char *out, const char *format, time_t seconds, long nanoseconds)
{
	char expanded[MAX_TEXT];
	struct tm tm;

	localtime_r(&seconds, &tm);
	expand_date_format(expanded, sizeof(expanded), format, &tm, nanoseconds);
	clean_text(out, strftime(out, MAX_TEXT + 1, expanded, &tm));
}

void read_time(const struct source *source, struct value *value)
{
	const char *format = source->format && *source->format ? source->format : "%H:%M";
	char at_second0[MAX_TEXT + 1], at_second1[MAX_TEXT + 1];
	struct timespec now;
	time_t minute;
	int ms_in_minute;

	/* localtime_r() does not have to notice a change of time zone by itself. */
	tzset();
	clock_gettime(CLOCK_REALTIME, &now);
	minute = now.tv_sec - now.tv_sec % 60;
	ms_in_minute = now.tv_sec % 60 * 1000 + now.tv_nsec / 1000000;

	value_clear(value, NO_PROBLEM);
	/* now_ms() and ms_in_minute are both rounded down, so add 1 ms to avoid waking early. */
	value->valid_until = now_ms() + 1;

	format_time(value->text, format, now.tv_sec, now.tv_nsec);
	if (!value->text[0])
		value->problem = NO_TEXT;

	/* Update every second if the format shows seconds, and otherwise every minute. */
	format_time(at_second0, format, minute, 0);
	format_time(at_second1, format, minute + 1, 0);
	value->period = strcmp(at_second0, at_second1) ? 1000 : 60000;
	value->valid_until += value->period - ms_in_minute % value->period;
}

void read_countdown(struct source *source, struct value *value)
{
	int64_t left = source->deadline - now_ms();
	int seconds = left > 0 ? (left + 999) / 1000 : 0;
	char text[32];

	if (seconds >= 3600)
		sprintf(text, "%d:%02d:%02d", seconds / 3600, seconds / 60 % 60, seconds % 60);
	else
		sprintf(text, "%d:%02d", seconds / 60, seconds % 60);

	if (source->numeric)
		value_set_number(value, source, seconds, "%.10g");
	else
		value_set_text(value, source, text);

	source->ended = !seconds;
	if (seconds) {
		value->period = 1000;
		value->valid_until = source->deadline - (seconds - 1) * (int64_t)1000;
	}
}
