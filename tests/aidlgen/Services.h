#pragma once

// The services that the round-trip tests call in another process.

#include <newer/IStore.h>
#include <older/IStore.h>
#include <t/IEverything.h>
#include <t/IGuarded.h>

namespace services {

using binderpp::Result;

template <class T>
using Maybe = std::optional<T>;
template <class T>
using MaybeArray = Maybe<std::vector<Maybe<T>>>;
using Grid = std::array<std::array<uint8_t, 2>, 2>;
using Binder = binderpp::sp<binderpp::IBinder>;
using File = binderpp::ParcelFileDescriptor;

#define ECHO(method, ...) \
    Result<__VA_ARGS__> method(const __VA_ARGS__& value) override { return value; }

struct Everything : t::BnEverything {
    Result<int64_t> primitives(bool z, int8_t b, char16_t c, int32_t i, int64_t l, float f, double d) override {
        return z + b + c + i + l + static_cast<int64_t>(f) + static_cast<int64_t>(d);
    }
    ECHO(text, std::string)
    ECHO(maybeText, Maybe<std::string>)
    ECHO(bytes, std::vector<uint8_t>)
    ECHO(booleans, std::vector<bool>)
    ECHO(chars, std::vector<char16_t>)
    ECHO(maybeInts, Maybe<std::vector<int32_t>>)
    ECHO(maybeTexts, MaybeArray<std::string>)
    ECHO(list, std::vector<std::string>)
    ECHO(grid, Grid)
    ECHO(smalls, std::vector<t::Small>)
    ECHO(point, t::Point)
    ECHO(maybePoints, MaybeArray<t::Point>)
    ECHO(either, t::Either)
    ECHO(extensible, t::Extensible)
    ECHO(stable, t::Stable)
    ECHO(node, t::Node)
    ECHO(queue, t::Queue<int8_t, t::Small>)
    ECHO(fixed, t::Fixed)
    ECHO(defaults, t::Defaults)
    ECHO(ticket, t::Ticket)
    ECHO(stub, t::Ticket::Stub)
    ECHO(celsius, t::Celsius)
    ECHO(bundle, mine::Extras)
    ECHO(binder, Binder)
    ECHO(maybeBinder, Binder)
    ECHO(file, Maybe<File>)
    Result<t::Small> small(t::Small value) override { return value; }
    Result<t::Wide> wide(t::Wide value) override { return value; }
    Result<binderpp::UniqueFd> bareFile(const binderpp::UniqueFd& value) override {
        return binderpp::UniqueFd::duplicate(value.get());
    }
    Result<int32_t> directions(int32_t first, std::vector<int32_t>& filled, std::vector<int32_t>& changed,
                               t::Point& made, std::vector<std::string>& /*listed*/) override {
        for (int32_t& item : filled) item += 7;
        for (int32_t& item : changed) item = -item;
        made.x = first;
        return 9;
    }
    Result<void> tell(const binderpp::sp<IListener>& listener, int32_t news) override { return listener->hear(news); }
};

struct Guarded : t::BnGuarded {
    bool callerHasPermission(std::string_view permission) override { return permission == "WRITE"; }
    Result<int32_t> one() override { return 1; }
    Result<int32_t> any() override { return 2; }
    Result<int32_t> all() override { return 3; }
    Result<int32_t> open() override { return 4; }
};

/// `items` adds `after` to each id, which shows that the argument behind the items was found.
template <class Stub>
struct Store : Stub {
    using Items = std::vector<typename Stub::Item>;
    Result<Items> items(const Items& value, int32_t after) override {
        Items changed = value;
        for (auto& item : changed) item.id += after;
        return changed;
    }
    ECHO(key, typename Stub::Key)
    Result<typename Stub::Color> color(typename Stub::Color value) override { return value; }
};

struct NewerStore : Store<newer::BnStore> {
    Result<void> draw() override { return {}; }
    Result<int32_t> count() override { return 2; }
};

#undef ECHO

}  // namespace services
