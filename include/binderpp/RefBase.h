#pragma once

#include <binderpp/detail/RefCounts.h>

#include <compare>
#include <concepts>
#include <cstddef>
#include <functional>
#include <utility>

namespace binderpp {

template <class T>
class sp;
template <class T>
class wp;

/// The base of an object that `sp` and `wp` can refer to. Create one with `sp<T>::make`.
class RefBase {
public:
    RefBase(const RefBase&) = delete;
    RefBase& operator=(const RefBase&) = delete;

    /// For diagnostics and tests: another thread may change it at any time.
    int32_t getStrongCount() const noexcept { return counts_->strong(); }

protected:
    RefBase() : counts_(new detail::RefCounts(this)) {}
    virtual ~RefBase() {
        counts_->expire();
        counts_->decWeak();
    }

    /// Runs in `sp<T>::make`, once the object is fully constructed.
    virtual void onFirstRef() {}

    /// Runs just before the destructor, on the thread that dropped the last `sp`. No `wp` can be promoted by then.
    virtual void onLastStrongRef() {}

private:
    template <class>
    friend class sp;
    template <class>
    friend class wp;
    friend class detail::RefCounts;

    detail::RefCounts* const counts_;
};

inline void detail::RefCounts::decStrong() noexcept {
    if (strong_.fetch_sub(1, std::memory_order_acq_rel) != 1) return;
    object_->onLastStrongRef();
    delete object_;
}

template <class T>
concept RefCounted = std::derived_from<T, RefBase>;

/// A strong pointer. As with `std::shared_ptr`, threads may share the object freely but not one `sp` variable, and `T`
/// may be incomplete. Two pointers are equal when they refer to the same object, whatever their types.
template <class T>
class sp {
public:
    using element_type = T;

    constexpr sp() noexcept = default;
    constexpr sp(std::nullptr_t) noexcept {}
    sp(const sp& other) noexcept : sp(other.object_, other.counts_) { retain(); }
    sp(sp&& other) noexcept { swap(other); }

    template <class U>
        requires std::convertible_to<U*, T*>
    sp(sp<U> other) noexcept : sp(std::exchange(other.object_, nullptr), std::exchange(other.counts_, nullptr)) {}

    ~sp() {
        if (counts_) counts_->decStrong();
    }

    sp& operator=(sp other) noexcept {
        swap(other);
        return *this;
    }

    /// Creates an object. A class with a private constructor befriends `sp<T>`.
    template <class... Args>
    [[nodiscard]] static sp make(Args&&... args)
        requires RefCounted<T>
    {
        auto* object = new std::remove_const_t<T>(std::forward<Args>(args)...);
        RefBase* base = object;
        sp made(object, base->counts_);
        base->onFirstRef();
        return made;
    }

    /// Another reference to an object that `make` created, such as `this`. Null if the object is being destroyed.
    [[nodiscard]] static sp fromExisting(T* object) noexcept
        requires RefCounted<T>
    {
        const RefBase* base = object;
        return base && base->counts_->tryIncStrong() ? sp(object, base->counts_) : nullptr;
    }

    /// Like `static_cast`.
    template <class U>
    [[nodiscard]] static sp cast(sp<U> other) noexcept {
        return sp(static_cast<T*>(std::exchange(other.object_, nullptr)), std::exchange(other.counts_, nullptr));
    }

    T* get() const noexcept { return object_; }
    T* operator->() const noexcept { return object_; }
    T& operator*() const noexcept { return *object_; }
    explicit operator bool() const noexcept { return object_ != nullptr; }

    void clear() noexcept { *this = nullptr; }
    void swap(sp& other) noexcept {
        std::swap(object_, other.object_);
        std::swap(counts_, other.counts_);
    }

    bool operator==(std::nullptr_t) const noexcept { return object_ == nullptr; }
    template <class U>
    bool operator==(const sp<U>& other) const noexcept {
        return counts_ == other.counts_;
    }
    template <class U>
    std::strong_ordering operator<=>(const sp<U>& other) const noexcept {
        return std::compare_three_way{}(counts_, other.counts_);
    }

private:
    template <class>
    friend class sp;
    template <class>
    friend class wp;
    friend struct std::hash<sp>;

    sp(T* object, detail::RefCounts* adopted) noexcept : object_(object), counts_(adopted) {}
    void retain() const noexcept {
        if (counts_) counts_->incStrong();
    }

    T* object_ = nullptr;
    detail::RefCounts* counts_ = nullptr;
};

namespace detail {

/// A reference to an object that is never destroyed. It tells GCC so, which would warn of the null that cannot be.
template <class T>
sp<T> shareImmortal(T& object) noexcept {
    sp<T> shared = sp<T>::fromExisting(&object);
    if (!shared) __builtin_unreachable();
    return shared;
}

}  // namespace detail

/// A weak pointer. It keeps its identity after the object is gone, so it stays valid as the key of a container.
template <class T>
class wp {
public:
    using element_type = T;

    constexpr wp() noexcept = default;
    constexpr wp(std::nullptr_t) noexcept {}
    wp(const wp& other) noexcept : wp(other.object_, other.counts_) {}
    wp(wp&& other) noexcept { swap(other); }

    template <class U>
        requires std::convertible_to<U*, T*>
    wp(const sp<U>& strong) noexcept : wp(strong.object_, strong.counts_) {}

    // The way to a virtual base leads through the object, so only a living one can be converted.
    template <class U>
        requires std::convertible_to<U*, T*>
    wp(const wp<U>& other) noexcept : wp(other.promote().get(), other.counts_) {}

    ~wp() {
        if (counts_) counts_->decWeak();
    }

    wp& operator=(wp other) noexcept {
        swap(other);
        return *this;
    }

    /// A weak reference to an object that `sp<T>::make` created, such as `this`.
    [[nodiscard]] static wp fromExisting(T* object) noexcept
        requires RefCounted<T>
    {
        const RefBase* base = object;
        return wp(object, base ? base->counts_ : nullptr);
    }

    /// Whether `promote` is sure to give null from now on.
    bool expired() const noexcept { return !counts_ || counts_->strong() <= 0; }

    /// The object, or null if its last `sp` is gone.
    [[nodiscard]] sp<T> promote() const noexcept {
        return counts_ && counts_->tryIncStrong() ? sp<T>(object_, counts_) : nullptr;
    }

    void clear() noexcept { *this = nullptr; }
    void swap(wp& other) noexcept {
        std::swap(object_, other.object_);
        std::swap(counts_, other.counts_);
    }

    bool operator==(std::nullptr_t) const noexcept { return counts_ == nullptr; }
    template <class U>
    bool operator==(const sp<U>& other) const noexcept {
        return counts_ == other.counts_;
    }
    template <class U>
    bool operator==(const wp<U>& other) const noexcept {
        return counts_ == other.counts_;
    }
    template <class U>
    std::strong_ordering operator<=>(const wp<U>& other) const noexcept {
        return std::compare_three_way{}(counts_, other.counts_);
    }

private:
    template <class>
    friend class wp;
    friend struct std::hash<wp>;

    wp(T* object, detail::RefCounts* counts) noexcept : object_(object), counts_(counts) {
        if (counts_) counts_->incWeak();
    }

    T* object_ = nullptr;
    detail::RefCounts* counts_ = nullptr;
};

}  // namespace binderpp

template <class T>
struct std::hash<binderpp::sp<T>> {
    size_t operator()(const binderpp::sp<T>& pointer) const noexcept { return hash<void*>{}(pointer.counts_); }
};

template <class T>
struct std::hash<binderpp::wp<T>> {
    size_t operator()(const binderpp::wp<T>& pointer) const noexcept { return hash<void*>{}(pointer.counts_); }
};
