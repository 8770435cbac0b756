// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Nodes, and the handshake by which an owner keeps an object alive for others.
 *
 * The claims on a node say which grips the driver needs. Whenever the two
 * differ, the node is queued, and whoever reads it is told the difference as it
 * is then. So changes that cancel out cost nothing, and none can pile up.
 */
#include <linux/sched.h>
#include <linux/slab.h>

#include "death.h"
#include "node.h"
#include "process.h"
#include "thread.h"

#define to_node(rb) rb_entry(rb, struct bpp_node, link)

static int compare(const void *key, const struct rb_node *rb)
{
	binder_uintptr_t ptr = *(const binder_uintptr_t *)key;

	return ptr < to_node(rb)->id.ptr ? -1 : ptr > to_node(rb)->id.ptr;
}

static bool less(struct rb_node *a, const struct rb_node *b)
{
	return to_node(a)->id.ptr < to_node(b)->id.ptr;
}

static struct bpp_node *find(struct bpp_process *owner, binder_uintptr_t ptr)
{
	return rb_entry_safe(rb_find(&ptr, &owner->nodes, compare),
			     struct bpp_node, link);
}

/* A grip outlasts its request, or a release could overtake the acquisition. */
static bool needs_strong(const struct bpp_node *node)
{
	return node->claims[BPP_LOCAL_STRONG] ||
	       node->claims[BPP_HANDLE_STRONG] || node->strong == BPP_REQUESTED;
}

static bool needs_weak(const struct bpp_node *node)
{
	return needs_strong(node) || node->claims[BPP_LOCAL_WEAK] ||
	       node->claims[BPP_HANDLE] || node->weak == BPP_REQUESTED;
}

static bool has_news(const struct bpp_node *node)
{
	return needs_strong(node) != (node->strong != BPP_LOOSE) ||
	       needs_weak(node) != (node->weak != BPP_LOOSE);
}

/* Follows each change. If it returns true, destroy the node after unlocking. */
static bool settle(struct bpp_node *node)
{
	struct bpp_process *owner = node->owner;

	lockdep_assert_held(&owner->lock);
	if (owner->dead) {
		node->strong = BPP_LOOSE;
		node->weak = BPP_LOOSE;
	} else if (has_news(node)) {
		if (list_empty(&node->work.link))
			bpp_process_post(owner, &node->work, false);
		return false;
	}
	list_del_init(&node->work.link);
	if (needs_weak(node))
		return false;
	if (!RB_EMPTY_NODE(&node->link))
		rb_erase(&node->link, &owner->nodes);
	owner->nr_nodes--;
	return true;
}

static void destroy(struct bpp_node *node)
{
	bpp_process_put(node->owner);
	kfree(node);
}

static void settle_and_unlock(struct bpp_node *node)
	__releases(&node->owner->lock)
{
	bool unused = settle(node);

	spin_unlock(&node->owner->lock);
	if (unused)
		destroy(node);
}

static struct bpp_node *add(struct bpp_process *owner, struct bpp_node *node,
			    const struct flat_binder_object *object)
{
	node->owner = bpp_process_get(owner);
	node->id.ptr = object->binder;
	node->id.cookie = object->cookie;
	node->accepts_fds = object->flags & FLAT_BINDER_FLAG_ACCEPTS_FDS;
	node->work.kind = BPP_WORK_NODE;
	INIT_LIST_HEAD(&node->work.link);
	INIT_LIST_HEAD(&node->oneway_calls);
	INIT_LIST_HEAD(&node->deaths);
	rb_add(&node->link, &owner->nodes, less);
	owner->nr_nodes++;
	return node;
}

/* Needs owner->lock, and drops it for a while if it has to allocate. */
static struct bpp_node *find_or_add(struct bpp_process *owner,
				    const struct flat_binder_object *object)
{
	struct bpp_node *node = find(owner, object->binder);
	struct bpp_node *spare;

	if (!node) {
		spin_unlock(&owner->lock);
		spare = kzalloc(sizeof(*spare), BPP_GFP);
		spin_lock(&owner->lock);
		if (!spare)
			return ERR_PTR(-ENOMEM);
		node = find(owner, object->binder);
		if (!node && owner->nr_nodes < BPP_MAX_NODES)
			return add(owner, spare, object);
		kfree(spare);
		if (!node)
			return ERR_PTR(-EDQUOT);
	}
	return node->id.cookie == object->cookie ? node : ERR_PTR(-EINVAL);
}

/*
 * The node of an object that @thread is sending, with a local claim. The news
 * goes to this thread, ahead of its completion: until then it keeps the object
 * alive, and no other thread is known to.
 */
struct bpp_node *bpp_node_export(struct bpp_thread *thread,
				 const struct flat_binder_object *object,
				 bool strong)
{
	struct bpp_process *owner = thread->process;
	struct bpp_node *node;

	spin_lock(&owner->lock);
	node = find_or_add(owner, object);
	if (!IS_ERR(node)) {
		node->claims[bpp_local_claim(strong)]++;
		if (has_news(node))
			list_move_tail(&node->work.link, &thread->notices);
		else
			list_del_init(&node->work.link);
	}
	spin_unlock(&owner->lock);
	return node;
}

/* The manager keeps its own object alive, so there is no handshake. */
int bpp_node_make_manager(struct bpp_process *process,
			  const struct flat_binder_object *object)
{
	struct bpp_node *node;

	spin_lock(&process->lock);
	node = find_or_add(process, object);
	if (!IS_ERR(node)) {
		node->claims[BPP_LOCAL_STRONG]++;
		node->strong = BPP_HELD;
		node->weak = BPP_HELD;
		list_del_init(&node->work.link);
		WRITE_ONCE(process->manager_node, node);
	}
	spin_unlock(&process->lock);
	return PTR_ERR_OR_ZERO(node);
}

struct bpp_node *bpp_node_claim_manager(struct bpp_process *process)
{
	struct bpp_node *node;

	spin_lock(&process->lock);
	node = process->dead ? NULL : process->manager_node;
	if (node)
		node->claims[BPP_LOCAL_STRONG]++;
	spin_unlock(&process->lock);
	return node;
}

bool bpp_node_is_manager(const struct bpp_node *node)
{
	return READ_ONCE(node->owner->manager_node) == node &&
	       !READ_ONCE(node->owner->dead);
}

/* The claim that the caller has is at least as strong, so there is no news. */
void bpp_node_claim(struct bpp_node *node, enum bpp_claim claim)
{
	spin_lock(&node->owner->lock);
	node->claims[claim]++;
	spin_unlock(&node->owner->lock);
}

/*
 * Adds a BPP_HANDLE_STRONG claim for a weak handle, if another handle is strong.
 * Otherwise the owner may have destroyed the object already.
 */
bool bpp_node_claim_if_strong(struct bpp_node *node)
{
	bool strong;

	spin_lock(&node->owner->lock);
	strong = node->claims[BPP_HANDLE_STRONG];
	if (strong)
		node->claims[BPP_HANDLE_STRONG]++;
	spin_unlock(&node->owner->lock);
	return strong;
}

void bpp_node_unclaim(struct bpp_node *node, enum bpp_claim claim)
{
	spin_lock(&node->owner->lock);
	node->claims[claim]--;
	settle_and_unlock(node);
}

/* BC_INCREFS_DONE and BC_ACQUIRE_DONE. */
void bpp_node_confirm(struct bpp_process *process,
		      const struct binder_ptr_cookie *id, bool strong)
{
	struct bpp_node *node;
	enum bpp_grip *grip;

	spin_lock(&process->lock);
	node = find(process, id->ptr);
	if (!node || node->id.cookie != id->cookie) {
		spin_unlock(&process->lock);
		return;
	}
	grip = strong ? &node->strong : &node->weak;
	if (*grip == BPP_REQUESTED)
		*grip = BPP_HELD;
	settle_and_unlock(node);
}

/* Tells the owner the news. Needs owner->lock. */
void bpp_node_read(struct bpp_node *node, struct bpp_notice *notice)
{
	if (needs_weak(node) && node->weak == BPP_LOOSE) {
		node->weak = BPP_REQUESTED;
		bpp_notice_add(notice, BR_INCREFS, &node->id);
	}
	if (needs_strong(node) && node->strong == BPP_LOOSE) {
		node->strong = BPP_REQUESTED;
		bpp_notice_add(notice, BR_ACQUIRE, &node->id);
	}
	if (!needs_strong(node) && node->strong == BPP_HELD) {
		node->strong = BPP_LOOSE;
		bpp_notice_add(notice, BR_RELEASE, &node->id);
	}
	if (!needs_weak(node) && node->weak == BPP_HELD) {
		node->weak = BPP_LOOSE;
		bpp_notice_add(notice, BR_DECREFS, &node->id);
	}
	/* The reader's file keeps the owner, and so its lock, alive. */
	if (settle(node))
		destroy(node);
}

/* Leaves out the caller's own BPP_LOCAL_STRONG claim. */
void bpp_node_count(struct bpp_node *node, struct binder_node_info_for_ref *info)
{
	spin_lock(&node->owner->lock);
	info->strong_count = node->claims[BPP_HANDLE_STRONG] +
			     node->claims[BPP_LOCAL_STRONG] - 1 +
			     (node->strong == BPP_REQUESTED);
	info->weak_count = node->claims[BPP_LOCAL_WEAK] +
			   (node->weak == BPP_REQUESTED);
	spin_unlock(&node->owner->lock);
}

/* Replaces @info with the node at the next higher address, or with zeroes. */
void bpp_nodes_next(struct bpp_process *process,
		    struct binder_node_debug_info *info)
{
	struct bpp_node *next = NULL;
	struct rb_node *rb;

	spin_lock(&process->lock);
	for (rb = process->nodes.rb_node; rb;) {
		if (to_node(rb)->id.ptr > info->ptr) {
			next = to_node(rb);
			rb = rb->rb_left;
		} else {
			rb = rb->rb_right;
		}
	}
	memset(info, 0, sizeof(*info));
	if (next) {
		info->ptr = next->id.ptr;
		info->cookie = next->id.cookie;
		info->has_strong_ref = next->strong != BPP_LOOSE;
		info->has_weak_ref = next->weak != BPP_LOOSE;
	}
	spin_unlock(&process->lock);
}

/* Each node stays until its last claim goes. Its calls move to process->todo. */
void bpp_nodes_release(struct bpp_process *process)
{
	struct bpp_node *node;

	spin_lock(&process->lock);
	while (process->nodes.rb_node) {
		node = to_node(process->nodes.rb_node);
		rb_erase(&node->link, &process->nodes);
		RB_CLEAR_NODE(&node->link);
		list_splice_tail_init(&node->oneway_calls, &process->todo);
		/* The manager's node has had such a claim from the start. */
		if (node == process->manager_node)
			WRITE_ONCE(process->manager_node, NULL);
		else
			node->claims[BPP_LOCAL_STRONG]++;
		spin_unlock(&process->lock);

		bpp_deaths_announce(node);
		bpp_node_unclaim(node, BPP_LOCAL_STRONG);
		cond_resched();
		spin_lock(&process->lock);
	}
	spin_unlock(&process->lock);
}
