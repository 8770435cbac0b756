/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef BINDERPP_AREA_H
#define BINDERPP_AREA_H

#include <linux/mm_types.h>
#include <linux/rbtree.h>
#include <linux/spinlock.h>

#include "binderpp.h"

/* A range of an area. Set @size and @oneway, then reserve it. */
struct bpp_buffer {
	u32 offset;
	u32 size;
	bool oneway;
	pid_t sender;

	/* Under area->lock. */
	bool handed_over;	/* user space has it, and may free it */
	struct rb_node link;
	u32 gap;		/* the free bytes just before it */
	u32 widest_gap;		/* in its subtree */
};

/* The memory into which a process receives, and which it maps read-only. */
struct bpp_area {
	struct mem_cgroup *memcg;	/* the opener's, which pays for it */

	/* Set once, under @lock, before the first buffer is reserved. */
	struct page **pages;		/* each allocated at its first use */
	unsigned long address;
	pgoff_t first_pgoff;
	u32 size;

	spinlock_t lock;		/* guards the rest */
	struct rb_root buffers;		/* by offset */
	struct bpp_buffer end;		/* empty; its gap is the last one */
	unsigned int nr_buffers;
	unsigned int nr_oneway;
	u32 oneway_bytes;
	unsigned int nr_mappings;	/* a partial munmap can split the one */
	bool spam_reported;
	bool closed;
};

void bpp_area_init(struct bpp_area *area);
int bpp_area_map(struct bpp_area *area, struct vm_area_struct *vma);
void bpp_area_add_mapping(struct bpp_area *area);
bool bpp_area_remove_mapping(struct bpp_area *area);
struct page *bpp_area_page(struct bpp_area *area, pgoff_t pgoff);
void bpp_area_close(struct bpp_area *area);

int bpp_area_reserve(struct bpp_area *area, struct bpp_buffer *buffer);
bool bpp_area_suspects_spam(struct bpp_area *area);
void bpp_area_hand_over(struct bpp_area *area, struct bpp_buffer *buffer);
struct bpp_buffer *bpp_area_take_back(struct bpp_area *area, u64 address);
struct bpp_buffer *bpp_area_take_next(struct bpp_area *area, u32 offset);
void bpp_area_free(struct bpp_area *area, struct bpp_buffer *buffer);

/* These touch only what the caller has reserved, and need no lock. */
int bpp_area_copy_in(struct bpp_area *area, u32 offset, u64 from, u32 size);
void bpp_area_write(struct bpp_area *area, u32 offset, const void *from,
		    u32 size);
void bpp_area_clear(struct bpp_area *area, u32 offset, u32 size);

#endif
