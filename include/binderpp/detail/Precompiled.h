#pragma once

// The transports are most of the library, and every file that uses ProcessState would compile them. With
// BINDERPP_PRECOMPILED, which the target binderpp::precompiled defines, only <binderpp/precompiled.cpp> does.

#include <binderpp/Context.h>
#include <binderpp/transport/Transport.h>

#include <memory>

namespace binderpp::detail {
Result<std::unique_ptr<Transport>> openPrecompiledTransport(const Context& context, size_t limit, TransportHost& host);
}

#ifdef BINDERPP_PRECOMPILED
namespace binderpp::detail {
constexpr auto* kOpenTransport = openPrecompiledTransport;
}
#else
#include <binderpp/detail/OpenTransport.h>
namespace binderpp::detail {
constexpr auto* kOpenTransport = openTransport;
}
#endif
