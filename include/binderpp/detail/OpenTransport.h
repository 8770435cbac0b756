#pragma once

#include <binderpp/Context.h>
#include <binderpp/transport/Transport.h>
#if __has_include(<binderpp/transport/direct/DirectTransport.h>)
#include <binderpp/transport/direct/DirectTransport.h>
#endif
#if __has_include(<binderpp/transport/kernel/KernelTransport.h>)
#include <binderpp/transport/kernel/KernelTransport.h>
#endif

#include <memory>

namespace binderpp::detail {

/// The one place that tells the transports apart. `limit` is the most that this process will receive in one message.
inline Result<std::unique_ptr<Transport>> openTransport([[maybe_unused]] const Context& context,
                                                        [[maybe_unused]] size_t limit,
                                                        [[maybe_unused]] TransportHost& host) {
#if __has_include(<binderpp/transport/kernel/KernelTransport.h>)
    if (context.transport == TransportKind::Kernel) return kernel::KernelTransport::open(context.path, limit, host);
#endif
#if __has_include(<binderpp/transport/direct/DirectTransport.h>)
    return direct::DirectTransport::open({context.path, context.origin == Context::Origin::User}, limit, host);
#else
    return NO_INIT;
#endif
}

}  // namespace binderpp::detail
