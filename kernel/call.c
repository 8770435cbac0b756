// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Calls and replies: which thread gets them, and how they fail.
 *
 * Failures travel as errno values. -ESRCH, the peer is gone, reaches user space
 * as BR_DEAD_REPLY, and every other as BR_FAILED_REPLY.
 */
#include <linux/sched.h>

#include "context.h"
#include "handle.h"
#include "message.h"
#include "node.h"
#include "process.h"

static u32 failure_code(int error)
{
	return error == -ESRCH ? BR_DEAD_REPLY : BR_FAILED_REPLY;
}

/* Keeps @error for BINDER_GET_EXTENDED_ERROR, and returns the code to read. */
u32 bpp_call_note_error(struct bpp_thread *thread, int error)
{
	thread->last_error.command = failure_code(error);
	thread->last_error.param = error;
	return thread->last_error.command;
}

static void begin(struct bpp_thread *thread)
{
	thread->last_error.id++;
	thread->last_error.command = BR_OK;
	thread->last_error.param = 0;
}

static void refuse(struct bpp_thread *thread, int error)
{
	thread->failure = bpp_call_note_error(thread, error);
}

/* Ends @call with @reply or else @error. Returns false if nobody waits for it. */
static bool conclude(struct bpp_message *call, struct bpp_message *reply, int error)
{
	struct bpp_thread *caller = call->from;
	bool waiting;

	spin_lock(&caller->process->lock);
	waiting = !caller->dead;
	if (waiting) {
		call->reply = reply;
		call->error = error;
		WRITE_ONCE(call->outcome, reply ? BR_REPLY : failure_code(error));
		bpp_thread_wake(caller, reply);
	}
	spin_unlock(&caller->process->lock);
	return waiting;
}

/* Disposes of a call, taken off its queue, that will never be read. */
void bpp_call_abort(struct bpp_message *call, int error)
{
	if (call->from)
		conclude(call, NULL, error);
	bpp_message_release(call);
}

/* The nearest call in the chain of @call that its receiver made. */
static struct bpp_message *find_origin(const struct bpp_message *call)
{
	struct bpp_message *link = call->parent;

	for (; link && !READ_ONCE(link->outcome); link = link->parent)
		if (link->from->process == call->to)
			return link;
	return NULL;
}

/* On success @call is the receiver's, and may be gone at once. */
static int enqueue(struct bpp_message *call)
{
	struct bpp_message *origin = find_origin(call);
	struct bpp_node *target = call->target;
	struct bpp_process *to = call->to;
	int err = 0;

	spin_lock(&to->lock);
	if (to->dead) {
		err = -ESRCH;
	} else if (!call->from) {
		call->takes_turn = true;
		if (target->oneway_busy)
			list_add_tail(&call->work.link, &target->oneway_calls);
		else
			bpp_process_post(to, &call->work, false);
		target->oneway_busy = true;
	} else if (origin && !origin->outcome && !origin->from->dead) {
		list_add_tail(&call->work.link, &origin->from->nested);
		bpp_thread_wake(origin->from, true);
	} else {
		bpp_process_post(to, &call->work, true);
	}
	spin_unlock(&to->lock);
	return err;
}

static int send_oneway(struct bpp_thread *thread, struct bpp_message *call)
{
	bool suspect = READ_ONCE(thread->process->wants_spam_warnings) &&
		       bpp_area_suspects_spam(&call->to->area);
	int err = enqueue(call);

	if (err)
		return err;
	if (suspect)
		thread->spam_warnings++;
	else
		thread->completions++;
	thread->prompt = true;
	return 0;
}

static int send_synchronous(struct bpp_thread *thread, struct bpp_message *call)
{
	int err;

	refcount_inc(&call->refs);
	err = enqueue(call);
	if (err) {
		bpp_message_put(call);
		return err;
	}
	bpp_thread_push(thread, call);
	thread->completions++;
	return 0;
}

static struct bpp_message *create_call(struct bpp_thread *thread,
				       struct bpp_node *target,
				       const struct binder_transaction_data_sg *sg)
{
	if (target->owner == thread->process)
		return ERR_PTR(-EINVAL);
	if (!(sg->transaction_data.flags & TF_ONE_WAY) && bpp_call_awaited(thread))
		return ERR_PTR(-EPROTO);
	return bpp_message_create(thread, target->owner, target, sg);
}

/* Takes over the claim on @target. */
static int send(struct bpp_thread *thread, struct bpp_node *target,
		const struct binder_transaction_data_sg *sg)
{
	struct bpp_message *call = create_call(thread, target, sg);
	int err;

	if (IS_ERR(call)) {
		bpp_node_unclaim(target, BPP_LOCAL_STRONG);
		return PTR_ERR(call);
	}
	err = bpp_payload_copy(thread, call, &sg->transaction_data,
			       target->accepts_fds);
	if (!err)
		err = call->from ? send_synchronous(thread, call) :
				   send_oneway(thread, call);
	if (err)
		bpp_message_release(call);
	return err;
}

/* BC_TRANSACTION. */
void bpp_call(struct bpp_thread *thread,
	      const struct binder_transaction_data_sg *sg)
{
	u32 number = sg->transaction_data.target.handle;
	struct bpp_process *process = thread->process;
	struct bpp_node *target;
	int err;

	begin(thread);
	target = number ? bpp_handle_claim_node(process, number, true) :
			  bpp_context_manager(process->context);
	err = target ? send(thread, target, sg) : -EINVAL;
	if (err)
		refuse(thread, err);
	/* A manager that never was counts as a dead one. */
	if (!target && !number) {
		thread->failure = BR_DEAD_REPLY;
		thread->last_error.command = BR_DEAD_REPLY;
	}
}

static int send_reply(struct bpp_thread *thread, struct bpp_message *call,
		      const struct binder_transaction_data_sg *sg)
{
	struct bpp_message *reply;
	int err;

	reply = bpp_message_create(thread, call->from->process, NULL, sg);
	if (IS_ERR(reply))
		return PTR_ERR(reply);
	err = bpp_payload_copy(thread, reply, &sg->transaction_data,
			       call->flags & TF_ACCEPT_FDS);
	if (!err && !conclude(call, reply, 0))
		err = -ESRCH;
	if (err)
		bpp_message_release(reply);
	return err;
}

/* BC_REPLY. One that cannot be delivered fails the caller, not the replier. */
void bpp_reply(struct bpp_thread *thread,
	       const struct binder_transaction_data_sg *sg)
{
	struct bpp_message *call = thread->top;
	int err;

	begin(thread);
	if (!call || call->from == thread) {
		refuse(thread, -EPROTO);
		return;
	}
	spin_lock(&thread->process->lock);
	thread->top = call->below;
	spin_unlock(&thread->process->lock);
	err = send_reply(thread, call, sg);
	if (err) {
		conclude(call, NULL, err);
		thread->failure = BR_TRANSACTION_COMPLETE;
	} else {
		thread->completions++;
		thread->prompt = true;
	}
	bpp_message_put(call);
}

/* Fails what a dead thread was to serve, and gives up the calls that it made. */
void bpp_calls_unwind(struct bpp_thread *thread)
{
	struct bpp_message *call, *next;

	list_for_each_entry_safe(call, next, &thread->nested, work.link)
		bpp_call_abort(call, -ESRCH);

	for (call = thread->top; call; call = next) {
		if (call->from == thread) {
			next = call->parent;
			if (call->reply)
				bpp_message_release(call->reply);
		} else {
			next = call->below;
			conclude(call, NULL, -ESRCH);
		}
		bpp_message_put(call);
		cond_resched();
	}
}
