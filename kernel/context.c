// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Contexts, and the manager that handle 0 names in each. */
#include <linux/cred.h>

#include "context.h"
#include "node.h"
#include "process.h"

void bpp_context_join(struct bpp_process *process)
{
	struct bpp_context *context = process->context;

	mutex_lock(&context->lock);
	list_add_tail(&process->link, &context->processes);
	mutex_unlock(&context->lock);
}

void bpp_context_leave(struct bpp_process *process)
{
	struct bpp_context *context = process->context;

	mutex_lock(&context->lock);
	list_del(&process->link);
	if (rcu_access_pointer(context->manager) == process)
		RCU_INIT_POINTER(context->manager, NULL);
	mutex_unlock(&context->lock);
}

int bpp_context_set_manager(struct bpp_process *process,
			    const struct flat_binder_object *object)
{
	struct bpp_context *context = process->context;
	int err;

	mutex_lock(&context->lock);
	if (rcu_access_pointer(context->manager))
		err = -EBUSY;
	else if (uid_valid(context->manager_uid) &&
		 !uid_eq(context->manager_uid, current_euid()))
		err = -EPERM;
	else
		err = bpp_node_make_manager(process, object);
	if (!err) {
		context->manager_uid = current_euid();
		rcu_assign_pointer(context->manager, process);
	}
	mutex_unlock(&context->lock);
	return err;
}

/* The manager's node with a BPP_LOCAL_STRONG claim, or NULL. */
struct bpp_node *bpp_context_manager(struct bpp_context *context)
{
	struct bpp_process *manager;
	struct bpp_node *node = NULL;

	rcu_read_lock();
	manager = rcu_dereference(context->manager);
	if (manager)
		node = bpp_node_claim_manager(manager);
	rcu_read_unlock();
	return node;
}
