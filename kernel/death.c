// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Death notices. A request goes through these states:
 *
 *   WATCHING -> DUE -> SEEN -> DONE
 *
 * Clearing it leads to CLEARED, from where the confirmation is read and the
 * request ends. In DUE and SEEN that waits until the notice is done, so that
 * user space never meets a cookie after the confirmation.
 */
#include <linux/sched.h>
#include <linux/slab.h>

#include "death.h"
#include "handle.h"
#include "node.h"
#include "process.h"
#include "thread.h"

struct bpp_death {
	refcount_t refs;		/* the holder, and for a moment a herald */
	struct bpp_process *holder;
	binder_uintptr_t cookie;
	struct list_head in_node;	/* under the lock of the node's owner */

	/* Under holder->lock. */
	struct bpp_work work;
	enum { WATCHING, DUE, SEEN, DONE, CLEARED } state;
	bool clear_when_done;
};

static void put(struct bpp_death *death)
{
	if (refcount_dec_and_test(&death->refs))
		kfree(death);
}

/* Ends a request that no handle points to. Needs holder->lock. */
static void retire(struct bpp_death *death)
{
	death->state = DONE;
	death->holder->nr_deaths--;
	list_del(&death->work.link);
	put(death);
}

/* Parts the request from its handle and its node. Needs handles_lock. */
static struct bpp_death *stop_watching(struct bpp_handle *handle)
{
	struct bpp_process *owner = handle->node->owner;
	struct bpp_death *death = handle->death;

	handle->death = NULL;
	spin_lock(&owner->lock);
	list_del_init(&death->in_node);
	spin_unlock(&owner->lock);
	return death;
}

/* Tells all who watch @node, if its owner is dead. The caller has a claim. */
void bpp_deaths_announce(struct bpp_node *node)
{
	struct bpp_process *owner = node->owner;
	struct bpp_process *holder;
	struct bpp_death *death;

	spin_lock(&owner->lock);
	while (owner->dead && !list_empty(&node->deaths)) {
		death = list_first_entry(&node->deaths, struct bpp_death, in_node);
		list_del_init(&death->in_node);
		/* Between the two locks, the holder may clear it, or die. */
		refcount_inc(&death->refs);
		holder = bpp_process_get(death->holder);
		spin_unlock(&owner->lock);

		spin_lock(&holder->lock);
		if (death->state == WATCHING) {
			death->state = DUE;
			bpp_process_post(holder, &death->work, false);
		}
		spin_unlock(&holder->lock);
		put(death);
		bpp_process_put(holder);
		cond_resched();
		spin_lock(&owner->lock);
	}
	spin_unlock(&owner->lock);
}

static int watch(struct bpp_process *process, struct bpp_handle *handle,
		 u64 cookie)
{
	struct bpp_death *death = kzalloc(sizeof(*death), BPP_GFP);
	struct bpp_node *node = handle->node;
	bool admitted;

	if (!death)
		return -ENOMEM;
	spin_lock(&process->lock);
	admitted = process->nr_deaths < BPP_MAX_DEATHS;
	process->nr_deaths += admitted;
	spin_unlock(&process->lock);
	if (!admitted) {
		kfree(death);
		return -EDQUOT;
	}

	refcount_set(&death->refs, 1);
	death->holder = process;
	death->cookie = cookie;
	death->work.kind = BPP_WORK_DEATH;
	INIT_LIST_HEAD(&death->work.link);
	handle->death = death;

	spin_lock(&node->owner->lock);
	list_add_tail(&death->in_node, &node->deaths);
	spin_unlock(&node->owner->lock);
	bpp_deaths_announce(node);
	return 0;
}

/* BC_REQUEST_DEATH_NOTIFICATION. A second one for a handle is skipped. */
int bpp_death_request(struct bpp_process *process, u32 number, u64 cookie)
{
	struct bpp_handle *handle;
	int err = 0;

	mutex_lock(&process->handles_lock);
	handle = xa_load(&process->handles, number);
	if (handle && !handle->death)
		err = watch(process, handle, cookie);
	mutex_unlock(&process->handles_lock);
	return err;
}

/* Only a looper is sure to come back and read. Needs holder->lock. */
static void confirm_cleared(struct bpp_thread *thread, struct bpp_death *death)
{
	death->state = CLEARED;
	if (thread->looper) {
		list_add_tail(&death->work.link, &thread->notices);
		thread->prompt = true;
	} else {
		bpp_process_post(thread->process, &death->work, false);
	}
}

/* BC_CLEAR_DEATH_NOTIFICATION. */
void bpp_death_clear(struct bpp_thread *thread, u32 number, u64 cookie)
{
	struct bpp_process *process = thread->process;
	struct bpp_handle *handle;
	struct bpp_death *death;

	mutex_lock(&process->handles_lock);
	handle = xa_load(&process->handles, number);
	if (handle && handle->death && handle->death->cookie == cookie) {
		death = stop_watching(handle);
		spin_lock(&process->lock);
		if (death->state == DUE || death->state == SEEN)
			death->clear_when_done = true;
		else
			confirm_cleared(thread, death);
		spin_unlock(&process->lock);
	}
	mutex_unlock(&process->handles_lock);
}

/* BC_DEAD_BINDER_DONE. */
void bpp_death_done(struct bpp_thread *thread, u64 cookie)
{
	struct bpp_process *process = thread->process;
	struct bpp_death *death;

	spin_lock(&process->lock);
	list_for_each_entry(death, &process->deaths_read, work.link) {
		if (death->cookie != cookie)
			continue;
		list_del_init(&death->work.link);
		death->state = DONE;
		if (death->clear_when_done)
			confirm_cleared(thread, death);
		break;
	}
	spin_unlock(&process->lock);
}

/* Ends the request of a handle that is going, in silence. Needs handles_lock. */
void bpp_death_cancel(struct bpp_process *process, struct bpp_handle *handle)
{
	struct bpp_death *death;

	if (!handle->death)
		return;
	death = stop_watching(handle);
	spin_lock(&process->lock);
	retire(death);
	spin_unlock(&process->lock);
}

/* Returns true for a death, false for a confirmation. Needs holder->lock. */
bool bpp_death_read(struct bpp_work *work, struct bpp_notice *notice)
{
	struct bpp_death *death = container_of(work, struct bpp_death, work);

	if (death->state == CLEARED) {
		bpp_notice_add(notice, BR_CLEAR_DEATH_NOTIFICATION_DONE,
			       &death->cookie);
		retire(death);
		return false;
	}
	bpp_notice_add(notice, BR_DEAD_BINDER, &death->cookie);
	death->state = SEEN;
	list_move_tail(&work->link, &death->holder->deaths_read);
	return true;
}

/* Ends the requests that outlived their handles by being cleared. */
void bpp_deaths_release(struct bpp_process *process)
{
	struct bpp_work *work, *next;

	spin_lock(&process->lock);
	list_splice_init(&process->deaths_read, &process->todo);
	list_for_each_entry_safe(work, next, &process->todo, link)
		if (work->kind == BPP_WORK_DEATH)
			retire(container_of(work, struct bpp_death, work));
	spin_unlock(&process->lock);
}
