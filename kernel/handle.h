/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef BINDERPP_HANDLE_H
#define BINDERPP_HANDLE_H

#include <linux/rbtree.h>

#include "binderpp.h"

/* A process's name for another's node. Under the holder's handles_lock. */
struct bpp_handle {
	u32 number;
	struct bpp_node *node;
	struct rb_node link;
	struct bpp_death *death;

	/*
	 * Both are indexed by strength. They are apart so that user space cannot
	 * release what a message holds, and free the handle under it.
	 */
	u64 counts[2];		/* by commands */
	unsigned int pins[2];	/* by messages in the holder's area */
};

struct bpp_node *bpp_handle_claim_node(struct bpp_process *process, u32 number,
				       bool strong);
struct bpp_handle *bpp_handle_pin(struct bpp_process *process,
				  struct bpp_node *node, bool strong);
void bpp_handle_unpin(struct bpp_process *process, struct bpp_handle *handle,
		      bool strong);
int bpp_handle_acquire(struct bpp_process *process, u32 number, bool strong);
void bpp_handle_release(struct bpp_process *process, u32 number, bool strong);
void bpp_handles_release(struct bpp_process *process);

#endif
