/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef BINDERPP_DEATH_H
#define BINDERPP_DEATH_H

#include "binderpp.h"

struct bpp_handle;

int bpp_death_request(struct bpp_process *process, u32 number, u64 cookie);
void bpp_death_clear(struct bpp_thread *thread, u32 number, u64 cookie);
void bpp_death_done(struct bpp_thread *thread, u64 cookie);
void bpp_death_cancel(struct bpp_process *process, struct bpp_handle *handle);
bool bpp_death_read(struct bpp_work *work, struct bpp_notice *notice);
void bpp_deaths_announce(struct bpp_node *node);
void bpp_deaths_release(struct bpp_process *process);

#endif
