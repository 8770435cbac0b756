// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The operations on an open device. */
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/sched/signal.h>
#include <linux/uaccess.h>

#include "compat.h"
#include "context.h"
#include "handle.h"
#include "node.h"
#include "process.h"
#include "thread.h"

static int write_read(struct file *file, struct bpp_thread *thread,
		      struct binder_write_read __user *argument)
{
	struct bpp_process *process = thread->process;
	struct binder_write_read io;
	int err;

	if (copy_from_user(&io, argument, sizeof(io)))
		return -EFAULT;
	err = bpp_write(thread, &io);
	if (err)
		io.read_consumed = 0;
	else if (io.read_size)
		err = bpp_read(thread, &io, !(file->f_flags & O_NONBLOCK));
	thread->fresh = false;

	/* Epoll looks again only after a wake-up, even for work of its own making. */
	if (waitqueue_active(&process->pollers)) {
		spin_lock(&process->lock);
		if (bpp_thread_has_work(thread))
			bpp_process_wake_pollers(process);
		spin_unlock(&process->lock);
	}
	return copy_to_user(argument, &io, sizeof(io)) ? -EFAULT : err;
}

static int count_holders(struct bpp_process *process,
			 struct binder_node_info_for_ref *info)
{
	struct bpp_node *node;

	if (info->strong_count || info->weak_count || info->reserved1 ||
	    info->reserved2 || info->reserved3)
		return -EINVAL;
	if (rcu_access_pointer(process->context->manager) != process)
		return -EPERM;
	node = bpp_handle_claim_node(process, info->handle, true);
	if (!node)
		return -EINVAL;
	bpp_node_count(node, info);
	bpp_node_unclaim(node, BPP_LOCAL_STRONG);
	return 0;
}

union argument {
	u32 value;
	struct binder_version version;
	struct flat_binder_object manager;
	struct binder_node_debug_info node;
	struct binder_node_info_for_ref holders;
	struct binder_extended_error error;
};

static int control(struct bpp_thread *thread, unsigned int command,
		   union argument *arg)
{
	struct bpp_process *process = thread->process;

	switch (command) {
	case BINDER_VERSION:
		arg->version.protocol_version = BINDER_CURRENT_PROTOCOL_VERSION;
		return 0;
	case BINDER_SET_MAX_THREADS:
		spin_lock(&process->lock);
		process->max_spawned = arg->value;
		spin_unlock(&process->lock);
		return 0;
	case BINDER_SET_CONTEXT_MGR_EXT:
		return bpp_context_set_manager(process, &arg->manager);
	case BINDER_GET_NODE_DEBUG_INFO:
		bpp_nodes_next(process, &arg->node);
		return 0;
	case BINDER_GET_NODE_INFO_FOR_REF:
		return count_holders(process, &arg->holders);
	case BINDER_ENABLE_ONEWAY_SPAM_DETECTION:
		WRITE_ONCE(process->wants_spam_warnings, arg->value);
		return 0;
	case BINDER_GET_EXTENDED_ERROR:
		arg->error = thread->last_error;
		thread->last_error.command = BR_OK;
		thread->last_error.param = 0;
		return 0;
	case BINDER_FREEZE:
	case BINDER_GET_FROZEN_INFO:
		return -EOPNOTSUPP;
	default:
		return -EINVAL;
	}
}

/* The ioctls whose number gives the size and the direction of their argument. */
static noinline int copy_and_control(struct bpp_thread *thread,
				     unsigned int command, void __user *argument)
{
	size_t size = _IOC_SIZE(command);
	union argument arg = {};
	int err;

	if (size > sizeof(arg) || _IOC_TYPE(command) != _IOC_TYPE(BINDER_VERSION))
		return -EINVAL;
	if (copy_from_user(&arg, argument, size))
		return -EFAULT;
	err = control(thread, command, &arg);
	if (!err && (_IOC_DIR(command) & _IOC_READ) && copy_to_user(argument, &arg, size))
		return -EFAULT;
	return err;
}

static long device_ioctl(struct file *file, unsigned int command,
			 unsigned long argument)
{
	static const struct flat_binder_object plain_manager;
	struct bpp_thread *thread = bpp_thread_current(file->private_data);

	if (IS_ERR(thread))
		return PTR_ERR(thread);
	if (command == BINDER_WRITE_READ)
		return write_read(file, thread, (void __user *)argument);

	thread->fresh = false;
	switch (command) {
	case BINDER_THREAD_EXIT:
		bpp_thread_exit(thread);
		return 0;
	case BINDER_SET_CONTEXT_MGR:
		return bpp_context_set_manager(thread->process, &plain_manager);
	default:
		return copy_and_control(thread, command, (void __user *)argument);
	}
}

/* Answers for the polling thread. One that is new to the driver is readable. */
static __poll_t device_poll(struct file *file, poll_table *table)
{
	struct bpp_process *process = file->private_data;
	struct bpp_thread *thread;
	bool readable;

	poll_wait(file, &process->pollers, table);
	spin_lock(&process->lock);
	thread = bpp_thread_find(process);
	readable = !thread || bpp_thread_has_work(thread);
	spin_unlock(&process->lock);
	return readable ? EPOLLIN : 0;
}

static void mapping_open(struct vm_area_struct *vma)
{
	struct bpp_process *process = vma->vm_private_data;

	bpp_area_add_mapping(&process->area);
}

static void mapping_close(struct vm_area_struct *vma)
{
	struct bpp_process *process = vma->vm_private_data;

	if (bpp_area_remove_mapping(&process->area))
		bpp_transit_close(&process->transit);
}

static vm_fault_t mapping_fault(struct vm_fault *vmf)
{
	struct bpp_process *process = vmf->vma->vm_private_data;
	struct page *page = bpp_area_page(&process->area, vmf->pgoff);

	if (!page)
		return VM_FAULT_SIGBUS;
	get_page(page);
	vmf->page = page;
	return 0;
}

static const struct vm_operations_struct mapping_ops = {
	.open = mapping_open,
	.close = mapping_close,
	.fault = mapping_fault,
};

static int device_mmap(struct file *file, struct vm_area_struct *vma)
{
	struct bpp_process *process = file->private_data;
	int err;

	if (task_tgid(current) != process->opener)
		return -EINVAL;
	if (vma->vm_flags & VM_WRITE)
		return -EPERM;
	err = bpp_area_map(&process->area, vma);
	if (err)
		return err;
	bpp_vm_flags_mod(vma, VM_DONTCOPY | VM_DONTEXPAND, VM_MAYWRITE);
	vma->vm_private_data = process;
	vma->vm_ops = &mapping_ops;
	return 0;
}

static int device_open(struct inode *inode, struct file *file)
{
	struct bpp_context *context =
		container_of(file->private_data, struct bpp_context, device);

	if (!READ_ONCE(bpp_loaded))
		return -ENODEV;
	file->private_data = bpp_process_open(context);
	return file->private_data ? nonseekable_open(inode, file) : -ENOMEM;
}

static int device_flush(struct file *file, fl_owner_t owner)
{
	bpp_threads_interrupt(file->private_data);
	return 0;
}

static int device_release(struct inode *inode, struct file *file)
{
	bpp_process_release(file->private_data);
	return 0;
}

const struct file_operations bpp_device_fops = {
	.owner = THIS_MODULE,
	.open = device_open,
	.mmap = device_mmap,
	.unlocked_ioctl = device_ioctl,
	/* Protocol 8 has the same layout for 32-bit programs. */
	.compat_ioctl = compat_ptr_ioctl,
	.poll = device_poll,
	.flush = device_flush,
	.release = device_release,
};
