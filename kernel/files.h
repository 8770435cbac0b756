/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef BINDERPP_FILES_H
#define BINDERPP_FILES_H

#include <linux/spinlock.h>

#include "binderpp.h"

/* The files on their way to one process. */
struct bpp_transit {
	spinlock_t lock;	/* guards the rest, and each entry's file */
	struct list_head entries;
	unsigned int count;
	bool closed;
};

void bpp_transit_init(struct bpp_transit *transit);
void bpp_transit_close(struct bpp_transit *transit);

int bpp_files_add(struct bpp_message *message, u32 fd, u32 offset,
		  bool in_array);
int bpp_files_install(struct bpp_message *message);
void bpp_files_commit(struct bpp_message *message);
void bpp_files_close(struct bpp_message *message);
void bpp_files_drop(struct bpp_message *message);

#endif
