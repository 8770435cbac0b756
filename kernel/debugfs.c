// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The state of a context as text, for people: the format is no promise. */
#include <linux/module.h>
#include <linux/pid.h>
#include <linux/seq_file.h>

#include "context.h"
#include "handle.h"
#include "message.h"
#include "node.h"
#include "process.h"

static void show_thread(struct seq_file *out, const struct bpp_thread *thread)
{
	/* Pairs with bpp_thread_push(). */
	const struct bpp_message *call = smp_load_acquire(&thread->top);

	seq_printf(out, "  thread %d%s%s", pid_vnr(thread->pid),
		   READ_ONCE(thread->looper) ? " looper" : "",
		   list_empty(&thread->idle_link) ? "" : " idle");
	if (call && call->from == thread)
		seq_printf(out, " awaits code %u from process %d", call->code,
			   pid_vnr(call->to->opener));
	else if (call)
		seq_printf(out, " serves code %u for thread %d", call->code,
			   pid_vnr(call->from->pid));
	seq_putc(out, '\n');
}

static void show_node(struct seq_file *out, const struct bpp_node *node)
{
	seq_printf(out, "  object %#llx cookie %#llx handles %u strong %u\n",
		   node->id.ptr, node->id.cookie, node->claims[BPP_HANDLE],
		   node->claims[BPP_HANDLE_STRONG]);
}

static void show_threads_and_nodes(struct seq_file *out, struct bpp_process *process)
{
	struct rb_node *rb;

	spin_lock(&process->lock);
	for (rb = rb_first(&process->threads); rb; rb = rb_next(rb))
		show_thread(out, rb_entry(rb, struct bpp_thread, link));
	for (rb = rb_first(&process->nodes); rb; rb = rb_next(rb))
		show_node(out, rb_entry(rb, struct bpp_node, link));
	spin_unlock(&process->lock);
}

static void show_handles(struct seq_file *out, struct bpp_process *process)
{
	struct bpp_handle *handle;
	unsigned long number;

	mutex_lock(&process->handles_lock);
	xa_for_each(&process->handles, number, handle) {
		struct bpp_process *owner = handle->node->owner;

		seq_printf(out, "  handle %lu -> %#llx in %d strong %llu weak %llu%s%s\n",
			   number, handle->node->id.ptr, pid_vnr(owner->opener),
			   handle->counts[true] + handle->pins[true],
			   handle->counts[false] + handle->pins[false],
			   handle->death ? " watched" : "",
			   READ_ONCE(owner->dead) ? " dead" : "");
	}
	mutex_unlock(&process->handles_lock);
}

static void show_messages(struct seq_file *out, struct bpp_area *area)
{
	struct rb_node *rb;

	spin_lock(&area->lock);
	for (rb = rb_first(&area->buffers); rb != &area->end.link; rb = rb_next(rb)) {
		struct bpp_message *message = rb_entry(rb, struct bpp_message, buffer.link);
		struct bpp_buffer *buffer = &message->buffer;

		seq_printf(out, "  %s from %d code %u bytes %u %s\n",
			   buffer->oneway ? "oneway" : message->from ? "call" : "reply",
			   buffer->sender, message->code, message->data_size,
			   buffer->handed_over ? "unfreed" : "unread");
	}
	spin_unlock(&area->lock);
}

static int show(struct seq_file *out, void *unused)
{
	struct bpp_context *context = out->private;
	struct bpp_process *process;

	mutex_lock(&context->lock);
	list_for_each_entry(process, &context->processes, link) {
		seq_printf(out, "process %d area %u%s\n", pid_vnr(process->opener),
			   READ_ONCE(process->area.size),
			   rcu_access_pointer(context->manager) == process ? " manager" : "");
		show_threads_and_nodes(out, process);
		show_handles(out, process);
		show_messages(out, &process->area);
		if (seq_has_overflowed(out))
			break;
	}
	mutex_unlock(&context->lock);
	return 0;
}

static int open(struct inode *inode, struct file *file)
{
	return single_open(file, show, inode->i_private);
}

const struct file_operations bpp_debugfs_fops = {
	.owner = THIS_MODULE,
	.open = open,
	.read = seq_read,
	.llseek = seq_lseek,
	.release = single_release,
};
