#pragma once

#include <binderpp/Log.h>
#include <binderpp/transport/kernel/Device.h>

#include <array>
#include <cstring>
#include <vector>

namespace binderpp::detail::kernel {

/// Commands that wait to go to the driver in one system call.
class CommandQueue {
public:
    explicit CommandQueue(const Device& device) : device_(device) {}

    template <Command Code, class... Argument>
    void push(const Argument&... argument) {
        static_assert((0 + ... + sizeof(Argument)) == argumentSize(Code));
        const size_t end = size_ + sizeof(Command) + argumentSize(Code);
        if (end > bytes_.size()) [[unlikely]]
            bytes_.resize(2 * end);
        const Command code = Code;
        std::byte* const place = bytes_.data() + std::exchange(size_, end);
        std::memcpy(place, &code, sizeof code);
        (std::memcpy(place + sizeof code, &argument, sizeof argument), ...);
    }

    /// Writes the commands and does not wait.
    void flush() {
        if (size_ > 0) write();
    }

    /// Writes the commands, then reads `filled` bytes into `room`. Returns 0, also if none came, or an errno value.
    [[gnu::always_inline]] int exchange(std::span<std::byte> room, size_t& filled) {
        Exchange both{size_, 0, addressOf(bytes_.data()), room.size(), 0, addressOf(room.data())};
        const int error = device_.request(Request::Exchange, &both);
        filled = static_cast<size_t>(both.read);
        const bool refused = error != 0 && error != EINTR && error != EAGAIN;
        const auto written = refused ? size_ : static_cast<size_t>(both.written);
        // The driver takes no more commands from a thread that has yet to read of a failed call.
        size_ -= written;
        if (size_ > 0) std::memmove(bytes_.data(), bytes_.data() + written, size_);
        return refused ? error : 0;
    }

    static Status refusal(int error) { return systemFailure(error, "the Binder driver refused a request"); }

private:
    [[gnu::noinline]] void write() {
        size_t none = 0;
        if (const int error = exchange({}, none)) log(LogLevel::Error, "{}", refusal(error));
    }

    const Device& device_;
    std::vector<std::byte> bytes_;
    size_t size_ = 0;
};

/// One thread's two streams: commands to the driver, and notices from it.
class Channel : public CommandQueue {
public:
    using CommandQueue::CommandQueue;

    bool hasNotice() const { return next_ < filled_; }

    /// Writes the commands and reads more notices, unless some are left. Returns 0 or an errno value.
    int refill() {
        if (hasNotice()) return 0;
        const int error = exchange(notices_, filled_);
        next_ = 0;
        if (hasNotice() && take() != Notice::Nothing) next_ = 0;  // Nearly every read opens with that.
        return error;
    }

    Notice take() {
        Notice notice{};
        std::memcpy(&notice, notices_.data() + next_, sizeof notice);
        argument_ = next_ + sizeof notice;
        next_ = argument_ + argumentSize(notice);
        return notice;
    }

    /// What came with the notice that was taken last.
    template <class T>
    T argument() const {
        T value;
        std::memcpy(&value, notices_.data() + argument_, sizeof value);
        return value;
    }

private:
    size_t filled_ = 0;
    size_t next_ = 0;
    size_t argument_ = 0;
    std::array<std::byte, 512> notices_{};
};

}  // namespace binderpp::detail::kernel
