/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * binderpp: a driver for Binder's protocol 8.
 *
 * A context is a device. Each open of it is a process, and each task that uses
 * that open is a thread. A process owns nodes, the objects that others call,
 * and holds handles to the nodes of others. A message is a call or a reply; its
 * bytes lie in a buffer in the receiver's area.
 *
 * Locks, from the outside in:
 *
 *   1. context->lock		mutex; never on the path of a call
 *   2. process->handles_lock	mutex
 *   3. process->lock, area->lock, transit->lock	spinlocks, one at a time
 *
 * No path holds two locks of one rank, so there is no order among processes,
 * and none is held across an access to user memory, so the mmap lock may be
 * held around any of them.
 *
 * Three rules keep lifetimes simple:
 *
 *   - The structure of a dead process stays while anything points to it. So a
 *     node is always guarded by its owner's lock, dead or alive.
 *   - Only a thread itself changes its stack of calls. Others leave an outcome
 *     in a call, and the thread finds it there.
 *   - The driver never reads an area. What a message holds is recorded beside
 *     it, and released from that record.
 */
#ifndef BINDERPP_H
#define BINDERPP_H

#include <linux/list.h>
#include <linux/sizes.h>
#include <linux/types.h>
#include <uapi/linux/android/binder.h>

/* What one open of a device can make the kernel hold. */
#define BPP_MAX_AREA	SZ_4M
#define BPP_MAX_BUFFERS	65536	/* half of them for oneway calls */
#define BPP_MAX_CALLS	131072	/* that it made, given up or not */
#define BPP_MAX_DEATHS	65536
#define BPP_MAX_DEPTH	4096	/* of a chain of nested calls */
#define BPP_MAX_FILES	16384	/* on their way to it */
#define BPP_MAX_HANDLES	65536
#define BPP_MAX_NODES	65536
#define BPP_MAX_THREADS	16384

/* Memory is charged, and a shortage fails the call rather than kill its peer. */
#define BPP_GFP (GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

/* Something that waits to be read, under the lock of the process that will. */
struct bpp_work {
	struct list_head link;
	enum { BPP_WORK_MESSAGE, BPP_WORK_NODE, BPP_WORK_DEATH } kind;
};

/* Up to two return codes with their arguments, as user space will read them. */
struct bpp_notice {
	size_t size;
	u8 bytes[2 * (sizeof(u32) + sizeof(struct binder_ptr_cookie))];
};

void bpp_notice_add(struct bpp_notice *notice, u32 code, const void *argument);

struct bpp_context;
struct bpp_message;
struct bpp_node;
struct bpp_process;
struct bpp_thread;

#endif
