// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A process from open to release, and the queue that its threads share. */
#include <linux/memcontrol.h>
#include <linux/poll.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "context.h"
#include "death.h"
#include "handle.h"
#include "message.h"
#include "node.h"
#include "process.h"
#include "thread.h"

struct bpp_process *bpp_process_open(struct bpp_context *context)
{
	struct bpp_process *process = kzalloc(sizeof(*process), BPP_GFP);

	if (!process)
		return NULL;
	refcount_set(&process->refs, 1);
	process->context = context;
	process->opener = get_pid(task_tgid(current));
	bpp_area_init(&process->area);
	bpp_transit_init(&process->transit);
	init_waitqueue_head(&process->pollers);
	mutex_init(&process->handles_lock);
	xa_init_flags(&process->handles, XA_FLAGS_ALLOC | XA_FLAGS_ACCOUNT);
	spin_lock_init(&process->lock);
	INIT_LIST_HEAD(&process->todo);
	INIT_LIST_HEAD(&process->idle);
	INIT_LIST_HEAD(&process->deaths_read);
	bpp_context_join(process);
	return process;
}

void bpp_process_put(struct bpp_process *process)
{
	if (!refcount_dec_and_test(&process->refs))
		return;
	xa_destroy(&process->handles);
	mem_cgroup_put(process->area.memcg);
	put_pid(process->opener);
	kfree_rcu(process, rcu);
}

void bpp_process_wake_pollers(struct bpp_process *process)
{
	/* A poller queues itself before it takes the lock to look for work. */
	if (waitqueue_active(&process->pollers))
		wake_up_interruptible_poll(&process->pollers, EPOLLIN);
}

/* Wakes one thread for the shared queue. */
void bpp_process_wake(struct bpp_process *process, bool handoff)
{
	lockdep_assert_held(&process->lock);
	if (list_empty(&process->idle))
		bpp_process_wake_pollers(process);
	else
		bpp_thread_wake(list_first_entry(&process->idle,
						 struct bpp_thread, idle_link),
				handoff);
}

void bpp_process_post(struct bpp_process *process, struct bpp_work *work,
		      bool handoff)
{
	list_move_tail(&work->link, &process->todo);
	bpp_process_wake(process, handoff);
}

/* With the nodes and the deaths gone, the queue holds only calls. */
static void fail_unread_calls(struct bpp_process *process)
{
	struct bpp_message *call, *next;
	LIST_HEAD(calls);

	spin_lock(&process->lock);
	list_splice_init(&process->todo, &calls);
	spin_unlock(&process->lock);
	list_for_each_entry_safe(call, next, &calls, work.link) {
		bpp_call_abort(call, -ESRCH);
		cond_resched();
	}
}

static void free_buffers(struct bpp_process *process)
{
	struct bpp_buffer *buffer;
	u32 offset = 0;

	while ((buffer = bpp_area_take_next(&process->area, offset))) {
		offset = buffer->offset;
		bpp_message_release(bpp_message_of(buffer));
		cond_resched();
	}
}

/*
 * The last close. No ioctl of this process runs and its area is unmapped, but
 * others may still be sending to it. They find it dead when they come to queue
 * their message, and undo their own work.
 */
void bpp_process_release(struct bpp_process *process)
{
	spin_lock(&process->lock);
	process->dead = true;
	spin_unlock(&process->lock);

	/* First, so that who hears of a manager's death can take its place. */
	bpp_context_leave(process);
	bpp_threads_release(process);
	bpp_nodes_release(process);
	bpp_handles_release(process);
	bpp_deaths_release(process);
	fail_unread_calls(process);
	free_buffers(process);
	bpp_area_close(&process->area);
	bpp_process_put(process);
}
