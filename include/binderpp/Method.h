#pragma once

#include <binderpp/IInterface.h>
#include <binderpp/detail/Signature.h>

namespace binderpp {

/// What a C++ signature cannot say about a method. Parameters are numbered from 0.
namespace trait {

/// The caller does not wait. The method returns `Result<void>` and has only `in` parameters.
struct Oneway {
    static constexpr detail::MethodShape shape{.flags = IBinder::FLAG_ONEWAY};
};

/// The request and the reply are wiped after use.
struct Sensitive {
    static constexpr detail::MethodShape shape{.flags = IBinder::FLAG_CLEAR_BUF};
};

/// These `T&` parameters are `out`. The others are `inout`.
template <size_t... Parameters>
struct Out {
    static constexpr detail::MethodShape shape{.out = detail::ParameterSet::of({Parameters...})};
};

/// These `out` vectors are AIDL's `List`, which unlike an array does not send its length.
template <size_t... Parameters>
struct List {
    static constexpr detail::MethodShape shape{.lists = detail::ParameterSet::of({Parameters...})};
};

/// These parameters are binders, or arrays of them, in which a null gives UNEXPECTED_NULL.
template <size_t... Parameters>
struct NonNull {
    static constexpr detail::MethodShape shape{.nonNull = detail::ParameterSet::of({Parameters...})};
};

/// The same for the result.
struct NonNullResult {
    static constexpr detail::MethodShape shape{.nonNullResult = true};
};

}  // namespace trait

// A deprecated method warns those who call it, and not the proxy and the stub that carry it.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

/// One method of an interface, described once for both its proxy and its stub, in AIDL's bytes:
///
///     using Greet = RemoteMethod<&IHello::greet, IBinder::FIRST_CALL_TRANSACTION>;
///
///     Result<std::string> greet(const std::string& name) override { return Greet::call(*this, name); }   // proxy
///     case Greet::code: return Greet::serve(*this, data, reply);                                          // stub
///
/// A parameter passed by value or by `const T&` is `in`.
template <auto Member, uint32_t Code, class... Traits>
class RemoteMethod {
    static constexpr detail::MethodShape kShape = (detail::MethodShape{} | ... | Traits::shape);
    using Signature = decltype(detail::signatureOf<kShape>(Member));

public:
    static constexpr uint32_t code = Code;

    template <class I, class... Args>
    static auto call(const BpInterface<I>& proxy, Args&&... args) {
        const sp<IBinder>& remote = static_cast<const BpRefBase&>(proxy).remote();
        return Signature::call(*remote, detail::kWireDescriptor<I>, Code, std::forward<Args>(args)...);
    }

    template <class I>
    static status_t serve(BnInterface<I>& stub, const Parcel& data, Parcel* reply) {
        return Signature::serve(static_cast<I&>(stub), Member, detail::kWireDescriptor<I>, data, *reply);
    }
};

#pragma GCC diagnostic pop

}  // namespace binderpp
