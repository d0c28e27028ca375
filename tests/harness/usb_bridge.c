// SPDX-License-Identifier: GPL-2.0-only
/*
 * Emulate a USB-to-I2C bridge for the kernel's real driver, through uhid
 *
 * Usage: usb-bridge cp2112|mcp2221 /dev/i2c-N
 *
 * The I2C transfers that the driver requests are passed on to /dev/i2c-N, which
 * leads to the simulated chips. Only the reports that the drivers use for I2C
 * are implemented. Killing the program unplugs the bridge.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/uhid.h>
#include <stdbool.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define REPORT_SIZE	64
/* The host polls a full-speed interrupt endpoint once a millisecond. */
#define USB_LATENCY_US	1000

enum {
	CP2112_VERSION = 0x05,
	CP2112_WRITE_READ = 0x11,
	CP2112_FETCH_DATA = 0x12,
	CP2112_DATA = 0x13,
	CP2112_WRITE = 0x14,
	CP2112_FETCH_STATUS = 0x15,
	CP2112_STATUS = 0x16,
};

#define CP2112_COMPLETE		0x02
#define CP2112_ERROR		0x03

enum {
	MCP2221_STATUS = 0x10,
	MCP2221_FETCH_DATA = 0x40,
	MCP2221_WRITE = 0x90,
	MCP2221_READ_REPEATED_START = 0x93,
	MCP2221_WRITE_NO_STOP = 0x94,
};

#define MCP2221_MAX_DATA	60
#define MCP2221_CANCEL		0x10
/* States of its I2C engine */
#define MCP2221_IDLE		0x00
#define MCP2221_NACK		0x25
#define MCP2221_NEEDS_DATA	0x41
#define MCP2221_READ_COMPLETE	0x55

/* Items of a HID report descriptor: a vendor-defined collection of 8-bit fields */
#define COLLECTION		"\x06\x00\xff\x09\x01\xa1\x01\x75\x08"
#define REPORT_ID		"\x85"
#define INPUT_OF_63_BYTES	"\x95\x3f\x09\x01\x81\x02"
#define INPUT_OF_64_BYTES	"\x95\x40\x09\x01\x81\x02"
#define END_COLLECTION		"\xc0"

/* Its input reports are CP2112_DATA and CP2112_STATUS. */
static const struct uhid_create2_req cp2112 = {
	.name = "CP2112", .bus = BUS_USB, .vendor = 0x10c4, .product = 0xea90,
	.rd_data = COLLECTION REPORT_ID "\x13" INPUT_OF_63_BYTES
		   REPORT_ID "\x16" INPUT_OF_63_BYTES END_COLLECTION,
	.rd_size = 26,
};

static const struct uhid_create2_req mcp2221 = {
	.name = "MCP2221", .bus = BUS_USB, .vendor = 0x04d8, .product = 0x00dd,
	.rd_data = COLLECTION INPUT_OF_64_BYTES END_COLLECTION,
	.rd_size = 16,
};

static int uhid, i2c;

/* The data that the last transfer read */
static __u8 received[MCP2221_MAX_DATA];
static unsigned int received_len;

static void send_event(const struct uhid_event *event)
{
	if (write(uhid, event, sizeof(*event)) < 0)
		err(1, "/dev/uhid");
}

static void send_report(const __u8 *report)
{
	struct uhid_event event = { .type = UHID_INPUT2, .u.input2.size = REPORT_SIZE };

	memcpy(event.u.input2.data, report, REPORT_SIZE);
	usleep(USB_LATENCY_US);
	send_event(&event);
}

/* Write to an 8-bit address, then read unless @read_len is 0. Return true on success. */
static bool transfer(__u8 address, __u8 *data, unsigned int len, unsigned int read_len)
{
	struct i2c_msg messages[] = {
		{ .addr = address >> 1, .buf = data, .len = len },
		{ .addr = address >> 1, .buf = received, .len = read_len, .flags = I2C_M_RD },
	};
	struct i2c_rdwr_ioctl_data request = { messages, read_len ? 2 : 1 };

	if (read_len > sizeof(received))
		errx(1, "a read of %u bytes is not implemented", read_len);
	received_len = read_len;

	return ioctl(i2c, I2C_RDWR, &request) >= 0;
}

static void cp2112_output(__u8 *report)
{
	__u8 reply[REPORT_SIZE] = {};
	static bool ok;

	switch (report[0]) {
	case CP2112_WRITE:
		ok = transfer(report[1], report + 3, report[2], 0);
		break;
	case CP2112_WRITE_READ:
		ok = transfer(report[1], report + 5, report[4], report[2] << 8 | report[3]);
		break;
	case CP2112_FETCH_STATUS:
		reply[0] = CP2112_STATUS;
		reply[1] = ok ? CP2112_COMPLETE : CP2112_ERROR;
		send_report(reply);
		break;
	case CP2112_FETCH_DATA:
		reply[0] = CP2112_DATA;
		reply[1] = CP2112_COMPLETE;
		reply[2] = received_len;
		memcpy(reply + 3, received, received_len);
		send_report(reply);
		break;
	default:
		errx(1, "report %#x is not implemented", report[0]);
	}
}

/* Every command gets a reply. Zeros after the command's code mean success. */
static void mcp2221_output(__u8 *report)
{
	unsigned int len = report[2] << 8 | report[1];
	__u8 reply[REPORT_SIZE] = { report[0] };
	static __u8 state, before_read[REPORT_SIZE];

	switch (report[0]) {
	case MCP2221_WRITE:
		if (len > MCP2221_MAX_DATA)
			state = MCP2221_NEEDS_DATA;
		else
			state = transfer(report[3], report + 4, len, 0) ? MCP2221_IDLE :
									  MCP2221_NACK;
		break;
	case MCP2221_WRITE_NO_STOP:
		memcpy(before_read, report, REPORT_SIZE);
		break;
	case MCP2221_READ_REPEATED_START:
		state = transfer(report[3], before_read + 4, before_read[1], len) ? MCP2221_IDLE :
										    MCP2221_NACK;
		break;
	case MCP2221_FETCH_DATA:
		reply[2] = state == MCP2221_IDLE ? MCP2221_READ_COMPLETE : state;
		reply[3] = received_len;
		memcpy(reply + 4, received, received_len);
		break;
	case MCP2221_STATUS:
		if (report[2] == MCP2221_CANCEL)
			state = MCP2221_IDLE;
		/* Confirm a change of speed. */
		reply[3] = report[3];
		reply[8] = state;
		break;
	}

	send_report(reply);
}

/* Only the CP2112 has feature reports. Zeros will do, except for its version. */
static void get_feature(const struct uhid_get_report_req *request)
{
	struct uhid_event event = { .type = UHID_GET_REPORT_REPLY };
	struct uhid_get_report_reply_req *reply = &event.u.get_report_reply;

	reply->id = request->id;
	reply->size = REPORT_SIZE;
	reply->data[0] = request->rnum;
	/* The first revision cannot send a repeated start. */
	if (request->rnum == CP2112_VERSION)
		reply->data[2] = 2;

	send_event(&event);
}

static void set_feature(const struct uhid_set_report_req *request)
{
	struct uhid_event event = {
		.type = UHID_SET_REPORT_REPLY, .u.set_report_reply.id = request->id,
	};

	send_event(&event);
}

int main(int argc, char **argv)
{
	struct uhid_event event = { .type = UHID_CREATE2 };
	bool is_cp2112;

	if (argc != 3)
		errx(2, "usage: usb-bridge cp2112|mcp2221 /dev/i2c-N");

	uhid = open("/dev/uhid", O_RDWR);
	i2c = open(argv[2], O_RDWR);
	if (uhid < 0 || i2c < 0)
		err(1, "open");

	is_cp2112 = !strcmp(argv[1], "cp2112");
	event.u.create2 = is_cp2112 ? cp2112 : mcp2221;
	send_event(&event);

	while (read(uhid, &event, sizeof(event)) > 0) {
		if (event.type == UHID_GET_REPORT)
			get_feature(&event.u.get_report);
		else if (event.type == UHID_SET_REPORT)
			set_feature(&event.u.set_report);
		else if (event.type == UHID_OUTPUT && is_cp2112)
			cp2112_output(event.u.output.data);
		else if (event.type == UHID_OUTPUT)
			mcp2221_output(event.u.output.data);
	}

	err(1, "/dev/uhid");
}
