// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Loading and unloading: one context for each name in `devices`. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/cred.h>
#include <linux/debugfs.h>
#include <linux/module.h>

#include "context.h"
#include "message.h"

#define MAX_CONTEXTS 32

static char *devices[MAX_CONTEXTS] = { "binderpp" };
static int nr_devices = 1;
module_param_array(devices, charp, &nr_devices, 0444);
MODULE_PARM_DESC(devices, "Names of the devices, each a context of its own (default: binderpp)");

static int manager_uid = -1;
module_param(manager_uid, int, 0444);
MODULE_PARM_DESC(manager_uid, "The only user who may be a context's manager (default: the first to ask)");

bool bpp_loaded;

static struct bpp_context contexts[MAX_CONTEXTS];
static int nr_contexts;
static struct dentry *debugfs_folder;

static bool __init is_usable(const char *name)
{
	int i;

	for (i = 0; i < nr_contexts; i++)
		if (!strcmp(name, devices[i]))
			return false;
	return name[0] && name[0] != '.' && !strchr(name, '/');
}

static int __init add_context(const char *name)
{
	struct bpp_context *context = &contexts[nr_contexts];
	int err;

	if (!is_usable(name)) {
		pr_err("cannot name a device '%s': give plain file names, each once\n", name);
		return -EINVAL;
	}
	mutex_init(&context->lock);
	INIT_LIST_HEAD(&context->processes);
	context->manager_uid = make_kuid(&init_user_ns, manager_uid);
	context->device.minor = MISC_DYNAMIC_MINOR;
	context->device.name = name;
	context->device.fops = &bpp_device_fops;
	err = misc_register(&context->device);
	if (err) {
		pr_err("cannot create /dev/%s (error %d): is the name taken?\n", name, err);
		return err;
	}
	debugfs_create_file(name, 0400, debugfs_folder, context, &bpp_debugfs_fops);
	nr_contexts++;
	return 0;
}

static void remove_all(void)
{
	debugfs_remove(debugfs_folder);
	while (nr_contexts)
		misc_deregister(&contexts[--nr_contexts].device);
	bpp_messages_exit();
}

static int __init binderpp_init(void)
{
	int err = bpp_messages_init();

	if (err)
		return err;
	debugfs_folder = debugfs_create_dir(KBUILD_MODNAME, NULL);
	while (!err && nr_contexts < nr_devices)
		err = add_context(devices[nr_contexts]);
	if (err)
		remove_all();
	else
		WRITE_ONCE(bpp_loaded, true);
	return err;
}

/* Every open device pins the module, so no process is left by now. */
static void __exit binderpp_exit(void)
{
	remove_all();
}

module_init(binderpp_init);
module_exit(binderpp_exit);

MODULE_DESCRIPTION("Binder IPC, protocol 8");
MODULE_LICENSE("Dual MIT/GPL");
