// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The table of a process's handles, and their counts. */
#include <linux/sched.h>
#include <linux/slab.h>

#include "context.h"
#include "death.h"
#include "handle.h"
#include "node.h"
#include "process.h"

#define to_handle(rb) rb_entry(rb, struct bpp_handle, link)

static int compare(const void *node, const struct rb_node *rb)
{
	const void *other = to_handle(rb)->node;

	return node < other ? -1 : node > other;
}

static bool less(struct rb_node *a, const struct rb_node *b)
{
	return compare(to_handle(a)->node, b) < 0;
}

static bool is_held(const struct bpp_handle *handle, bool strong)
{
	return handle->counts[strong] || handle->pins[strong];
}

static void attach(struct bpp_process *process, struct bpp_handle *handle,
		   struct bpp_node *node)
{
	handle->node = node;
	rb_add(&handle->link, &process->handles_by_node, less);
	bpp_node_claim(node, BPP_HANDLE);
}

static void detach(struct bpp_process *process, struct bpp_handle *handle)
{
	rb_erase(&handle->link, &process->handles_by_node);
	bpp_node_unclaim(handle->node, BPP_HANDLE);
}

/* Points handle 0, which names a dead manager, at its successor. */
static void follow_manager(struct bpp_process *process,
			   struct bpp_handle *handle, struct bpp_node *manager)
{
	/* The dead one may not have got round to this yet. */
	bpp_deaths_announce(handle->node);
	if (is_held(handle, true)) {
		bpp_node_unclaim(handle->node, BPP_HANDLE_STRONG);
		bpp_node_claim(manager, BPP_HANDLE_STRONG);
	}
	detach(process, handle);
	attach(process, handle, manager);
}

static struct bpp_handle *create(struct bpp_process *process,
				 struct bpp_node *node, struct xa_limit numbers)
{
	struct bpp_handle *handle = kzalloc(sizeof(*handle), BPP_GFP);
	int err;

	if (!handle)
		return ERR_PTR(-ENOMEM);
	err = xa_alloc(&process->handles, &handle->number, handle, numbers,
		       BPP_GFP);
	if (err) {
		kfree(handle);
		return ERR_PTR(err == -EBUSY ? -EDQUOT : err);
	}
	attach(process, handle, node);
	return handle;
}

static struct bpp_handle *find_or_create(struct bpp_process *process,
					 struct bpp_node *node)
{
	struct rb_node *rb = rb_find(node, &process->handles_by_node, compare);
	struct bpp_handle *handle;

	if (rb)
		return to_handle(rb);
	if (!bpp_node_is_manager(node))
		return create(process, node, XA_LIMIT(1, BPP_MAX_HANDLES));

	handle = xa_load(&process->handles, 0);
	if (!handle)
		return create(process, node, XA_LIMIT(0, 0));
	/*
	 * That test may be out of date: this manager may have died since. But it
	 * was made under the lock, so handle 0 names no later one.
	 */
	follow_manager(process, handle, node);
	return handle;
}

/* The caller has a claim of that strength on @node, and adds a count or a pin. */
static struct bpp_handle *obtain(struct bpp_process *process,
				 struct bpp_node *node, bool strong)
{
	struct bpp_handle *handle = find_or_create(process, node);

	if (!IS_ERR(handle) && strong && !is_held(handle, true))
		bpp_node_claim(node, BPP_HANDLE_STRONG);
	return handle;
}

/* Follows the loss of a count or a pin of that strength. */
static void settle(struct bpp_process *process, struct bpp_handle *handle,
		   bool strong)
{
	if (is_held(handle, true))
		return;
	if (strong)
		bpp_node_unclaim(handle->node, BPP_HANDLE_STRONG);
	if (is_held(handle, false))
		return;
	bpp_death_cancel(process, handle);
	xa_erase(&process->handles, handle->number);
	detach(process, handle);
	kfree(handle);
}

/* The node with a local claim, or NULL without a handle of that strength. */
struct bpp_node *bpp_handle_claim_node(struct bpp_process *process, u32 number,
				       bool strong)
{
	struct bpp_node *node = NULL;
	struct bpp_handle *handle;

	mutex_lock(&process->handles_lock);
	handle = xa_load(&process->handles, number);
	if (handle && (!strong || is_held(handle, true))) {
		node = handle->node;
		bpp_node_claim(node, bpp_local_claim(strong));
	}
	mutex_unlock(&process->handles_lock);
	return node;
}

/* Gives @process a handle for a message's sake. The caller has a claim. */
struct bpp_handle *bpp_handle_pin(struct bpp_process *process,
				  struct bpp_node *node, bool strong)
{
	struct bpp_handle *handle;

	mutex_lock(&process->handles_lock);
	handle = obtain(process, node, strong);
	if (!IS_ERR(handle))
		handle->pins[strong]++;
	mutex_unlock(&process->handles_lock);
	return handle;
}

void bpp_handle_unpin(struct bpp_process *process, struct bpp_handle *handle,
		      bool strong)
{
	mutex_lock(&process->handles_lock);
	handle->pins[strong]--;
	settle(process, handle, strong);
	mutex_unlock(&process->handles_lock);
}

/* Handle 0 is the one that a process can have without being sent it. */
static int acquire_manager(struct bpp_process *process, struct bpp_node *manager,
			   bool strong)
{
	struct bpp_handle *handle = ERR_PTR(-EINVAL);

	if (manager->owner != process) {
		mutex_lock(&process->handles_lock);
		handle = obtain(process, manager, strong);
		if (!IS_ERR(handle))
			handle->counts[strong]++;
		mutex_unlock(&process->handles_lock);
	}
	bpp_node_unclaim(manager, BPP_LOCAL_STRONG);
	return PTR_ERR_OR_ZERO(handle);
}

/* BC_INCREFS and BC_ACQUIRE. One that makes no sense is skipped. */
int bpp_handle_acquire(struct bpp_process *process, u32 number, bool strong)
{
	struct bpp_handle *handle;
	struct bpp_node *manager;

	manager = number ? NULL : bpp_context_manager(process->context);
	if (manager)
		return acquire_manager(process, manager, strong);

	mutex_lock(&process->handles_lock);
	handle = xa_load(&process->handles, number);
	if (handle && (!strong || is_held(handle, true) ||
		       bpp_node_claim_if_strong(handle->node)))
		handle->counts[strong]++;
	mutex_unlock(&process->handles_lock);
	return 0;
}

/* BC_DECREFS and BC_RELEASE. One that makes no sense is skipped. */
void bpp_handle_release(struct bpp_process *process, u32 number, bool strong)
{
	struct bpp_handle *handle;

	mutex_lock(&process->handles_lock);
	handle = xa_load(&process->handles, number);
	if (handle && handle->counts[strong]) {
		handle->counts[strong]--;
		settle(process, handle, strong);
	}
	mutex_unlock(&process->handles_lock);
}

/* A pinned handle stays until its message goes. */
void bpp_handles_release(struct bpp_process *process)
{
	struct bpp_handle *handle;
	unsigned long number;

	mutex_lock(&process->handles_lock);
	xa_for_each(&process->handles, number, handle) {
		bool strong = handle->counts[true];

		bpp_death_cancel(process, handle);
		memset(handle->counts, 0, sizeof(handle->counts));
		settle(process, handle, strong);
		cond_resched();
	}
	mutex_unlock(&process->handles_lock);
}
