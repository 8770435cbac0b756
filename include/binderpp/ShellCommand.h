#pragma once

#include <binderpp/IBinder.h>

#include <string>
#include <vector>

namespace binderpp {

/// Has `service` run a command line with the given standard streams, as Android's `cmd` does, and returns its exit
/// code: see `BBinder::onShellCommand`. The code arrives on a pool thread, so a single-threaded program cannot use it.
Result<int32_t> shellCommand(const sp<IBinder>& service, int in, int out, int err,
                             const std::vector<std::string>& args);

}  // namespace binderpp

#ifndef BINDERPP_PRECOMPILED
#include <binderpp/detail/impl/ShellCommand.h>
#endif
