/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef BINDERPP_THREAD_H
#define BINDERPP_THREAD_H

#include <linux/rbtree.h>
#include <linux/refcount.h>
#include <linux/wait.h>

#include "binderpp.h"

/* One task's use of a process. */
struct bpp_thread {
	refcount_t refs;		/* the process, and calls from it */
	struct bpp_process *process;
	struct pid *pid;
	struct pid *tgid;
	wait_queue_head_t wait;

	/* Under process->lock. */
	struct rb_node link;
	struct list_head idle_link;
	struct list_head notices;	/* node and death work for it alone */
	struct list_head nested;	/* calls that came back to it */
	struct bpp_message *top;	/* the call that it made or serves */
	bool interrupted;		/* its next read must not wait */
	bool dead;

	/* For the task alone. */
	bool fresh;			/* in its first ioctl */
	bool looper;
	bool prompt;			/* see bpp_thread_has_work() */
	unsigned long completions;	/* unread BR_TRANSACTION_COMPLETE */
	unsigned long spam_warnings;	/* unread BR_ONEWAY_SPAM_SUSPECT */
	u32 failure;			/* an unread code, which stops writes */
	struct binder_extended_error last_error;
};

struct bpp_thread *bpp_thread_current(struct bpp_process *process);
void bpp_thread_exit(struct bpp_thread *thread);
void bpp_thread_put(struct bpp_thread *thread);
void bpp_threads_interrupt(struct bpp_process *process);
void bpp_threads_release(struct bpp_process *process);

/* These need process->lock. */
struct bpp_thread *bpp_thread_find(struct bpp_process *process);
bool bpp_thread_is_free(const struct bpp_thread *thread);
bool bpp_thread_has_work(const struct bpp_thread *thread);
int bpp_thread_wait(struct bpp_thread *thread);
void bpp_thread_wake(struct bpp_thread *thread, bool handoff);

/* The two halves of BINDER_WRITE_READ. */
int bpp_write(struct bpp_thread *thread, struct binder_write_read *io);
int bpp_read(struct bpp_thread *thread, struct binder_write_read *io,
	     bool may_wait);

#endif
