// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The commands that user space writes. */
#include <linux/sched/signal.h>

#include "compat.h"
#include "death.h"
#include "handle.h"
#include "message.h"
#include "node.h"
#include "process.h"

union argument {
	struct binder_transaction_data_sg sg;
	struct binder_ptr_cookie object;
	struct binder_handle_cookie death;
	binder_uintptr_t address;
	binder_uintptr_t cookie;
	u32 handle;
};

static void register_looper(struct bpp_thread *thread)
{
	struct bpp_process *process = thread->process;

	spin_lock(&process->lock);
	process->nr_spawned += process->spawn_requested;
	process->spawn_requested = false;
	spin_unlock(&process->lock);
	thread->looper = true;
}

static int execute(struct bpp_thread *thread, u32 command, union argument *arg)
{
	struct bpp_process *process = thread->process;

	switch (command) {
	case BC_TRANSACTION:
		arg->sg.buffers_size = 0;
		fallthrough;
	case BC_TRANSACTION_SG:
		bpp_call(thread, &arg->sg);
		return 0;
	case BC_REPLY:
		arg->sg.buffers_size = 0;
		fallthrough;
	case BC_REPLY_SG:
		bpp_reply(thread, &arg->sg);
		return 0;
	case BC_FREE_BUFFER:
		bpp_message_free_buffer(process, arg->address);
		return 0;
	case BC_INCREFS:
	case BC_ACQUIRE:
		return bpp_handle_acquire(process, arg->handle, command == BC_ACQUIRE);
	case BC_DECREFS:
	case BC_RELEASE:
		bpp_handle_release(process, arg->handle, command == BC_RELEASE);
		return 0;
	case BC_INCREFS_DONE:
	case BC_ACQUIRE_DONE:
		bpp_node_confirm(process, &arg->object, command == BC_ACQUIRE_DONE);
		return 0;
	case BC_REGISTER_LOOPER:
		register_looper(thread);
		return 0;
	case BC_ENTER_LOOPER:
	case BC_EXIT_LOOPER:
		thread->looper = command == BC_ENTER_LOOPER;
		return 0;
	case BC_REQUEST_DEATH_NOTIFICATION:
		return bpp_death_request(process, arg->death.handle, arg->death.cookie);
	case BC_CLEAR_DEATH_NOTIFICATION:
		bpp_death_clear(thread, arg->death.handle, arg->death.cookie);
		return 0;
	case BC_DEAD_BINDER_DONE:
		bpp_death_done(thread, arg->cookie);
		return 0;
	default:
		return -EINVAL;
	}
}

/* Executes the next command, and consumes it unless it returns an error. */
static int step(struct bpp_thread *thread, struct binder_write_read *io,
		union argument *arg)
{
	const u32 __user *next = u64_to_user_ptr(io->write_buffer + io->write_consumed);
	u64 left = io->write_size - io->write_consumed;
	u32 command, size;
	int err;

	if (left < sizeof(command))
		return -EINVAL;
	if (get_user(command, next))
		return -EFAULT;
	size = _IOC_SIZE(command);
	if (size > sizeof(*arg) || size > left - sizeof(command))
		return -EINVAL;
	if (bpp_copy_bounded(arg, next + 1, size))
		return -EFAULT;

	err = execute(thread, command, arg);
	if (!err)
		io->write_consumed += sizeof(command) + size;
	return err;
}

/* After a failed call, nothing is executed until the failure has been read. */
int bpp_write(struct bpp_thread *thread, struct binder_write_read *io)
{
	unsigned int steps = 0;
	union argument arg;
	int err = 0;

	while (!err && !thread->failure && io->write_consumed < io->write_size) {
		/* The buffer may be of any length. */
		if (++steps % 16 == 0) {
			if (fatal_signal_pending(current))
				return -EINTR;
			cond_resched();
		}
		err = step(thread, io, &arg);
	}
	return err;
}
