/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef BINDERPP_NODE_H
#define BINDERPP_NODE_H

#include <linux/rbtree.h>

#include "binderpp.h"

/* What keeps a node, and through it the owner's object, alive. */
enum bpp_claim {
	BPP_LOCAL_WEAK,		/* a message, or the driver for a moment */
	BPP_LOCAL_STRONG,
	BPP_HANDLE,		/* every handle has one of these */
	BPP_HANDLE_STRONG,	/* and a strong handle one of these as well */
	BPP_NR_CLAIMS
};

static inline enum bpp_claim bpp_local_claim(bool strong)
{
	return strong ? BPP_LOCAL_STRONG : BPP_LOCAL_WEAK;
}

/* The driver's reference, weak or strong, to the object in the owner's memory. */
enum bpp_grip {
	BPP_LOOSE,
	BPP_REQUESTED,		/* the owner has yet to confirm it */
	BPP_HELD,
};

/* An object that other processes can hold and call. */
struct bpp_node {
	struct bpp_process *owner;
	struct binder_ptr_cookie id;
	bool accepts_fds;

	/* Under owner->lock. */
	bool oneway_busy;		/* a oneway call's buffer is unfreed */
	enum bpp_grip weak, strong;
	unsigned int claims[BPP_NR_CLAIMS];
	struct rb_node link;
	struct bpp_work work;		/* queued while grips and claims differ */
	struct list_head oneway_calls;	/* behind the busy one */
	struct list_head deaths;	/* who wants to hear of its end */
};

struct bpp_node *bpp_node_export(struct bpp_thread *thread,
				 const struct flat_binder_object *object,
				 bool strong);
int bpp_node_make_manager(struct bpp_process *process,
			  const struct flat_binder_object *object);
struct bpp_node *bpp_node_claim_manager(struct bpp_process *process);
bool bpp_node_is_manager(const struct bpp_node *node);

/* The caller of these has a claim already. */
void bpp_node_claim(struct bpp_node *node, enum bpp_claim claim);
bool bpp_node_claim_if_strong(struct bpp_node *node);
void bpp_node_unclaim(struct bpp_node *node, enum bpp_claim claim);
void bpp_node_count(struct bpp_node *node, struct binder_node_info_for_ref *info);

void bpp_node_confirm(struct bpp_process *process,
		      const struct binder_ptr_cookie *id, bool strong);
void bpp_node_read(struct bpp_node *node, struct bpp_notice *notice);
void bpp_nodes_next(struct bpp_process *process,
		    struct binder_node_debug_info *info);
void bpp_nodes_release(struct bpp_process *process);

#endif
