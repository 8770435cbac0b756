// Built twice: from IShelf.h, and from the AIDL that --emit-aidl wrote for it. `peer OTHER` calls the other's service.

#include SHELF_HEADER

#include <binderpp/IPCThreadState.h>
#include <binderpp/IServiceManager.h>
#include <support/TempContext.h>

#include <future>

using namespace binderpp;
using shop::Book;

namespace {

struct Shelf : shop::BnShelf {
    Result<Book> merge(const Book& book, int64_t extra) override {
        Book merged = book;
        merged.title += book.sequel->title + std::to_string(extra);
        return merged;
    }
    Result<void> count(std::vector<int32_t>& fresh, std::vector<int32_t>& kept, Book& blank) override {
        for (int32_t& item : fresh) ++item;
        for (int32_t& item : kept) ++item;
        blank.title += '!';
        return {};
    }
    Result<void> order(const sp<shop::IReader>& reader) override { return reader->deliver({.title = "ordered"}); }
};

struct Reader : shop::BnReader {
    Result<void> deliver(const Book& book) override {
        delivered.set_value(book.title + std::to_string(IPCThreadState::self()->getCallingPid()));
        return {};
    }
    std::promise<std::string> delivered;
};

void expect(bool holds, const char* what) {
    if (!holds) throw std::runtime_error(what);
}

void callService() {
    const sp<shop::IShelf> shelf = waitForService<shop::IShelf>("shelf", support::kPatience).value();
    static_assert(shop::IShelf::kCapacity == 40 && shop::IReader::descriptor == "another.Name");

    Book book{.title = "a", .note = "é", .sequel = Book{.title = "b"}};
    book.marks[2][1] = 5;
    const Book merged = shelf->merge(book, int64_t{1} << 40).value();
    expect(merged.title == "ab1099511627776" && merged.note == "é" && merged.marks == book.marks, "fields");
    expect(merged.cover == shop::Cover::Hard && merged.size.width == -3 && merged.size.height == 1.5F, "defaults");

    std::vector<int32_t> fresh{5, 5};
    std::vector<int32_t> kept{5};
    shelf->count(fresh, kept, book).value();
    expect(fresh == std::vector{1, 1} && kept == std::vector{6} && book.title == "untitled!", "out and inout");

    const auto reader = sp<Reader>::make();
    std::future<std::string> delivered = reader->delivered.get_future();
    shelf->order(reader).value();
    expect(delivered.wait_for(support::kPatience) == std::future_status::ready, "a callback");
    expect(delivered.get() == "ordered0", "oneway, in which the caller's pid is 0");
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc == 1) {
        defaultServiceManager()->addService("shelf", sp<Shelf>::make()).value();
        IPCThreadState::self()->joinThreadPool();
        return 0;
    }
    const support::TempContext context;
    const support::Child server(support::Program::named(argv[1]));
    callService();
    return 0;
} catch (const std::exception& error) {
    fmt::print(stderr, "failed: {}\n", error.what());
    return 1;
}
