#pragma once

#include <binderpp/Binder.h>

#include <concepts>
#include <string_view>

namespace binderpp {

/// The base of every interface. Derive yours from `Interface<I>`.
class IInterface : public virtual RefBase {
public:
    /// The binder behind a stub or a proxy. Null for null, and for an implementation that is neither, such as a mock.
    static sp<IBinder> asBinder(const sp<IInterface>& object) { return asBinder(object.get()); }
    static sp<IBinder> asBinder(IInterface* object) {
        return sp<IBinder>::fromExisting(object ? object->onAsBinder() : nullptr);
    }

protected:
    virtual IBinder* onAsBinder() { return nullptr; }
};

template <class I>
class Interface;
template <class I>
class BpInterface;

namespace detail {

template <class I>
concept NamesItself = requires { typename std::integral_constant<size_t, std::string_view(I::descriptor).size()>; };

constexpr bool isPlainName(std::string_view name) {
    for (const char letter : name) {
        if (letter < ' ' || letter > '~') return false;
    }
    return !name.empty() && name.size() < 0x8000;
}

}  // namespace detail

/// The shape of an interface, which stands where Android has DECLARE_META_INTERFACE.
template <class I>
concept BinderInterface =
    std::derived_from<I, Interface<I>> && detail::NamesItself<I> && requires { typename I::Proxy; };

namespace detail {

/// Says in words which part of BinderInterface is missing.
template <class I>
constexpr bool checkInterface() {
    static_assert(std::derived_from<I, Interface<I>>,
                  "binderpp: an interface I must derive publicly from Interface<I>");
    static_assert(NamesItself<I>, "binderpp: an interface needs `static constexpr std::string_view descriptor = ...;`");
    static_assert(
        requires { typename I::Proxy; }, "binderpp: an interface needs `using Proxy = ...;` to name its proxy");
    if constexpr (NamesItself<I>) {
        static_assert(isPlainName(I::descriptor), "binderpp: a descriptor must be printable ASCII, and not empty");
    }
    return true;
}

}  // namespace detail

/// The base of interface `I`:
///
///     struct IHello : Interface<IHello> {
///         static constexpr std::string_view descriptor = "demo.IHello";
///         using Proxy = BpHello;
///         virtual Result<std::string> greet(const std::string& name) = 0;
///     };
template <class I>
class Interface : public IInterface {
public:
    /// The object itself if it lives in this process, else a new proxy. It makes no call: an object of another
    /// interface shows as BAD_TYPE when a method is called.
    static sp<I> asInterface(const sp<IBinder>& binder) {
        static_assert(detail::checkInterface<I>());
        using Proxy = typename I::Proxy;
        static_assert(std::derived_from<Proxy, BpInterface<I>>, "binderpp: a proxy must derive from BpInterface<I>");
        static_assert(!std::is_abstract_v<Proxy>, "binderpp: a proxy must override every method of its interface");
        static_assert(
            std::is_abstract_v<Proxy> || std::constructible_from<Proxy, const sp<IBinder>&>,
            "binderpp: a proxy needs a public constructor from sp<IBinder>: add `using BpInterface::BpInterface;`");
        if (!binder) return nullptr;
        if (sp<IInterface> local = binder->queryLocalInterface(I::descriptor)) return sp<I>::cast(std::move(local));
        return sp<Proxy>::make(binder);
    }
};

template <class I>
sp<I> interface_cast(const sp<IBinder>& binder) {
    return Interface<I>::asInterface(binder);
}

/// Holds the binder that a proxy calls.
class BpRefBase : public virtual RefBase {
public:
    const sp<IBinder>& remote() const noexcept { return remote_; }

protected:
    explicit BpRefBase(sp<IBinder> binder) : remote_(std::move(binder)) {}

private:
    const sp<IBinder> remote_;
};

/// The base of a proxy: it implements each method of `I` with a transaction on `remote()`.
template <class I>
class BpInterface : public I, public BpRefBase {
    static_assert(detail::checkInterface<I>());

public:
    explicit BpInterface(sp<IBinder> binder) : BpRefBase(std::move(binder)) {}

protected:
    IBinder* onAsBinder() final { return BpRefBase::remote().get(); }
};

/// The base of a stub: its `onTransact` turns each transaction into a call of a method of `I`.
template <class I>
class BnInterface : public I, public BBinder {
    static_assert(detail::checkInterface<I>());

public:
    sp<IInterface> queryLocalInterface(std::string_view wanted) override {
        return wanted == I::descriptor ? sp<IInterface>::fromExisting(this) : nullptr;
    }
    std::string getInterfaceDescriptor() const override { return std::string(I::descriptor); }

protected:
    IBinder* onAsBinder() final { return this; }
};

}  // namespace binderpp
