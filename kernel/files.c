// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Descriptors in messages. The sender's become references to files, which become
 * the receiver's descriptors when it reads the message.
 */
#include <linux/fdtable.h>
#include <linux/fs.h>
#include <linux/slab.h>

#include "compat.h"
#include "message.h"
#include "process.h"

struct bpp_file {
	struct list_head in_message;
	struct list_head in_transit;
	struct file *file;	/* until it is installed, or lost */
	u32 offset;		/* of its number, in the area */
	int fd;			/* the receiver's, or negative */
	bool in_array;		/* to be closed with the buffer */
};

void bpp_transit_init(struct bpp_transit *transit)
{
	spin_lock_init(&transit->lock);
	INIT_LIST_HEAD(&transit->entries);
}

/*
 * Lets go of every file, now that the receiver's area is unmapped. Waiting for
 * the release of the device would not do: a file in transit may itself keep the
 * device open, directly or from a socket's queue, for ever. A mapping, though,
 * always ends with its process.
 */
void bpp_transit_close(struct bpp_transit *transit)
{
	struct bpp_file *entry;

	spin_lock(&transit->lock);
	transit->closed = true;
	list_for_each_entry(entry, &transit->entries, in_transit) {
		if (entry->file)
			fput(entry->file);
		entry->file = NULL;
	}
	spin_unlock(&transit->lock);
}

static int enter_transit(struct bpp_transit *transit, struct bpp_file *entry)
{
	int err = 0;

	spin_lock(&transit->lock);
	if (transit->closed) {
		err = -ESRCH;
	} else if (transit->count == BPP_MAX_FILES) {
		err = -ETOOMANYREFS;
	} else {
		list_add(&entry->in_transit, &transit->entries);
		transit->count++;
	}
	spin_unlock(&transit->lock);
	return err;
}

/* Attaches the sender's @fd. The receiver's number will go to @offset. */
int bpp_files_add(struct bpp_message *message, u32 fd, u32 offset,
		  bool in_array)
{
	struct file *file = fget(fd);
	struct bpp_file *entry;
	int err = -ENOMEM;

	if (!file)
		return -EBADF;
	entry = bpp_message_alloc(message, 1, sizeof(*entry));
	if (entry) {
		entry->file = file;
		entry->offset = offset;
		entry->fd = -1;
		entry->in_array = in_array;
		err = enter_transit(&message->to->transit, entry);
	}
	if (err) {
		kvfree(entry);
		fput(file);
		return err;
	}
	list_add_tail(&entry->in_message, &message->files);
	return 0;
}

static void drop(struct bpp_transit *transit, struct bpp_file *entry)
{
	spin_lock(&transit->lock);
	list_del(&entry->in_transit);
	transit->count--;
	spin_unlock(&transit->lock);

	if (entry->file)
		fput(entry->file);
	list_del(&entry->in_message);
	kvfree(entry);
}

/* Gives the current process its descriptors. On failure, close them again. */
int bpp_files_install(struct bpp_message *message)
{
	struct bpp_process *to = message->to;
	struct bpp_file *entry;
	struct file *file;

	list_for_each_entry(entry, &message->files, in_message) {
		spin_lock(&to->transit.lock);
		file = entry->file;
		entry->file = NULL;
		spin_unlock(&to->transit.lock);
		if (!file)
			return -ESRCH;

		entry->fd = bpp_receive_fd(file);
		fput(file);
		if (entry->fd < 0)
			return entry->fd;
		bpp_area_write(&to->area, entry->offset, &entry->fd,
			       sizeof(entry->fd));
	}
	return 0;
}

/* The message is delivered: its single descriptors are the receiver's now. */
void bpp_files_commit(struct bpp_message *message)
{
	struct bpp_file *entry, *next;

	list_for_each_entry_safe(entry, next, &message->files, in_message)
		if (!entry->in_array)
			drop(&message->to->transit, entry);
}

/*
 * With a table that no other thread shares, the running ioctl only borrows its
 * descriptor's reference, so that descriptor must not be closed under it. With a
 * shared table it holds its own, and losing the race here is harmless.
 */
static bool may_close(struct bpp_process *process, int fd)
{
	struct file *file = fget(fd);
	bool foreign;

	if (!file)
		return false;
	foreign = file->private_data != process;
	fput(file);
	return foreign;
}

/* Closes, in the current process, the descriptors that are still the driver's. */
void bpp_files_close(struct bpp_message *message)
{
	struct bpp_file *entry;

	list_for_each_entry(entry, &message->files, in_message)
		if (entry->fd >= 0 && may_close(message->to, entry->fd))
			close_fd(entry->fd);
}

void bpp_files_drop(struct bpp_message *message)
{
	struct bpp_file *entry, *next;

	list_for_each_entry_safe(entry, next, &message->files, in_message)
		drop(&message->to->transit, entry);
}
