/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef BINDERPP_MESSAGE_H
#define BINDERPP_MESSAGE_H

#include <linux/refcount.h>
#include <linux/uidgid.h>

#include "area.h"
#include "thread.h"

/* What an object in a message keeps alive until the buffer is freed. */
struct bpp_hold {
	struct bpp_handle *handle;	/* pinned, or else */
	struct bpp_node *node;		/* the receiver's own, claimed */
	bool strong;
};

/*
 * A call or a reply. Until it is handed over, it belongs to whoever is building
 * it or has taken it off a queue.
 */
struct bpp_message {
	refcount_t refs;		/* the buffer, two stacks, nested calls */
	struct bpp_work work;
	struct bpp_process *to;
	struct bpp_node *target;	/* claimed; NULL in a reply */
	u32 code;
	u32 flags;
	kuid_t euid;
	bool takes_turn;		/* queued as a oneway call to @target */

	/* The data, the offsets and the extra buffers, each aligned to 8 bytes. */
	struct bpp_buffer buffer;
	u32 data_size;
	u32 offsets_size;
	struct list_head files;
	struct bpp_hold *holds;
	unsigned int nr_holds;

	/*
	 * A synchronous call lies on two stacks: its caller's, above @parent, and
	 * once it is read its server's, above @below. The first three fields never
	 * change, so the chain of parents can be walked without a lock.
	 */
	struct bpp_thread *from;
	struct bpp_message *parent;
	unsigned int depth;
	struct bpp_message *below;

	/* How it ended. Under from->process->lock. */
	u32 outcome;			/* 0, BR_REPLY, or a failure */
	int error;
	struct bpp_message *reply;
};

static inline struct bpp_message *bpp_message_of(struct bpp_buffer *buffer)
{
	return container_of(buffer, struct bpp_message, buffer);
}

static inline u32 bpp_message_offsets(const struct bpp_message *message)
{
	return message->buffer.offset + ALIGN(message->data_size, 8);
}

/* The call whose outcome @thread is waiting for, if any. */
static inline struct bpp_message *bpp_call_awaited(const struct bpp_thread *thread)
{
	return thread->top && thread->top->from == thread ? thread->top : NULL;
}

/* message.c */
int bpp_messages_init(void);
void bpp_messages_exit(void);
struct bpp_message *bpp_message_create(struct bpp_thread *sender,
				       struct bpp_process *to,
				       struct bpp_node *target,
				       const struct binder_transaction_data_sg *sg);
void *bpp_message_alloc(struct bpp_message *message, size_t count, size_t size);
void bpp_message_free_buffer(struct bpp_process *process, u64 address);
void bpp_message_release(struct bpp_message *message);
void bpp_message_put(struct bpp_message *message);

/* payload.c */
int bpp_payload_copy(struct bpp_thread *sender, struct bpp_message *message,
		     const struct binder_transaction_data *header,
		     bool accepts_fds);

/* call.c */
void bpp_call(struct bpp_thread *thread,
	      const struct binder_transaction_data_sg *sg);
void bpp_reply(struct bpp_thread *thread,
	       const struct binder_transaction_data_sg *sg);
u32 bpp_call_note_error(struct bpp_thread *thread, int error);
void bpp_call_abort(struct bpp_message *call, int error);
void bpp_calls_unwind(struct bpp_thread *thread);

#endif
