// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The receive area: its pages, and the allocator of its buffers.
 *
 * Each buffer records the gap before it, and each subtree its widest gap, so
 * the lowest gap that fits is found in logarithmic time and free space needs no
 * structures. Taking the lowest keeps the pages in use few and warm.
 *
 * A page stays from its first use until the area is closed, and reaches user
 * space by a fault. So a sender never touches the receiver's address space, and
 * munmap has nothing to race with.
 */
#include <linux/memcontrol.h>
#include <linux/rbtree_augmented.h>
#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "area.h"
#include "compat.h"

#define SPAM_BUFFERS 50

#define to_buffer(node) rb_entry(node, struct bpp_buffer, link)

static u32 gap_of(const struct bpp_buffer *buffer)
{
	return buffer->gap;
}

RB_DECLARE_CALLBACKS_MAX(static, gaps, struct bpp_buffer, link, u32, widest_gap,
			 gap_of)

static void set_gap(struct bpp_buffer *buffer, u32 gap)
{
	buffer->gap = gap;
	gaps_propagate(&buffer->link, NULL);
}

/* @area is zeroed. */
void bpp_area_init(struct bpp_area *area)
{
	spin_lock_init(&area->lock);
	area->memcg = get_mem_cgroup_from_mm(current->mm);
	rb_link_node(&area->end.link, NULL, &area->buffers.rb_node);
	rb_insert_color(&area->end.link, &area->buffers);
}

int bpp_area_map(struct bpp_area *area, struct vm_area_struct *vma)
{
	u32 size = min_t(unsigned long, vma->vm_end - vma->vm_start,
			 BPP_MAX_AREA);
	struct page **pages;

	pages = kvcalloc(size >> PAGE_SHIFT, sizeof(*pages), BPP_GFP);
	if (!pages)
		return -ENOMEM;

	spin_lock(&area->lock);
	if (area->pages) {
		spin_unlock(&area->lock);
		kvfree(pages);
		return -EBUSY;
	}
	area->pages = pages;
	area->address = vma->vm_start;
	area->first_pgoff = vma->vm_pgoff;
	area->size = size;
	area->nr_mappings = 1;
	area->end.offset = size;
	set_gap(&area->end, size);
	spin_unlock(&area->lock);
	return 0;
}

void bpp_area_add_mapping(struct bpp_area *area)
{
	spin_lock(&area->lock);
	area->nr_mappings++;
	spin_unlock(&area->lock);
}

/* Tells whether that was the last. From then on nothing can be reserved. */
bool bpp_area_remove_mapping(struct bpp_area *area)
{
	bool last;

	spin_lock(&area->lock);
	last = !--area->nr_mappings;
	spin_unlock(&area->lock);
	return last;
}

/* The page to map at @pgoff, or NULL if no message has used it. */
struct page *bpp_area_page(struct bpp_area *area, pgoff_t pgoff)
{
	pgoff_t index = pgoff - area->first_pgoff;

	if (index >= area->size >> PAGE_SHIFT)
		return NULL;
	return READ_ONCE(area->pages[index]);
}

static void free_memory(struct bpp_area *area)
{
	unsigned int i;

	for (i = 0; i < area->size >> PAGE_SHIFT; i++)
		if (area->pages[i])
			put_page(area->pages[i]);
	kvfree(area->pages);
}

/* The pages go with the last buffer, which a sender may still be filling. */
void bpp_area_close(struct bpp_area *area)
{
	bool unused;

	spin_lock(&area->lock);
	area->closed = true;
	unused = !area->nr_buffers;
	spin_unlock(&area->lock);
	if (unused)
		free_memory(area);
}

/* The buffer that follows the lowest gap of @size bytes, if there is one. */
static struct bpp_buffer *find_gap(struct bpp_area *area, u32 size)
{
	struct rb_node *node = area->buffers.rb_node;

	if (to_buffer(node)->widest_gap < size)
		return NULL;
	for (;;) {
		while (node->rb_left && to_buffer(node->rb_left)->widest_gap >= size)
			node = node->rb_left;
		if (to_buffer(node)->gap >= size)
			return to_buffer(node);
		node = node->rb_right;
	}
}

/* Puts @buffer at the start of the gap before @next. */
static void insert(struct bpp_area *area, struct bpp_buffer *buffer,
		   struct bpp_buffer *next)
{
	struct rb_node *parent = &next->link;
	struct rb_node **slot = &parent->rb_left;

	while (*slot) {
		parent = *slot;
		slot = &parent->rb_right;
	}
	buffer->offset = next->offset - next->gap;
	buffer->gap = 0;
	buffer->widest_gap = 0;
	set_gap(next, next->gap - buffer->size);
	rb_link_node(&buffer->link, parent, slot);
	rb_insert_augmented(&buffer->link, &area->buffers, &gaps);
}

static int place(struct bpp_area *area, struct bpp_buffer *buffer)
{
	struct bpp_buffer *next;

	if (!area->nr_mappings || area->closed)
		return -ESRCH;
	next = find_gap(area, buffer->size);
	if (!next || area->nr_buffers == BPP_MAX_BUFFERS)
		return -ENOSPC;
	if (buffer->oneway) {
		if (area->oneway_bytes + buffer->size > area->size / 2 ||
		    area->nr_oneway == BPP_MAX_BUFFERS / 2)
			return -ENOSPC;
		area->oneway_bytes += buffer->size;
		area->nr_oneway++;
	}
	area->nr_buffers++;
	insert(area, buffer, next);
	return 0;
}

static int add_page(struct bpp_area *area, unsigned int index)
{
	struct mem_cgroup *previous = set_active_memcg(area->memcg);
	struct page *page = alloc_page(BPP_GFP | __GFP_ZERO);

	set_active_memcg(previous);
	if (!page)
		return -ENOMEM;
	/* The sender of a neighbouring buffer may need the same page. */
	if (cmpxchg(&area->pages[index], NULL, page))
		put_page(page);
	return 0;
}

/* Fails with -ESRCH if the area is not mapped, and -ENOSPC if it is full. */
int bpp_area_reserve(struct bpp_area *area, struct bpp_buffer *buffer)
{
	unsigned int index, last;
	int err;

	buffer->sender = current->tgid;
	spin_lock(&area->lock);
	err = place(area, buffer);
	spin_unlock(&area->lock);
	if (err)
		return err;

	last = (buffer->offset + buffer->size - 1) >> PAGE_SHIFT;
	for (index = buffer->offset >> PAGE_SHIFT; index <= last; index++) {
		if (!READ_ONCE(area->pages[index]) && add_page(area, index)) {
			bpp_area_free(area, buffer);
			return -ENOMEM;
		}
	}
	return 0;
}

void bpp_area_free(struct bpp_area *area, struct bpp_buffer *buffer)
{
	struct bpp_buffer *next;
	bool unused;

	spin_lock(&area->lock);
	next = to_buffer(rb_next(&buffer->link));
	rb_erase_augmented(&buffer->link, &area->buffers, &gaps);
	set_gap(next, buffer->gap + buffer->size + next->gap);
	if (buffer->oneway) {
		area->oneway_bytes -= buffer->size;
		area->nr_oneway--;
	}
	unused = !--area->nr_buffers && area->closed;
	spin_unlock(&area->lock);
	if (unused)
		free_memory(area);
}

static bool current_is_hoarding(struct bpp_area *area)
{
	struct bpp_buffer *buffer, *next;
	u32 count = 0, bytes = 0;

	rbtree_postorder_for_each_entry_safe(buffer, next, &area->buffers, link) {
		if (!buffer->oneway || buffer->sender != current->tgid)
			continue;
		bytes += buffer->size;
		if (++count > SPAM_BUFFERS || bytes > area->size / 4)
			return true;
	}
	return false;
}

/*
 * Whether room for oneway calls is running out through the current process's
 * fault. True once for each shortage.
 */
bool bpp_area_suspects_spam(struct bpp_area *area)
{
	bool suspect = false;

	spin_lock(&area->lock);
	if (area->size / 2 - area->oneway_bytes >= area->size / 10) {
		area->spam_reported = false;
	} else if (!area->spam_reported) {
		suspect = current_is_hoarding(area);
		area->spam_reported = suspect;
	}
	spin_unlock(&area->lock);
	return suspect;
}

/* From here on, any thread of the receiver may free @buffer. */
void bpp_area_hand_over(struct bpp_area *area, struct bpp_buffer *buffer)
{
	spin_lock(&area->lock);
	buffer->handed_over = true;
	spin_unlock(&area->lock);
}

/* The first buffer at or after @offset, which is within the area. */
static struct bpp_buffer *first_from(struct bpp_area *area, u32 offset)
{
	struct rb_node *node = area->buffers.rb_node;
	struct bpp_buffer *found = &area->end;

	while (node) {
		if (to_buffer(node)->offset >= offset) {
			found = to_buffer(node);
			node = node->rb_left;
		} else {
			node = node->rb_right;
		}
	}
	return found;
}

/* Takes the buffer at @address back from user space, if it has one there. */
struct bpp_buffer *bpp_area_take_back(struct bpp_area *area, u64 address)
{
	struct bpp_buffer *buffer;

	spin_lock(&area->lock);
	buffer = first_from(area, address - area->address);
	if (buffer->handed_over && area->address + buffer->offset == address)
		buffer->handed_over = false;
	else
		buffer = NULL;
	spin_unlock(&area->lock);
	return buffer;
}

/* Takes back the first buffer that user space has at or after @offset. */
struct bpp_buffer *bpp_area_take_next(struct bpp_area *area, u32 offset)
{
	struct rb_node *node;

	spin_lock(&area->lock);
	node = &first_from(area, offset)->link;
	while (node && !to_buffer(node)->handed_over)
		node = rb_next(node);
	if (node)
		to_buffer(node)->handed_over = false;
	spin_unlock(&area->lock);
	return rb_entry_safe(node, struct bpp_buffer, link);
}

/* Where @offset lies, and in @span how much of @size follows on that page. */
static void *locate(struct bpp_area *area, u32 offset, u32 size, u32 *span)
{
	*span = min_t(u32, size, PAGE_SIZE - offset_in_page(offset));
	return page_address(area->pages[offset >> PAGE_SHIFT]) +
	       offset_in_page(offset);
}

/* The one copy of a payload: from the sender's address @from. */
int bpp_area_copy_in(struct bpp_area *area, u32 offset, u64 from, u32 size)
{
	u32 span;

	for (; size; offset += span, from += span, size -= span) {
		void *to = locate(area, offset, size, &span);

		if (bpp_copy_bounded(to, u64_to_user_ptr(from), span))
			return -EFAULT;
	}
	return 0;
}

void bpp_area_write(struct bpp_area *area, u32 offset, const void *from,
		    u32 size)
{
	u32 span;

	for (; size; offset += span, from += span, size -= span) {
		void *to = locate(area, offset, size, &span);

		memcpy(to, from, span);
	}
}

void bpp_area_clear(struct bpp_area *area, u32 offset, u32 size)
{
	u32 span;

	for (; size; offset += span, size -= span) {
		void *to = locate(area, offset, size, &span);

		memset(to, 0, span);
	}
}
