/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Every difference between the kernels that the driver builds on. */
#ifndef BINDERPP_COMPAT_H
#define BINDERPP_COMPAT_H

#include <linux/fcntl.h>
#include <linux/file.h>
#include <linux/mm.h>
#include <linux/uaccess.h>
#include <linux/version.h>

#define BPP_KERNEL (LINUX_VERSION_MAJOR * 100 + LINUX_VERSION_PATCHLEVEL)

#if BPP_KERNEL < 601
#error "binderpp needs Linux 6.1 or later"
#endif

static inline void bpp_vm_flags_mod(struct vm_area_struct *vma,
				    unsigned long set, unsigned long clear)
{
#if BPP_KERNEL < 603
	vma->vm_flags = (vma->vm_flags | set) & ~clear;
#else
	vm_flags_mod(vma, set, clear);
#endif
}

/*
 * copy_from_user() for a caller that has just bounded @size by its destination.
 * Hardened usercopy would work that bound out again, at a third of the cost of
 * copying a page. Not every architecture offers a way round.
 */
static inline unsigned long bpp_copy_bounded(void *to, const void __user *from,
					     unsigned long size)
{
#ifdef CONFIG_X86
	return _copy_from_user(to, from, size);
#else
	return copy_from_user(to, from, size);
#endif
}

static inline int bpp_receive_fd(struct file *file)
{
#if BPP_KERNEL < 608
	return receive_fd(file, O_CLOEXEC);
#else
	return receive_fd(file, NULL, O_CLOEXEC);
#endif
}

#endif
