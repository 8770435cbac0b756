// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The life of a message.
 *
 * Who starts an exchange pays for it: a call is charged to its sender, and a
 * reply to the process that asked for it. So a client that never frees its
 * replies costs the server nothing.
 */
#include <linux/cred.h>
#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "handle.h"
#include "message.h"
#include "node.h"
#include "process.h"

static struct kmem_cache *messages;

int __init bpp_messages_init(void)
{
	messages = KMEM_CACHE(bpp_message, SLAB_ACCOUNT);
	return messages ? 0 : -ENOMEM;
}

void bpp_messages_exit(void)
{
	kmem_cache_destroy(messages);
}

/* Undo it with set_active_memcg(). */
static struct mem_cgroup *charge_payer(struct bpp_process *to, bool is_reply)
{
	return set_active_memcg(is_reply ? to->area.memcg : NULL);
}

/* Zeroed memory that lives as long as the message's buffer. For kvfree(). */
void *bpp_message_alloc(struct bpp_message *message, size_t count, size_t size)
{
	struct mem_cgroup *previous = charge_payer(message->to, !message->target);
	void *memory = kvcalloc(count, size, BPP_GFP);

	set_active_memcg(previous);
	return memory;
}

/* The size of the buffer that @sg needs, or an error. */
static int buffer_size(const struct binder_transaction_data_sg *sg)
{
	const struct binder_transaction_data *header = &sg->transaction_data;
	u64 size;

	if ((header->data_size | header->offsets_size | sg->buffers_size) >> 62 ||
	    !IS_ALIGNED(header->offsets_size | sg->buffers_size, 8))
		return -EINVAL;
	size = ALIGN(header->data_size, 8) + header->offsets_size + sg->buffers_size;
	if (size > BPP_MAX_AREA)
		return -ENOSPC;
	/* An empty message needs an address of its own too. */
	return size ?: 8;
}

/* Makes @call the next link in the chain that @caller serves. */
static int set_caller(struct bpp_message *call, struct bpp_thread *caller)
{
	refcount_inc(&caller->refs);
	call->from = caller;
	call->parent = caller->top;
	if (call->parent) {
		refcount_inc(&call->parent->refs);
		call->depth = call->parent->depth + 1;
	}
	if (atomic_inc_return(&caller->process->nr_calls) > BPP_MAX_CALLS)
		return -EDQUOT;
	return call->depth < BPP_MAX_DEPTH ? 0 : -ELOOP;
}

/*
 * A message with an empty buffer in the area of @to. On success it takes over the
 * caller's claim on @target, which is NULL for a reply.
 */
struct bpp_message *bpp_message_create(struct bpp_thread *sender,
				       struct bpp_process *to,
				       struct bpp_node *target,
				       const struct binder_transaction_data_sg *sg)
{
	const struct binder_transaction_data *header = &sg->transaction_data;
	int size = buffer_size(sg);
	struct bpp_message *message;
	struct mem_cgroup *previous;
	int err = 0;

	if (size < 0)
		return ERR_PTR(size);
	previous = charge_payer(to, !target);
	message = kmem_cache_zalloc(messages, BPP_GFP);
	set_active_memcg(previous);
	if (!message)
		return ERR_PTR(-ENOMEM);

	refcount_set(&message->refs, 1);
	message->work.kind = BPP_WORK_MESSAGE;
	INIT_LIST_HEAD(&message->work.link);
	INIT_LIST_HEAD(&message->files);
	message->to = bpp_process_get(to);
	message->target = target;
	message->code = header->code;
	message->flags = header->flags;
	message->euid = current_euid();
	message->data_size = header->data_size;
	message->offsets_size = header->offsets_size;
	message->buffer.size = size;
	message->buffer.oneway = target && (header->flags & TF_ONE_WAY);

	if (target && !message->buffer.oneway)
		err = set_caller(message, sender);
	if (!err)
		err = bpp_area_reserve(&to->area, &message->buffer);
	if (!err)
		return message;
	bpp_message_put(message);
	return ERR_PTR(err);
}

/* A loop, since the last call of a chain may take all of its parents along. */
void bpp_message_put(struct bpp_message *message)
{
	while (message && refcount_dec_and_test(&message->refs)) {
		struct bpp_message *parent = message->parent;

		if (message->from) {
			atomic_dec(&message->from->process->nr_calls);
			bpp_thread_put(message->from);
		}
		bpp_process_put(message->to);
		kmem_cache_free(messages, message);
		message = parent;
	}
}

static void drop_holds(struct bpp_message *message)
{
	struct bpp_hold *hold;

	while (message->nr_holds) {
		hold = &message->holds[--message->nr_holds];
		if (hold->handle)
			bpp_handle_unpin(message->to, hold->handle, hold->strong);
		else
			bpp_node_unclaim(hold->node, bpp_local_claim(hold->strong));
		cond_resched();
	}
	kvfree(message->holds);
}

static void start_next_oneway(struct bpp_node *node)
{
	spin_lock(&node->owner->lock);
	if (list_empty(&node->oneway_calls))
		node->oneway_busy = false;
	else
		bpp_process_post(node->owner,
				 list_first_entry(&node->oneway_calls,
						  struct bpp_work, link),
				 false);
	spin_unlock(&node->owner->lock);
}

/* Frees the buffer and all that it holds, and drops its reference. */
void bpp_message_release(struct bpp_message *message)
{
	struct bpp_buffer *buffer = &message->buffer;
	struct bpp_area *area = &message->to->area;

	if (!list_empty(&message->files))
		bpp_files_drop(message);
	if (message->holds)
		drop_holds(message);
	if (message->flags & TF_CLEAR_BUF)
		bpp_area_clear(area, buffer->offset, buffer->size);
	bpp_area_free(area, buffer);
	if (message->takes_turn)
		start_next_oneway(message->target);
	if (message->target)
		bpp_node_unclaim(message->target, BPP_LOCAL_STRONG);
	bpp_message_put(message);
}

/* BC_FREE_BUFFER. One that names no buffer of user space's is skipped. */
void bpp_message_free_buffer(struct bpp_process *process, u64 address)
{
	struct bpp_buffer *buffer = bpp_area_take_back(&process->area, address);
	struct bpp_message *message;

	if (!buffer)
		return;
	message = bpp_message_of(buffer);
	if (!list_empty(&message->files))
		bpp_files_close(message);
	bpp_message_release(message);
}
