// Optional. Compile this file once, and the others with -DBINDERPP_PRECOMPILED: see detail/Precompiled.h.

#include <binderpp/detail/OpenTransport.h>
#include <binderpp/detail/Precompiled.h>

namespace binderpp::detail {

Result<std::unique_ptr<Transport>> openPrecompiledTransport(const Context& context, size_t limit, TransportHost& host) {
    return openTransport(context, limit, host);
}

}  // namespace binderpp::detail
