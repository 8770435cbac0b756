#pragma once

// Both ends of a method call, derived from its C++ signature.

#include <binderpp/IBinder.h>
#include <binderpp/Parcel.h>

#include <initializer_list>
#include <tuple>
#include <type_traits>
#include <utility>

namespace binderpp::detail {

struct ParameterSet {
    static constexpr size_t kCapacity = 256;
    uint64_t words[kCapacity / 64] = {};

    static constexpr ParameterSet of(std::initializer_list<size_t> indices) {
        ParameterSet set;
        for (const size_t index : indices) set.words[index / 64] |= uint64_t{1} << index % 64;
        return set;
    }
    constexpr bool has(size_t index) const { return index < kCapacity && (words[index / 64] >> index % 64 & 1); }
    constexpr ParameterSet operator|(ParameterSet other) const {
        for (size_t i = 0; i < kCapacity / 64; ++i) other.words[i] |= words[i];
        return other;
    }
};

struct MethodShape {
    uint32_t flags = 0;
    ParameterSet out = {};
    ParameterSet lists = {};
    ParameterSet nonNull = {};
    bool nonNullResult = false;

    constexpr MethodShape operator|(const MethodShape& other) const {
        return {flags | other.flags, out | other.out, lists | other.lists, nonNull | other.nonNull,
                nonNullResult || other.nonNullResult};
    }
};

/// An `out` array makes the service allocate on the caller's word alone, so its size in bytes stays below this.
inline constexpr size_t kOutArrayLimit = 1'000'000;

// Of an `out` parameter a request carries nothing, except the length of a vector that is no List.

template <class T>
status_t writeOutLength(Parcel& /*data*/, const T& /*value*/) {
    return OK;
}

template <class T>
status_t writeOutLength(Parcel& data, const std::vector<T>& elements) {
    return std::in_range<int32_t>(elements.size()) ? data.writeInt32(static_cast<int32_t>(elements.size())) : TOO_LARGE;
}

template <class T>
status_t writeOutLength(Parcel& data, const std::optional<std::vector<T>>& elements) {
    return elements ? writeOutLength(data, *elements) : data.writeInt32(kNullLength);
}

template <class T>
status_t readOutLength(const Parcel& /*data*/, T& /*value*/) {
    return OK;
}

template <class T>
status_t readOutLength(const Parcel& data, std::vector<T>& elements) {
    int32_t length = 0;
    if (const status_t status = data.readInt32(&length); status != OK) return status;
    if (length < 0) return length == kNullLength ? UNEXPECTED_NULL : BAD_VALUE;
    if (static_cast<uint64_t>(length) * sizeof(T) >= kOutArrayLimit) return NO_MEMORY;
    elements.resize(static_cast<size_t>(length));
    return OK;
}

template <class T>
status_t readOutLength(const Parcel& data, std::optional<std::vector<T>>& elements) {
    const status_t status = readOutLength(data, elements.emplace());
    if (status != UNEXPECTED_NULL) return status;
    elements.reset();
    return OK;
}

/// How one parameter of declared type `P`, or the result, travels in each direction.
template <class P, bool IsOut, bool IsNonNull, bool IsList = false>
struct Parameter {
    using Value = std::remove_cvref_t<P>;
    static constexpr bool kReturns = std::is_same_v<P, Value&>;
    using Argument = std::conditional_t<kReturns, Value&, const Value&>;
    static_assert(kReturns || !IsOut, "binderpp: an out parameter must be a reference that is not const");

    static status_t write(Parcel& parcel, const Value& value) {
        if constexpr (IsNonNull) return parcel.write(nonNull(value));
        return parcel.write(value);
    }
    static status_t read(const Parcel& parcel, Value& value) {
        if constexpr (IsNonNull) return Codec<NonNullField<Value>>::read(parcel, nonNull(value));
        return parcel.read(std::addressof(value));
    }

    static status_t writeRequest(Parcel& data, const Value& value) {
        if constexpr (IsOut) return IsList ? OK : writeOutLength(data, value);
        return write(data, value);
    }
    static status_t readRequest(const Parcel& data, Value& value) {
        if constexpr (IsOut) return IsList ? OK : readOutLength(data, value);
        return read(data, value);
    }
    static status_t writeReply(Parcel& reply, const Value& value) { return kReturns ? write(reply, value) : OK; }
    static status_t readReply(const Parcel& reply, Argument value) {
        if constexpr (kReturns) return read(reply, value);
        return OK;
    }
};

/// The two parcels of a typed call. They end with it, so both may use the transport's memory in place.
class Exchange {
public:
    Exchange(IBinder& remote, uint32_t flags);
    ~Exchange();

    /// Makes the call if the arguments were `written`, and reads the status that opens the reply.
    Status send(uint32_t code, status_t written);

    Parcel data;
    Parcel reply;

private:
    IBinder& remote_;
    uint32_t flags_;
};

[[gnu::cold]] status_t refuseSurplus(const Parcel& data, Parcel& reply);

template <MethodShape Shape, class R, class Indices, class... P>
struct Signature;

template <MethodShape Shape, class R, size_t... Index, class... P>
struct Signature<Shape, R, std::index_sequence<Index...>, P...> {
    template <size_t At, class T>
    using Slot = Parameter<T, Shape.out.has(At), Shape.nonNull.has(At), Shape.lists.has(At)>;
    static constexpr bool kOneway = Shape.flags & IBinder::FLAG_ONEWAY;
    static_assert(!kOneway || (std::is_void_v<R> && ... && !Slot<Index, P>::kReturns),
                  "binderpp: a oneway method returns Result<void> and has no out or inout parameter");

    static Result<R> call(IBinder& remote, std::span<const char16_t> descriptor, uint32_t code,
                          typename Slot<Index, P>::Argument... args) {
        Exchange exchange(remote, Shape.flags);
        status_t status = ParcelAccess::writeToken(exchange.data, descriptor);
        ((status = status == OK ? Slot<Index, P>::writeRequest(exchange.data, args) : status), ...);
        if (Status outcome = exchange.send(code, status); !outcome.isOk()) return outcome;

        if constexpr (std::is_void_v<R>) {
            ((status = status == OK ? Slot<Index, P>::readReply(exchange.reply, args) : status), ...);
            return status;
        } else {
            R value{};
            status = Parameter<R, false, Shape.nonNullResult>::read(exchange.reply, value);
            ((status = status == OK ? Slot<Index, P>::readReply(exchange.reply, args) : status), ...);
            if (status != OK) return status;
            return value;
        }
    }

    template <class I, class Member>
    static status_t serve(I& service, Member member, std::span<const char16_t> descriptor, const Parcel& data,
                          Parcel& reply) {
        [[maybe_unused]] std::tuple<std::remove_cvref_t<P>...> args{};
        status_t status = ParcelAccess::checkToken(data, descriptor);
        ((status = status == OK ? Slot<Index, P>::readRequest(data, std::get<Index>(args)) : status), ...);
        if (status != OK) return status;
        if (sizeof...(P) > 0 && data.dataAvail() > 0) return kOneway ? BAD_VALUE : refuseSurplus(data, reply);

        const Result<R> result = (service.*member)(static_cast<P&&>(std::get<Index>(args))...);
        if (kOneway) return result.error().transactionError();
        if (!result) return reply.writeStatus(result.error());

        status = reply.writeNoException();
        if constexpr (!std::is_void_v<R>) {
            if (status == OK) status = Parameter<R, false, Shape.nonNullResult>::write(reply, *result);
        }
        ((status = status == OK ? Slot<Index, P>::writeReply(reply, std::get<Index>(args)) : status), ...);
        return status;
    }
};

template <MethodShape Shape, class I, class R, class... P>
Signature<Shape, R, std::index_sequence_for<P...>, P...> signatureOf(Result<R> (I::*)(P...));

template <MethodShape Shape, class I, class R, class... P>
Signature<Shape, R, std::index_sequence_for<P...>, P...> signatureOf(Result<R> (I::*)(P...) const);

}  // namespace binderpp::detail

#ifndef BINDERPP_PRECOMPILED
#include <binderpp/detail/impl/Signature.h>
#endif
