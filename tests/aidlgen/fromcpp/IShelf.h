#pragma once

#include <binderpp/Box.h>
#include <binderpp/IInterface.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace shop {

enum class Cover : uint8_t { Soft, Hard = 200 };

/// Something to read.
struct Book {
    struct Size {
        int16_t width = -3;
        float height = 1.5F;
    };

    std::string title = "untitled";
    Cover cover = Cover::Hard;
    Size size{};
    std::array<std::array<int32_t, 2>, 3> marks{};
    std::optional<std::string> note{};
    binderpp::Box<Book> sequel{};
};

class BpReader;
struct [[binderpp::oneway]] IReader : binderpp::Interface<IReader> {
    static constexpr std::string_view descriptor = "another.Name";
    using Proxy = BpReader;

    virtual binderpp::Result<void> deliver(const Book& book) = 0;
};

class BpShelf;
struct IShelf : binderpp::Interface<IShelf> {
    static constexpr std::string_view descriptor = "shop.IShelf";
    using Proxy = BpShelf;
    static constexpr int32_t kCapacity = 40;

    /// Returns the book with its sequel's title.
    virtual binderpp::Result<Book> merge(const Book& book, int64_t /*unnamed*/) = 0;
    virtual binderpp::Result<void> count([[binderpp::out]] std::vector<int32_t>& fresh, std::vector<int32_t>& kept,
                                         Book& blank [[binderpp::out]]) = 0;
    [[binderpp::oneway]] virtual binderpp::Result<void> order(const binderpp::sp<IReader>& reader) = 0;

    int32_t notRemote() const { return kCapacity; }
};

}  // namespace shop
