// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Threads: how they are found, when they have work, and how they end.
 *
 * A thread is known by its struct pid rather than by a number, so a new task can
 * never inherit the calls of one that ended without BINDER_THREAD_EXIT.
 */
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "message.h"
#include "process.h"
#include "thread.h"

#define FIRST_SWEEP 32U

#define to_thread(node) rb_entry(node, struct bpp_thread, link)

static int compare(const void *pid, const struct rb_node *node)
{
	const void *other = to_thread(node)->pid;

	return pid < other ? -1 : pid > other;
}

static bool less(struct rb_node *a, const struct rb_node *b)
{
	return compare(to_thread(a)->pid, b) < 0;
}

struct bpp_thread *bpp_thread_find(struct bpp_process *process)
{
	return rb_entry_safe(rb_find(task_pid(current), &process->threads, compare),
			     struct bpp_thread, link);
}

void bpp_thread_put(struct bpp_thread *thread)
{
	if (!refcount_dec_and_test(&thread->refs))
		return;
	put_pid(thread->pid);
	put_pid(thread->tgid);
	bpp_process_put(thread->process);
	kfree(thread);
}

/* Moves @thread to @departed, after which nobody hands it anything. */
static void detach(struct bpp_thread *thread, struct list_head *departed)
{
	struct bpp_process *process = thread->process;

	lockdep_assert_held(&process->lock);
	WRITE_ONCE(thread->dead, true);
	rb_erase(&thread->link, &process->threads);
	process->nr_threads--;
	list_add(&thread->idle_link, departed);
	if (!list_empty(&thread->notices)) {
		list_splice_tail_init(&thread->notices, &process->todo);
		bpp_process_wake(process, false);
	}
}

static void bury(struct list_head *departed)
{
	struct bpp_thread *thread, *next;

	list_for_each_entry_safe(thread, next, departed, idle_link) {
		bpp_calls_unwind(thread);
		bpp_thread_put(thread);
		cond_resched();
	}
}

void bpp_thread_exit(struct bpp_thread *thread)
{
	LIST_HEAD(departed);

	spin_lock(&thread->process->lock);
	detach(thread, &departed);
	spin_unlock(&thread->process->lock);
	bury(&departed);
}

void bpp_threads_release(struct bpp_process *process)
{
	LIST_HEAD(departed);

	spin_lock(&process->lock);
	while (process->threads.rb_node)
		detach(to_thread(process->threads.rb_node), &departed);
	spin_unlock(&process->lock);
	bury(&departed);
}

/* Detaches the threads whose tasks are gone, each time their number doubles. */
static void sweep(struct bpp_process *process, struct list_head *departed)
{
	struct rb_node *node, *next;

	if (process->nr_threads < process->next_sweep)
		return;
	for (node = rb_first(&process->threads); node; node = next) {
		next = rb_next(node);
		if (!pid_has_task(to_thread(node)->pid, PIDTYPE_PID))
			detach(to_thread(node), departed);
	}
	process->next_sweep = clamp_t(unsigned int, 2 * process->nr_threads,
				      FIRST_SWEEP, BPP_MAX_THREADS);
}

static noinline struct bpp_thread *create(struct bpp_process *process)
{
	struct bpp_thread *thread = kzalloc(sizeof(*thread), BPP_GFP);
	LIST_HEAD(departed);
	bool admitted;

	if (!thread)
		return ERR_PTR(-ENOMEM);
	refcount_set(&thread->refs, 1);
	thread->process = bpp_process_get(process);
	thread->pid = get_pid(task_pid(current));
	thread->tgid = get_pid(task_tgid(current));
	init_waitqueue_head(&thread->wait);
	__add_wait_queue(&thread->wait, &thread->waiter);
	INIT_LIST_HEAD(&thread->idle_link);
	INIT_LIST_HEAD(&thread->notices);
	INIT_LIST_HEAD(&thread->nested);
	thread->fresh = true;
	thread->last_error.command = BR_OK;

	spin_lock(&process->lock);
	sweep(process, &departed);
	admitted = process->nr_threads < BPP_MAX_THREADS;
	if (admitted) {
		rb_add(&thread->link, &process->threads, less);
		process->nr_threads++;
	}
	spin_unlock(&process->lock);
	bury(&departed);

	if (admitted)
		return thread;
	bpp_thread_put(thread);
	return ERR_PTR(-EDQUOT);
}

/* Needs no reference: while its task is in an ioctl, nobody else can end it. */
struct bpp_thread *bpp_thread_current(struct bpp_process *process)
{
	struct bpp_thread *thread;

	spin_lock(&process->lock);
	thread = bpp_thread_find(process);
	spin_unlock(&process->lock);
	return thread ?: create(process);
}

/*
 * Whether a read would return. The notices of a synchronous call wait for its
 * reply, which saves a trip to user space, unless a prompt one is among them.
 */
bool bpp_thread_has_work(const struct bpp_thread *thread)
{
	const struct bpp_message *call = bpp_call_awaited(thread);

	if (thread->interrupted || thread->fresh || thread->failure ||
	    !list_empty(&thread->nested))
		return true;
	if (call)
		return call->outcome || (thread->prompt && bpp_thread_has_notices(thread));
	return bpp_thread_has_notices(thread) ||
	       (!thread->top && !list_empty(&thread->process->todo));
}

/* Sleeps, without the lock, until there is work or a signal. */
int bpp_thread_wait(struct bpp_thread *thread)
{
	struct bpp_process *process = thread->process;

	init_waitqueue_entry(&thread->waiter, current);
	do {
		if (signal_pending(current))
			return -EINTR;
		if (bpp_thread_is_free(thread))
			list_add(&thread->idle_link, &process->idle);
		thread->sleeping = true;
		__set_current_state(TASK_INTERRUPTIBLE | TASK_FREEZABLE);
		spin_unlock(&process->lock);
		schedule();
		spin_lock(&process->lock);
		thread->sleeping = false;
		list_del_init(&thread->idle_link);
	} while (!bpp_thread_has_work(thread));
	return 0;
}

void bpp_thread_wake(struct bpp_thread *thread, bool handoff)
{
	lockdep_assert_held(&thread->process->lock);
	list_del_init(&thread->idle_link);
	if (!thread->sleeping)
		bpp_process_wake_pollers(thread->process);
	else if (handoff)
		wake_up_interruptible_sync(&thread->wait);
	else
		wake_up_interruptible(&thread->wait);
}

/* Ends the current or next read of every thread. */
void bpp_threads_interrupt(struct bpp_process *process)
{
	struct bpp_thread *thread, *next;

	spin_lock(&process->lock);
	rbtree_postorder_for_each_entry_safe(thread, next, &process->threads, link) {
		thread->interrupted = true;
		if (thread->sleeping)
			bpp_thread_wake(thread, false);
	}
	bpp_process_wake_pollers(process);
	spin_unlock(&process->lock);
}
