#pragma once

#include <binderpp/Log.h>
#include <binderpp/Parcel.h>
#include <binderpp/aidl/Reflection.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <new>
#include <tuple>
#include <utility>
#include <variant>

namespace binderpp::aidl {

/// Marks a union's member of type `T`, a binder or an array of them, as one that must hold no null when it travels.
template <class T>
struct NonNull;

namespace detail {

template <class T>
struct Member {
    using Value = T;
    static status_t write(Parcel& parcel, const T& value) { return parcel.write(value); }
    static status_t read(const Parcel& parcel, T& value) { return parcel.read(std::addressof(value)); }
};

template <class T>
struct Member<NonNull<T>> {
    using Value = T;
    static status_t write(Parcel& parcel, const T& value) { return parcel.write(nonNull(value)); }
    static status_t read(const Parcel& parcel, T& value) {
        auto field = nonNull(value);
        return parcel.read(&field);
    }
};

/// Members may share a type, so both kinds of storage go by index.
template <class... Values>
class VariantStorage {
public:
    size_t index() const noexcept { return values_.index(); }

    template <size_t Index>
    const auto& at() const noexcept {
        return *std::get_if<Index>(&values_);
    }

    template <size_t Index, class Value>
    void put(Value&& value) {
        values_.template emplace<Index>(std::forward<Value>(value));
    }

private:
    std::variant<Values...> values_;
};

/// The layout of a `@FixedSize` union, the same as Android's on every processor: a tag byte, then the aligned value.
template <class... Values>
class FixedStorage {
    template <size_t Index>
    using At = std::tuple_element_t<Index, std::tuple<Values...>>;

    template <class T>
    static constexpr size_t alignment() {
        if constexpr (Sequence<T>) return alignment<typename T::value_type>();
        return std::is_class_v<T> ? alignof(T) : sizeof(T);  // 32-bit x86 would align a long to 4.
    }

public:
    FixedStorage() { put<0>(At<0>{}); }

    size_t index() const noexcept { return tag_; }

    template <size_t Index>
    const auto& at() const noexcept {
        return *std::launder(reinterpret_cast<const At<Index>*>(bytes_));
    }

    template <size_t Index>
    void put(const At<Index>& value) {
        std::memset(bytes_, 0, sizeof bytes_);  // The last member must not show through in shared memory.
        ::new (bytes_) At<Index>(value);
        tag_ = Index;
    }

private:
    uint8_t tag_ = 0;
    alignas(std::max({alignment<Values>()...})) std::byte bytes_[std::max({sizeof(Values)...})];
};

}  // namespace detail

/// The base of the generated union `Self`, which holds one of its members and starts as the first:
///
///     Shape shape = Shape::make<Shape::radius>(2.5);
///     if (const double* radius = shape.getIf<Shape::radius>()) ...
template <class Self, class TagType, template <class...> class Storage, class... Members>
class BasicUnion {
    template <TagType Which>
    static constexpr size_t kIndex = static_cast<size_t>(Which);
    template <TagType Which>
    using Member = detail::Member<std::tuple_element_t<kIndex<Which>, std::tuple<Members...>>>;

public:
    using Tag = TagType;

    /// The type of a member.
    template <Tag Which>
    using TypeOf = typename Member<Which>::Value;

    template <Tag Which>
    static Self make(TypeOf<Which> value = {}) {
        Self result;
        result.template set<Which>(std::move(value));
        return result;
    }

    Tag getTag() const noexcept { return static_cast<Tag>(storage_.index()); }

    template <Tag Which>
    void set(TypeOf<Which> value = {}) {
        storage_.template put<kIndex<Which>>(std::move(value));
    }

    /// The member, or null if the union holds another.
    template <Tag Which>
    const TypeOf<Which>* getIf() const noexcept {
        return getTag() == Which ? std::addressof(storage_.template at<kIndex<Which>>()) : nullptr;
    }
    template <Tag Which>
    TypeOf<Which>* getIf() noexcept {
        return const_cast<TypeOf<Which>*>(std::as_const(*this).template getIf<Which>());
    }

    /// To ask for a member that the union does not hold is the caller's bug: it logs both names and aborts.
    template <Tag Which>
    const TypeOf<Which>& get() const {
        const TypeOf<Which>* member = getIf<Which>();
        if (!member) wrongMember(Which);
        return *member;
    }
    template <Tag Which>
    TypeOf<Which>& get() {
        return const_cast<TypeOf<Which>&>(std::as_const(*this).template get<Which>());
    }

    /// Calls `visitor(tag, member)`, where `tag` is a `std::integral_constant`.
    template <class Visitor>
    void visit(Visitor&& visitor) const {
        withTag(storage_.index(), [&](auto tag) { visitor(tag, this->template get<tag()>()); });
    }

    status_t writeToParcel(Parcel* parcel) const {
        status_t status = BAD_VALUE;  // In shared memory, the tag may be any byte.
        visit([&](auto tag, const auto& member) {
            status = parcel->writeInt32(static_cast<int32_t>(tag()));
            if (status == OK) status = Member<tag()>::write(*parcel, member);
        });
        return status;
    }

    /// A member that only a newer version has gives BAD_VALUE: a union carries no size by which to skip it.
    status_t readFromParcel(const Parcel* parcel) {
        uint32_t index = 0;
        if (const status_t status = parcel->readUint32(&index); status != OK) return status;
        status_t status = BAD_VALUE;
        withTag(index, [&](auto tag) {
            TypeOf<tag()> member{};
            status = Member<tag()>::read(*parcel, member);
            if (status == OK) this->template set<tag()>(std::move(member));
        });
        return status;
    }

private:
    /// Calls `body` with the tag of this index as a constant, if there is such a tag.
    template <class Body>
    static void withTag(size_t index, const Body& body) {
        [&]<size_t... Index>(std::index_sequence<Index...>) {
            ((index == Index ? body(std::integral_constant<Tag, static_cast<Tag>(Index)>()) : void()), ...);
        }(std::index_sequence_for<Members...>());
    }

    [[noreturn]] void wrongMember(Tag wanted) const {
        const auto& names = Reflection<Self>::names;
        binderpp::detail::log(LogLevel::Error, "the program took the member '{}' of a {} that holds '{}'",
                              names[static_cast<size_t>(wanted)], Reflection<Self>::name,
                              storage_.index() < names.size() ? names[storage_.index()] : "?");
        std::abort();
    }

    Storage<typename detail::Member<Members>::Value...> storage_;
};

template <class Self, class Tag, class... Members>
using Union = BasicUnion<Self, Tag, detail::VariantStorage, Members...>;

template <class Self, class Tag, class... Members>
using FixedUnion = BasicUnion<Self, Tag, detail::FixedStorage, Members...>;

}  // namespace binderpp::aidl
