/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef BINDERPP_PROCESS_H
#define BINDERPP_PROCESS_H

#include <linux/mutex.h>
#include <linux/refcount.h>
#include <linux/wait.h>
#include <linux/xarray.h>

#include "area.h"
#include "files.h"

/* One open of a device. */
struct bpp_process {
	refcount_t refs;		/* the file, threads, nodes, messages */
	struct rcu_head rcu;
	struct bpp_context *context;
	struct list_head link;		/* under context->lock */
	struct pid *opener;
	atomic_t nr_calls;
	bool wants_spam_warnings;

	struct bpp_area area;
	struct bpp_transit transit;

	/*
	 * All threads poll on this one queue, which lives as long as the file.
	 * A queue in the thread could be freed while epoll still used it.
	 */
	wait_queue_head_t pollers;

	struct mutex handles_lock;	/* guards these two, and each handle */
	struct xarray handles;
	struct rb_root handles_by_node;

	spinlock_t lock;		/* guards the rest */
	bool dead;
	struct list_head todo;		/* work for any thread */

	struct rb_root threads;
	struct list_head idle;		/* the latest first */
	unsigned int nr_threads;
	unsigned int next_sweep;	/* at this many threads */
	u32 max_spawned;
	u32 nr_spawned;
	bool spawn_requested;

	struct rb_root nodes;
	unsigned int nr_nodes;
	struct bpp_node *manager_node;

	struct list_head deaths_read;	/* awaiting BC_DEAD_BINDER_DONE */
	unsigned int nr_deaths;
};

struct bpp_process *bpp_process_open(struct bpp_context *context);
void bpp_process_release(struct bpp_process *process);
void bpp_process_put(struct bpp_process *process);

static inline struct bpp_process *bpp_process_get(struct bpp_process *process)
{
	refcount_inc(&process->refs);
	return process;
}

/* These need process->lock. @handoff: the waker is about to sleep. */
void bpp_process_post(struct bpp_process *process, struct bpp_work *work,
		      bool handoff);
void bpp_process_wake(struct bpp_process *process, bool handoff);
void bpp_process_wake_pollers(struct bpp_process *process);

#endif
