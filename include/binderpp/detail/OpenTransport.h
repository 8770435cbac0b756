#pragma once

#include <binderpp/Context.h>
#include <binderpp/transport/Transport.h>
#include <binderpp/transport/direct/DirectTransport.h>
#include <binderpp/transport/kernel/KernelTransport.h>

#include <memory>

namespace binderpp::detail {

/// The one place that tells the transports apart. `limit` is the most that this process will receive in one message.
inline Result<std::unique_ptr<Transport>> openTransport(const Context& context, size_t limit, TransportHost& host) {
    if (context.transport == TransportKind::Kernel) return kernel::KernelTransport::open(context.path, limit, host);
    return direct::DirectTransport::open({context.path, context.origin == Context::Origin::User}, limit, host);
}

}  // namespace binderpp::detail
