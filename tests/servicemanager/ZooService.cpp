// The services on which binderctl.sh tries binderctl: `zoo_service NAME...` registers those named.

#include <binderpp/binderpp.h>
#include <zoo/IZoo.h>

#include <numeric>

namespace {

using namespace binderpp;

constexpr const char* kNastyText = "a\x1b[2J\a\xc2\x9b\xe2\x80\xaez";

[[noreturn]] void sleepForEver() {
    for (;;) ::pause();
}

std::string readSome(int fd) {
    std::string text(100, '\0');
    text.resize(static_cast<size_t>(std::max<ssize_t>(0, ::read(fd, text.data(), text.size()))));
    return text;
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define ECHO(name, ...) \
    Result<__VA_ARGS__> name(const __VA_ARGS__& value) override { return value; }
#define ECHO_SCALAR(name, Type) \
    Result<Type> name(Type value) override { return value; }
// NOLINTEND(bugprone-macro-parentheses)

class Zoo : public zoo::BnZoo {
public:
    ECHO_SCALAR(echoBoolean, bool)
    ECHO_SCALAR(echoByte, int8_t)
    ECHO_SCALAR(echoChar, char16_t)
    ECHO_SCALAR(echoLong, int64_t)
    ECHO_SCALAR(echoFloat, float)
    ECHO_SCALAR(echoDouble, double)
    ECHO_SCALAR(echoSize, Size)
    ECHO(echoString, std::optional<std::string>)
    ECHO(echoBytes, std::vector<uint8_t>)
    ECHO(echoColors, std::vector<Color>)
    ECHO(echoBooleans, std::vector<bool>)
    ECHO(echoChars, std::vector<char16_t>)
    ECHO(echoGrid, std::array<std::array<uint8_t, 3>, 2>)
    ECHO(echoStrings, std::optional<std::vector<std::optional<std::string>>>)
    ECHO(echoPoints, std::optional<std::vector<std::optional<Point>>>)
    ECHO(echoFigure, Figure)
    ECHO(echoTagged, Tagged<Point>)
    ECHO(echoTree, Tree)
    ECHO(echoBox, Box)
    ECHO(echoBinder, sp<IBinder>)
    ECHO(echoZoos, std::vector<sp<IZoo>>)
    ECHO(echoFile, std::optional<ParcelFileDescriptor>)

    Result<std::string> scalars(bool z, int8_t b, char16_t c, int32_t i, int64_t l, float f, double d,
                                const std::string& s, Color color, Size size) override {
        return fmt::format("{} {} {:x} {} {} {} {} {} {} {}", z, b, int{c}, i, l, f, d, s, static_cast<int>(color),
                           static_cast<int64_t>(size));
    }

    Result<std::string> inspect(const Tree& tree, const Box& box) override {
        const auto held = box.contents.getParcelable<Point>();
        return fmt::format("{} {} {} {} {}", tree.weights[1], tree.next->figure.get<Figure::Tag::radius>(),
                           tree.points.at(0).label, held && *held ? (*held)->x : -1, box.after);
    }

    Result<std::string> readBoth(const ParcelFileDescriptor& first, const UniqueFd& second) override {
        return readSome(first.get()) + '|' + readSome(second.get());
    }

    Result<int32_t> directions(int32_t add, std::vector<int32_t>& squares, Point& point,
                               std::vector<std::string>& words) override {
        std::iota(squares.begin(), squares.end(), 1);
        for (int32_t& square : squares) square *= square;
        point.x += add;
        std::ranges::reverse(words);
        return add + 1;
    }

    Result<void> remember(int32_t value) override {
        memory_ = value;
        return OK;
    }
    Result<int32_t> recall() override { return memory_.load(); }
    Result<void> fail(int32_t code, const std::string& message) override {
        return Status::fromServiceSpecificError(code, message);
    }
    Result<void> hang() override { sleepForEver(); }

    status_t dump(int fd, const std::vector<std::string>& args) override {
        for (const std::string& arg : args) ::dprintf(fd, "arg\t%s\n", arg.c_str());
        for (int i = 0; args.empty() && i < 50'000; ++i) ::dprintf(fd, "€€\n");  // More than a pipe holds.
        return OK;
    }

    int32_t onShellCommand(int in, int out, int err, const std::vector<std::string>& args) override {
        ::dprintf(out, "%s %s\n", args.at(0).c_str(), readSome(in).c_str());
        ::dprintf(err, "complaint\n");
        return 7;
    }

private:
    std::atomic<int32_t> memory_ = 0;
};

/// A zoo that answers a request for its description with the given sources, or not at all.
class Misdescribed : public Zoo {
public:
    explicit Misdescribed(std::vector<std::string> sources) : sources_(std::move(sources)) {}

    status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t flags) override {
        if (code != DESCRIBE_TRANSACTION) return Zoo::onTransact(code, data, reply, flags);
        if (sources_.empty()) return UNKNOWN_TRANSACTION;
        const status_t status = reply->writeInt32(1);
        return status == OK ? reply->write(sources_) : status;
    }

private:
    std::vector<std::string> sources_;
};

struct Nasty : BBinder {
    std::string getInterfaceDescriptor() const override { return kNastyText; }
    status_t dump(int fd, const std::vector<std::string>& /*args*/) override {
        ::dprintf(fd, "%s\xff\r\n", kNastyText);
        return OK;
    }
};

struct Hung : BBinder {
    status_t pingBinder() override { sleepForEver(); }
    status_t onTransact(uint32_t, const Parcel&, Parcel*, uint32_t) override { sleepForEver(); }
};

sp<IBinder> make(std::string_view name) {
    using Sources = std::vector<std::string>;
    if (name == "hung") return sp<Hung>::make();
    if (name == "nasty") return sp<Nasty>::make();
    if (name == "mute") return sp<Misdescribed>::make(Sources{});
    if (name == "garbled") return sp<Misdescribed>::make(Sources{kNastyText});
    if (name == "bomb") {
        return sp<Misdescribed>::make(Sources{R"(package zoo; interface IZoo {
            parcelable Vast { long[2000000000] all; }
            void eat(in Vast vast) = 0;
            long lie() = 27; })"});
    }
    return sp<Zoo>::make();
}

}  // namespace

int main(int argc, char** argv) {
    for (const std::string_view name : std::span(argv + 1, argv + argc)) {
        defaultServiceManager()->addService(name, make(name)).value();
    }
    IPCThreadState::self()->joinThreadPool();
}
