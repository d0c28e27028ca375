// SPDX-License-Identifier: GPL-2.0-only
/* Parse numbers, and print them in the format that --format gives. */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "parse.h"

/*
 * Parse the decimal number at the start of @text. Return a pointer to what
 * follows it, or NULL if there is no number. Unlike strtod(), this rejects
 * leading spaces, hexadecimal, "inf" and "nan".
 */
const char *parse_number(const char *text, double *number)
{
	char *end;

	*number = strtod(text, &end);
	if (end == text || text + strspn(text, DIGITS "+-.eE") < end || !isfinite(*number))
		return NULL;

	return end;
}

/* Like parse_number(), but return false if anything follows the number. */
bool parse_plain_number(const char *text, double *number)
{
	const char *end = parse_number(text, number);

	return end && !*end;
}

/* Return true if @text can be a unit. Units have no digits, so "1h30" is not read as 1. */
static bool is_unit(const char *text)
{
	/* The escapes are two look-alike pairs: micro and Greek mu, and ohm and Greek omega. */
	static const char *const signs[] = {
		"%", "°", "℃", "℉", "€", "£",
		"\xc2\xb5", "\xce\xbc", "\xe2\x84\xa6", "\xce\xa9", NULL
	};

	if (strpbrk(text, DIGITS " "))
		return false;

	for (const char *const *sign = signs; *sign; sign++)
		if (!strncmp(text, *sign, strlen(*sign)))
			return true;

	return isalpha((unsigned char)*text);
}

/* Parse a number that may have a decimal comma and a unit, such as "21,5 °C". */
enum problem parse_reading(const char *text, double *number)
{
	char copy[MAX_TEXT + 1], *digits, *comma;
	const char *rest;
	bool ambiguous = false;

	if (snprintf(copy, sizeof(copy), "%s", text) > MAX_TEXT)
		return NOT_A_NUMBER;

	digits = copy + strspn(copy, "+-");
	comma = digits + strspn(digits, DIGITS);
	if (*comma == ',' && isdigit((unsigned char)comma[1])) {
		/* In "1,234", the comma may separate thousands. In "0,234" or "1,23", it cannot. */
		ambiguous = strspn(comma + 1, DIGITS) == 3 && comma > digits &&
			    comma - digits <= 3 && *digits != '0';
		*comma = '.';
	}

	rest = parse_number(copy, number);
	if (!rest)
		return NOT_A_NUMBER;

	rest += strspn(rest, " ");
	if (*rest && !is_unit(rest))
		return NOT_A_NUMBER;

	return ambiguous ? AMBIGUOUS_COMMA : NO_PROBLEM;
}

/* Return the first "%" in @format that is not part of "%%", or NULL. */
static const char *find_percent(const char *format)
{
	while ((format = strchr(format, '%')) && format[1] == '%')
		format += 2;

	return format;
}

/* Skip a width or precision of up to two digits. A third digit makes the format invalid. */
static const char *skip_width(const char *pos)
{
	size_t count = strspn(pos, DIGITS);

	return pos + (count < 2 ? count : 2);
}

/* Return a pointer to the conversion letter, such as the f in "%.1fV", or NULL if invalid. */
static const char *find_conversion(const char *format)
{
	const char *pos, *letters = "defgs";

	for (pos = format; *pos; pos++)
		if ((unsigned char)*pos < ' ')
			return NULL;

	pos = find_percent(format);
	if (!pos || strlen(format) > MAX_TEXT)
		return NULL;

	pos = skip_width(pos + 1 + strspn(pos + 1, "-+ 0"));
	if (*pos == '.') {
		pos = skip_width(pos + 1);
		letters = "efg";
	}

	return *pos && strchr(letters, *pos) && !find_percent(pos) ? pos : NULL;
}

/*
 * Return the conversion letter of @format: 's' for a text, or one of "defg" for a
 * number. Return 0 unless it has exactly one conversion and no control characters.
 */
char format_conversion(const char *format)
{
	const char *letter = find_conversion(format);

	return letter ? *letter : 0;
}

/* Print @number in a valid numeric @format. Return false if the result does not fit. */
bool format_number(char *out, size_t size, const char *format, double number)
{
	const char *letter = find_conversion(format), *percent = find_percent(format);
	char spec[MAX_TEXT + sizeof(".0f")];
	int len;

	/* Copy the format up to its conversion. %d would truncate or overflow, so use %.0f. */
	len = snprintf(spec, sizeof(spec), "%.*s%s", (int)(letter - format + (*letter != 'd')),
		       format, *letter == 'd' ? ".0f" : "");

	/* Print the number without the text around it, and turn a result like -0.0 into 0.0. */
	snprintf(out, size, spec + (percent - format), number);
	if (!strpbrk(out, "123456789"))
		number = 0;

	snprintf(spec + len, sizeof(spec) - len, "%s", letter + 1);

	return (size_t)snprintf(out, size, spec, number) < size;
}
