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
	spinlock_t *lock;	/* its process's */
	u64 next;		/* in user memory */
	u64 room;
	bool shares_work;	/* may take from process->todo */
	bool took_shared;
	bool finished;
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

static int put_message_and_files(struct reader *reader, struct bpp_message *message)
{
	int err = bpp_files_install(message) ?: put_message(reader, message);

	if (err)
		bpp_files_close(message);
	else
		bpp_files_commit(message);
	return err;
}

/* Gives user space the message and its descriptors, all or nothing. */
static int deliver(struct reader *reader, struct bpp_message *message)
{
	struct bpp_thread *thread = reader->thread;
	int err = list_empty(&message->files) ? put_message(reader, message) :
						put_message_and_files(reader, message);

	if (err)
		return err;
	if (message->from) {
		refcount_inc(&message->refs);
		message->below = thread->top;
		bpp_thread_push(thread, message);
	}
	bpp_area_hand_over(&message->to->area, &message->buffer);
	reader->finished = true;
	return 0;
}

static int put_failure(struct reader *reader, int error)
{
	return put_code(reader, bpp_call_note_error(reader->thread, error));
}

/* A reply that cannot be delivered becomes a failure, if that can be written. */
static int deliver_reply(struct reader *reader, struct bpp_message *reply)
{
	int err = deliver(reader, reply);

	if (!err)
		return 0;
	bpp_message_release(reply);
	return err == -EFAULT ? err : put_failure(reader, err);
}

/* The tell_ functions need process->lock, and drop it to write to user memory. */

/* A call that cannot be delivered fails its caller, and the reader reads on. */
static int tell_call(struct reader *reader, struct bpp_message *call)
	__must_hold(reader->lock)
{
	int err;

	list_del_init(&call->work.link);
	spin_unlock(reader->lock);
	err = deliver(reader, call);
	if (err) {
		bpp_call_abort(call, err);
		cond_resched();
	}
	spin_lock(reader->lock);
	return err == -EFAULT ? err : 0;
}

static int tell_outcome(struct reader *reader, struct bpp_message *call)
	__must_hold(reader->lock)
{
	struct bpp_message *reply = call->reply;
	int err;

	reader->thread->top = call->parent;
	reader->finished = true;
	spin_unlock(reader->lock);
	err = reply ? deliver_reply(reader, reply) : put_failure(reader, call->error);
	bpp_message_put(call);
	spin_lock(reader->lock);
	return err;
}

static noinline int tell_notice(struct reader *reader, struct bpp_work *work)
	__must_hold(reader->lock)
{
	struct bpp_notice notice = {};
	int err;

	/* A death ends the read: its handler may make calls, and so reads, of its own. */
	if (work->kind == BPP_WORK_NODE)
		bpp_node_read(container_of(work, struct bpp_node, work), &notice);
	else
		reader->finished = bpp_death_read(work, &notice);
	spin_unlock(reader->lock);
	err = put(reader, notice.bytes, min(notice.size, sizeof(notice.bytes)));
	cond_resched();
	spin_lock(reader->lock);
	return err;
}

static int tell_first(struct reader *reader, struct list_head *queue)
{
	struct bpp_work *work = list_first_entry(queue, struct bpp_work, link);

	if (work->kind == BPP_WORK_MESSAGE)
		return tell_call(reader, container_of(work, struct bpp_message, work));
	return tell_notice(reader, work);
}

/* Tells the next of the thread's codes that have no argument. */
static int tell_code(struct reader *reader)
	__must_hold(reader->lock)
{
	struct bpp_thread *thread = reader->thread;
	u32 code;
	int err;

	if (thread->completions) {
		thread->completions--;
		code = BR_TRANSACTION_COMPLETE;
	} else if (thread->spam_warnings) {
		thread->spam_warnings--;
		code = BR_ONEWAY_SPAM_SUSPECT;
	} else {
		code = thread->failure;
		thread->failure = 0;
	}
	spin_unlock(reader->lock);
	err = put_code(reader, code);
	spin_lock(reader->lock);
	return err;
}

static int tell_all(struct reader *reader)
{
	struct bpp_thread *thread = reader->thread;
	struct bpp_message *awaited = bpp_call_awaited(thread);
	struct list_head *shared = &thread->process->todo;
	int err = 0;

	while (!err && !reader->finished && reader->room >= ROOM_FOR_WORK) {
		if (!list_empty(&thread->notices)) {
			err = tell_first(reader, &thread->notices);
		} else if (thread->completions || thread->spam_warnings || thread->failure) {
			err = tell_code(reader);
		} else if (!list_empty(&thread->nested)) {
			err = tell_first(reader, &thread->nested);
		} else if (awaited && awaited->outcome) {
			err = tell_outcome(reader, awaited);
		} else if (reader->shares_work && !list_empty(shared)) {
			reader->took_shared = true;
			err = tell_first(reader, shared);
		} else {
			break;
		}
	}
	thread->prompt &= bpp_thread_has_notices(thread);
	return err;
}

/* Reads until something has been told, or the read must return as it is. */
static int wait_and_tell(struct reader *reader, bool may_wait)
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
		err = tell_all(reader);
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
		.lock = &process->lock,
		.next = io->read_buffer + io->read_consumed,
		.room = io->read_size - min(io->read_consumed, io->read_size),
	};
	bool opens = !io->read_consumed && reader.room >= sizeof(*first);
	bool spawn;
	int err;

	if (opens && put_code(&reader, BR_NOOP))
		return -EFAULT;

	spin_lock(&process->lock);
	err = wait_and_tell(&reader, may_wait);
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
