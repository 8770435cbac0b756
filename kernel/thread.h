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

	/* A queue of one, which is the only way to pass the scheduler a hint. */
	wait_queue_head_t wait;
	struct wait_queue_entry waiter;

	/* Under process->lock. */
	struct rb_node link;
	struct list_head idle_link;
	struct list_head notices;	/* node and death work for it alone */
	struct list_head nested;	/* calls that came back to it */
	struct bpp_message *top;	/* the call that it made or serves */
	bool sleeping;			/* in a read, as @waiter */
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
bool bpp_thread_has_work(const struct bpp_thread *thread);
int bpp_thread_wait(struct bpp_thread *thread);
void bpp_thread_wake(struct bpp_thread *thread, bool handoff);

/* Only debugfs looks at another thread's stack, so only a pop needs the lock. */
static inline void bpp_thread_push(struct bpp_thread *thread, struct bpp_message *call)
{
	/* Pairs with show_thread(). */
	smp_store_release(&thread->top, call);
}

static inline bool bpp_thread_has_notices(const struct bpp_thread *thread)
{
	return thread->completions || thread->spam_warnings ||
	       !list_empty(&thread->notices);
}

/* Whether it may take work from its process's queue. */
static inline bool bpp_thread_is_free(const struct bpp_thread *thread)
{
	return !thread->top && !thread->failure && !bpp_thread_has_notices(thread);
}

/* The two halves of BINDER_WRITE_READ. */
int bpp_write(struct bpp_thread *thread, struct binder_write_read *io);
int bpp_read(struct bpp_thread *thread, struct binder_write_read *io,
	     bool may_wait);

#endif
