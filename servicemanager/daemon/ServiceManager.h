#pragma once

#include <binderpp/Result.h>
#include <binderpp/detail/manager/Dialects.h>

#include "daemon/Registry.h"

namespace binderpp::manager {

/// Makes this process the manager of its context, serves `registry` on the thread pool in the given dialect, and
/// returns. An empty `context` means the default one.
Result<void> startServing(Registry& registry, const std::string& context, const detail::AndroidDialect& dialect,
                          detail::Partition partition);

}  // namespace binderpp::manager
