// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What user space reads. A thread is told, in this order, of: changes to the
 * objects that it sent, completions, a failure, calls that came back to it, and
 * the outcome of its own call. With none of those it takes its process's work.
 */
#include <linux/cred.h>
#include <linux/pid.h>
#include <linux/sched.h>
#include <linux/uaccess.h>

#include "death.h"
#include "message.h"
#include "node.h"
#include "process.h"

/* No work is handed out with less room, as user space has come to expect. */
#define ROOM_FOR_WORK (sizeof(u32) + sizeof(struct binder_transaction_data_secctx))

struct reader {
	struct bpp_thread *thread;
	u64 next;		/* in user memory */
	u64 room;
	bool shares_work;	/* may take from process->todo */
	bool took_shared;
	bool finished;
};

/* The next thing to tell, chosen under the lock and told without it. */
struct event {
	struct bpp_notice notice;
	struct bpp_message *call;	/* to be served */
	struct bpp_message *concluded;	/* taken off the thread's stack */
};

void bpp_notice_add(struct bpp_notice *notice, u32 code, const void *argument)
{
	memcpy(notice->bytes + notice->size, &code, sizeof(code));
	notice->size += sizeof(code);
	memcpy(notice->bytes + notice->size, argument, _IOC_SIZE(code));
	notice->size += _IOC_SIZE(code);
}

static __always_inline int put(struct reader *reader, const void *bytes, size_t size)
{
	if (copy_to_user(u64_to_user_ptr(reader->next), bytes, size))
		return -EFAULT;
	reader->next += size;
	reader->room -= size;
	return 0;
}

static int put_code(struct reader *reader, u32 code)
{
	if (put_user(code, (u32 __user *)u64_to_user_ptr(reader->next)))
		return -EFAULT;
	reader->next += sizeof(code);
	reader->room -= sizeof(code);
	return 0;
}

static int put_message(struct reader *reader, const struct bpp_message *message)
{
	u64 area = message->to->area.address;
	struct binder_transaction_data header = {
		.code = message->code,
		.flags = message->flags,
		.sender_euid = from_kuid_munged(current_user_ns(), message->euid),
		.data_size = message->data_size,
		.offsets_size = message->offsets_size,
		.data.ptr.buffer = area + message->buffer.offset,
		.data.ptr.offsets = area + bpp_message_offsets(message),
	};

	if (message->target) {
		header.target.ptr = message->target->id.ptr;
		header.cookie = message->target->id.cookie;
	}
	/* The number of a caller that is gone may be another's by now. */
	if (message->from && !READ_ONCE(message->from->dead))
		header.sender_pid = pid_vnr(message->from->tgid);

	return put_code(reader, message->target ? BR_TRANSACTION : BR_REPLY) ?:
	       put(reader, &header, sizeof(header));
}

/* Gives user space the message and its descriptors, all or nothing. */
static int deliver(struct reader *reader, struct bpp_message *message)
{
	struct bpp_thread *thread = reader->thread;
	int err = bpp_files_install(message) ?: put_message(reader, message);

	if (err) {
		bpp_files_close(message);
		return err;
	}
	bpp_files_commit(message);
	if (message->from) {
		refcount_inc(&message->refs);
		spin_lock(&thread->process->lock);
		message->below = thread->top;
		thread->top = message;
		spin_unlock(&thread->process->lock);
	}
	bpp_area_hand_over(&message->to->area, &message->buffer);
	reader->finished = true;
	return 0;
}

/* A call that cannot be delivered fails its caller, and the reader reads on. */
static int tell_call(struct reader *reader, struct bpp_message *call)
{
	int err = deliver(reader, call);

	if (err)
		bpp_call_abort(call, err);
	return err == -EFAULT ? err : 0;
}

static int tell_outcome(struct reader *reader, struct bpp_message *call)
{
	struct bpp_message *reply = call->reply;
	int err = call->error;

	bpp_message_put(call);
	reader->finished = true;
	if (reply) {
		err = deliver(reader, reply);
		if (!err)
			return 0;
		bpp_message_release(reply);
		if (err == -EFAULT)
			return err;
	}
	return put_code(reader, bpp_call_note_error(reader->thread, err));
}

static void take_work(struct reader *reader, struct list_head *queue,
		      struct event *event)
{
	struct bpp_work *work = list_first_entry(queue, struct bpp_work, link);

	switch (work->kind) {
	case BPP_WORK_MESSAGE:
		list_del_init(&work->link);
		event->call = container_of(work, struct bpp_message, work);
		break;
	case BPP_WORK_NODE:
		bpp_node_read(container_of(work, struct bpp_node, work), &event->notice);
		break;
	case BPP_WORK_DEATH:
		/* Its handler may make calls, which must not find more in the buffer. */
		reader->finished = bpp_death_read(work, &event->notice);
		break;
	}
}

/* The next of the thread's own codes that have no argument, or 0. */
static u32 take_code(struct bpp_thread *thread)
{
	u32 failure = thread->failure;

	if (thread->completions) {
		thread->completions--;
		return BR_TRANSACTION_COMPLETE;
	}
	if (thread->spam_warnings) {
		thread->spam_warnings--;
		return BR_ONEWAY_SPAM_SUSPECT;
	}
	thread->prompt = false;
	thread->failure = 0;
	return failure;
}

/* Chooses what comes after the codes. Returns false if there is nothing. */
static bool take_rest(struct reader *reader, struct event *event)
{
	struct bpp_thread *thread = reader->thread;
	struct bpp_message *awaited = bpp_call_awaited(thread);

	if (!list_empty(&thread->nested)) {
		take_work(reader, &thread->nested, event);
	} else if (awaited && awaited->outcome) {
		thread->top = awaited->parent;
		event->concluded = awaited;
	} else if (reader->shares_work && !list_empty(&thread->process->todo)) {
		take_work(reader, &thread->process->todo, event);
		reader->took_shared = true;
	} else {
		return false;
	}
	return true;
}

static int tell(struct reader *reader, u32 code, struct event *event)
{
	if (code)
		return put_code(reader, code);
	if (event->call)
		return tell_call(reader, event->call);
	if (event->concluded)
		return tell_outcome(reader, event->concluded);
	return put(reader, event->notice.bytes,
		   min(event->notice.size, sizeof(event->notice.bytes)));
}

/* Tells what there is to tell. Needs process->lock, and drops it meanwhile. */
static int drain(struct reader *reader)
{
	struct bpp_thread *thread = reader->thread;
	int err = 0;

	while (!err && !reader->finished && reader->room >= ROOM_FOR_WORK) {
		struct event event = {};
		u32 code = 0;

		if (!list_empty(&thread->notices)) {
			take_work(reader, &thread->notices, &event);
		} else {
			code = take_code(thread);
			if (!code && !take_rest(reader, &event))
				break;
		}
		spin_unlock(&thread->process->lock);
		err = tell(reader, code, &event);
		if (!reader->finished && !code)
			cond_resched();
		spin_lock(&thread->process->lock);
	}
	return err;
}

/* Reads until something has been told, or the read must return as it is. */
static int wait_and_drain(struct reader *reader, bool may_wait)
{
	struct bpp_thread *thread = reader->thread;
	u64 start = reader->next;
	bool must_return;
	int err;

	do {
		if (!bpp_thread_has_work(thread)) {
			err = may_wait ? bpp_thread_wait(thread) : -EAGAIN;
			if (err)
				return err;
		}
		must_return = thread->interrupted || thread->fresh ||
			      reader->room < ROOM_FOR_WORK;
		thread->interrupted = false;
		reader->shares_work = bpp_thread_is_free(thread);
		err = drain(reader);
	} while (!err && !must_return && reader->next == start);
	return err;
}

static bool request_thread(struct bpp_thread *thread)
{
	struct bpp_process *process = thread->process;

	if (!thread->looper || process->spawn_requested ||
	    process->nr_spawned >= process->max_spawned ||
	    !list_empty(&process->idle))
		return false;
	process->spawn_requested = true;
	return true;
}

int bpp_read(struct bpp_thread *thread, struct binder_write_read *io,
	     bool may_wait)
{
	struct bpp_process *process = thread->process;
	u32 __user *first = u64_to_user_ptr(io->read_buffer);
	struct reader reader = {
		.thread = thread,
		.next = io->read_buffer + io->read_consumed,
		.room = io->read_size - min(io->read_consumed, io->read_size),
	};
	bool opens = !io->read_consumed && reader.room >= sizeof(*first);
	bool spawn;
	int err;

	if (opens && put_code(&reader, BR_NOOP))
		return -EFAULT;

	spin_lock(&process->lock);
	err = wait_and_drain(&reader, may_wait);
	spawn = !err && opens && request_thread(thread);
	/* It may have been the one thread woken for work that it has left. */
	if (reader.shares_work && (err || !reader.took_shared) &&
	    !list_empty(&process->todo))
		bpp_process_wake(process, false);
	spin_unlock(&process->lock);

	if (err)
		return err;
	io->read_consumed = reader.next - io->read_buffer;
	return spawn ? put_user(BR_SPAWN_LOOPER, first) : 0;
}
