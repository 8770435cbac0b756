// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Copies a payload into the receiver's area, and translates its objects.
 *
 * There is one pass, and it reads each of the sender's bytes once. Objects, and
 * the pointers and descriptors inside extra buffers, go through the kernel's
 * stack and reach the area only in translation: the receiver can watch its area,
 * and must not see the sender's addresses even for a moment.
 */
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "handle.h"
#include "message.h"
#include "node.h"
#include "process.h"

union object {
	struct binder_object_header hdr;
	struct flat_binder_object flat;
	struct binder_fd_object fd;
	struct binder_buffer_object buffer;
	struct binder_fd_array_object array;
};

/*
 * A range that is copied from front to back, leaving holes for translations. The
 * cursor never goes back, so nothing can overlap or overwrite one of them.
 */
struct segment {
	u64 from;	/* in the sender's memory */
	u32 to;		/* in the area */
	u32 size;
	u32 cursor;
	u32 index;	/* for an extra buffer, of its object in the table */
};

struct translator {
	struct bpp_thread *sender;
	struct bpp_message *message;
	struct bpp_area *area;
	bool accepts_fds;
	u32 nr_objects;
	struct segment data;

	/*
	 * Extra buffers form trees, which come depth first. This is the path from
	 * a root to the latest buffer: the only ones that can still be parents.
	 */
	struct segment *path;
	u32 depth;
	u32 next_extra;	/* the room for them, in the area */
	u32 end;
};

/* Copies up to @offset, and steps over the @size bytes there. */
static int leave_hole(struct translator *t, struct segment *segment, u64 offset,
		      u64 size)
{
	u32 cursor = segment->cursor;

	if (offset < cursor || size > segment->size || offset > segment->size - size)
		return -EINVAL;
	segment->cursor = offset + size;
	return bpp_area_copy_in(t->area, segment->to + cursor,
				segment->from + cursor, offset - cursor);
}

static int finish(struct translator *t, struct segment *segment)
{
	return leave_hole(t, segment, segment->size, 0);
}

static int finish_path(struct translator *t)
{
	int err = 0;

	while (t->depth && !err)
		err = finish(t, &t->path[--t->depth]);
	return err;
}

/* Leaves a hole in the extra buffer of object @index, and returns that buffer. */
static struct segment *patch_parent(struct translator *t, u64 index, u64 offset,
				    u64 size)
{
	for (; t->depth; t->depth--) {
		struct segment *last = &t->path[t->depth - 1];
		int err;

		if (last->index == index) {
			err = leave_hole(t, last, offset, size);
			return err ? ERR_PTR(err) : last;
		}
		err = finish(t, last);
		if (err)
			return ERR_PTR(err);
	}
	return ERR_PTR(-EINVAL);
}

static int translate_buffer(struct translator *t,
			    struct binder_buffer_object *object, u32 index)
{
	binder_uintptr_t address = t->area->address + t->next_extra;
	struct segment *parent;
	int err;

	if (object->length > t->end - t->next_extra)
		return -EINVAL;
	if (!t->path)
		t->path = kvmalloc_array(t->nr_objects, sizeof(*t->path), BPP_GFP);
	if (!t->path)
		return -ENOMEM;

	if (object->flags & BINDER_BUFFER_FLAG_HAS_PARENT) {
		parent = patch_parent(t, object->parent, object->parent_offset,
				      sizeof(address));
		if (IS_ERR(parent))
			return PTR_ERR(parent);
		bpp_area_write(t->area, parent->to + object->parent_offset,
			       &address, sizeof(address));
	} else {
		err = finish_path(t);
		if (err)
			return err;
	}

	t->path[t->depth++] = (struct segment){
		.from = object->buffer,
		.to = t->next_extra,
		.size = object->length,
		.index = index,
	};
	t->next_extra += ALIGN(object->length, 8);
	object->buffer = address;
	return 0;
}

static int add_file(struct translator *t, u32 fd, u32 offset, bool in_array)
{
	if (!t->accepts_fds)
		return -EPERM;
	return bpp_files_add(t->message, fd, offset, in_array);
}

static int translate_fd(struct translator *t, struct binder_fd_object *object,
			u32 offset)
{
	u32 fd = object->fd;

	object->pad_binder = 0;
	return add_file(t, fd, offset + offsetof(struct binder_fd_object, fd), false);
}

static int translate_array(struct translator *t,
			   const struct binder_fd_array_object *object)
{
	u64 offset = object->parent_offset;
	struct segment *parent;
	u32 i, fd;
	int err = 0;

	if (object->num_fds > BPP_MAX_AREA || !IS_ALIGNED(offset, sizeof(fd)))
		return -EINVAL;
	parent = patch_parent(t, object->parent, offset, object->num_fds * sizeof(fd));
	if (IS_ERR(parent))
		return PTR_ERR(parent);

	for (i = 0; i < object->num_fds && !err; i++, offset += sizeof(fd)) {
		if (get_user(fd, (u32 __user *)u64_to_user_ptr(parent->from + offset)))
			return -EFAULT;
		err = add_file(t, fd, parent->to + offset, true);
	}
	return err;
}

/* Names @node as the receiver knows it. Takes over a local claim. */
static int translate_node(struct translator *t, struct flat_binder_object *object,
			  struct bpp_node *node, bool strong)
{
	struct bpp_message *message = t->message;
	struct bpp_hold hold = { .strong = strong };

	if (node->owner == message->to) {
		hold.node = node;
		object->hdr.type = strong ? BINDER_TYPE_BINDER : BINDER_TYPE_WEAK_BINDER;
		object->binder = node->id.ptr;
		object->cookie = node->id.cookie;
	} else {
		hold.handle = bpp_handle_pin(message->to, node, strong);
		bpp_node_unclaim(node, bpp_local_claim(strong));
		if (IS_ERR(hold.handle))
			return PTR_ERR(hold.handle);
		object->hdr.type = strong ? BINDER_TYPE_HANDLE : BINDER_TYPE_WEAK_HANDLE;
		object->binder = 0;
		object->handle = hold.handle->number;
		object->cookie = 0;
	}
	message->holds[message->nr_holds++] = hold;
	return 0;
}

static int translate_reference(struct translator *t,
			       struct flat_binder_object *object)
{
	u32 type = object->hdr.type;
	bool strong = type == BINDER_TYPE_BINDER || type == BINDER_TYPE_HANDLE;
	struct bpp_message *message = t->message;
	struct bpp_node *node;

	if (!message->holds)
		message->holds = bpp_message_alloc(message, t->nr_objects,
						   sizeof(*message->holds));
	if (!message->holds)
		return -ENOMEM;

	if (type == BINDER_TYPE_BINDER || type == BINDER_TYPE_WEAK_BINDER)
		node = bpp_node_export(t->sender, object, strong);
	else
		node = bpp_handle_claim_node(t->sender->process, object->handle, strong);
	if (IS_ERR_OR_NULL(node))
		return node ? PTR_ERR(node) : -EINVAL;
	return translate_node(t, object, node, strong);
}

static u32 object_size(u32 type)
{
	switch (type) {
	case BINDER_TYPE_BINDER:
	case BINDER_TYPE_WEAK_BINDER:
	case BINDER_TYPE_HANDLE:
	case BINDER_TYPE_WEAK_HANDLE:
		return sizeof(struct flat_binder_object);
	case BINDER_TYPE_FD:
		return sizeof(struct binder_fd_object);
	case BINDER_TYPE_PTR:
		return sizeof(struct binder_buffer_object);
	case BINDER_TYPE_FDA:
		return sizeof(struct binder_fd_array_object);
	default:
		return 0;
	}
}

static int translate(struct translator *t, u32 index, binder_size_t offset)
{
	union object object = {};
	u32 size;
	int err;

	if (offset >= t->data.size || !IS_ALIGNED(offset, sizeof(u32)))
		return -EINVAL;
	if (copy_from_user(&object, u64_to_user_ptr(t->data.from + offset),
			   min_t(size_t, sizeof(object), t->data.size - offset)))
		return -EFAULT;
	size = object_size(object.hdr.type);
	err = size ? leave_hole(t, &t->data, offset, size) : -EINVAL;
	if (err)
		return err;

	switch (object.hdr.type) {
	case BINDER_TYPE_FD:
		err = translate_fd(t, &object.fd, t->data.to + offset);
		break;
	case BINDER_TYPE_PTR:
		err = translate_buffer(t, &object.buffer, index);
		break;
	case BINDER_TYPE_FDA:
		err = translate_array(t, &object.array);
		break;
	default:
		err = translate_reference(t, &object.flat);
	}
	if (!err)
		bpp_area_write(t->area, t->data.to + offset, &object, size);
	return err;
}

static int translate_all(struct translator *t, u64 table)
{
	const binder_size_t __user *offsets = u64_to_user_ptr(table);
	u32 to = bpp_message_offsets(t->message);
	binder_size_t offset;
	u32 i;
	int err;

	/* No object is smaller. This bounds what is allocated for each. */
	if (t->nr_objects > t->data.size / sizeof(struct flat_binder_object))
		return -EINVAL;
	for (i = 0; i < t->nr_objects; i++, to += sizeof(offset)) {
		if (copy_from_user(&offset, &offsets[i], sizeof(offset)))
			return -EFAULT;
		err = translate(t, i, offset);
		if (err)
			return err;
		bpp_area_write(t->area, to, &offset, sizeof(offset));
		cond_resched();
	}
	return finish_path(t) ?: finish(t, &t->data);
}

static noinline int copy_with_objects(struct bpp_thread *sender,
				      struct bpp_message *message,
				      const struct binder_transaction_data *header,
				      bool accepts_fds)
{
	struct translator t = {
		.sender = sender,
		.message = message,
		.area = &message->to->area,
		.accepts_fds = accepts_fds,
		.nr_objects = message->offsets_size / sizeof(binder_size_t),
		.data.from = header->data.ptr.buffer,
		.data.to = message->buffer.offset,
		.data.size = message->data_size,
		.next_extra = bpp_message_offsets(message) + message->offsets_size,
		.end = message->buffer.offset + message->buffer.size,
	};
	int err = translate_all(&t, header->data.ptr.offsets);

	kvfree(t.path);
	return err;
}

/* After a failure, releasing the message undoes just what was done. */
int bpp_payload_copy(struct bpp_thread *sender, struct bpp_message *message,
		     const struct binder_transaction_data *header,
		     bool accepts_fds)
{
	if (message->offsets_size)
		return copy_with_objects(sender, message, header, accepts_fds);
	return bpp_area_copy_in(&message->to->area, message->buffer.offset,
				header->data.ptr.buffer, message->data_size);
}
