/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef BINDERPP_CONTEXT_H
#define BINDERPP_CONTEXT_H

#include <linux/miscdevice.h>
#include <linux/mutex.h>
#include <linux/uidgid.h>

#include "binderpp.h"

/* One device: a set of processes, one of which may be their manager. */
struct bpp_context {
	struct miscdevice device;

	struct mutex lock;			/* guards the rest */
	struct list_head processes;
	struct bpp_process __rcu *manager;	/* calls find it without the lock */
	kuid_t manager_uid;			/* invalid until it is known */
};

/* Until this is set, loading may yet fail and take the devices away. */
extern bool bpp_loaded;

extern const struct file_operations bpp_device_fops;
extern const struct file_operations bpp_debugfs_fops;

void bpp_context_join(struct bpp_process *process);
void bpp_context_leave(struct bpp_process *process);
int bpp_context_set_manager(struct bpp_process *process,
			    const struct flat_binder_object *object);
struct bpp_node *bpp_context_manager(struct bpp_context *context);

#endif
