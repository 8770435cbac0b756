// The commands in which a service writes for people to read: dump and shell.

#include <binderpp/Deadline.h>
#include <binderpp/UniqueFd.h>

#include <poll.h>
#include <sys/ioctl.h>
#include <future>

#include "binderctl/Commands.h"
#include "binderctl/Output.h"

namespace binderctl {

namespace {

struct Pipe {
    Pipe() {
        int ends[2];
        if (::pipe2(ends, O_CLOEXEC) != 0) must(detail::systemFailure(errno, "cannot make a pipe"));
        reader.reset(ends[0]);
        writer.reset(ends[1]);
    }

    UniqueFd reader;
    UniqueFd writer;
};

/// Stands between a service and one of our streams, which the service never gets to hold.
class Relay {
public:
    explicit Relay(std::FILE* stream) : stream_(stream) {
        // The service could open the pipe for reading too, and take what we were told is there.
        ::fcntl(pipe_.reader.get(), F_SETFL, O_NONBLOCK);
    }

    int input() const { return pipe_.writer.get(); }
    pollfd interest() const { return {pipe_.reader.get(), POLLIN, 0}; }

    /// Passes on what is in the pipe now. Unless it is the `last` time, it keeps back a character that may be cut.
    void pump(bool last) {
        int waiting = 0;
        ::ioctl(pipe_.reader.get(), FIONREAD, &waiting);
        std::string bytes(static_cast<size_t>(waiting), '\0');
        const ssize_t count = ::read(pipe_.reader.get(), bytes.data(), bytes.size());
        text_.append(bytes, 0, static_cast<size_t>(std::max<ssize_t>(count, 0)));

        size_t whole = text_.size();
        for (size_t back = 1; !last && back <= std::min<size_t>(3, text_.size()); ++back) {
            if (static_cast<uint8_t>(text_[text_.size() - back]) >= 0xc0) whole = std::min(whole, text_.size() - back);
        }
        print(safeText(std::string_view(text_).substr(0, whole)), stream_);
        text_.erase(0, whole);
    }

private:
    Pipe pipe_;
    std::FILE* stream_;
    std::string text_;
};

using Action = Result<int32_t> (*)(const sp<IBinder>& service, int out, int err, const std::vector<std::string>& args);

/// Runs `action` on another thread, and meanwhile prints what the service writes.
int32_t relayed(const Request& request, Action action) {
    openContext();
    const detail::Clock::time_point end = detail::fromNow(request.timeout);
    const Deadline deadline(end);
    const sp<IBinder> service = findService(request.operands[0]);

    Relay out(stdout);
    Relay err(stderr);
    Pipe done;
    std::future<Result<int32_t>> result = std::async(std::launch::async, [&] {
        const UniqueFd closedAtTheEnd = std::move(done.writer);
        const Deadline same(end);
        return action(service, out.input(), err.input(), {request.operands.begin() + 1, request.operands.end()});
    });
    for (bool last = false; !last;) {
        pollfd watched[] = {{done.reader.get(), POLLIN, 0}, out.interest(), err.interest()};
        last = ::poll(watched, std::size(watched), -1) > 0 && watched[0].revents != 0;
        out.pump(last);
        err.pump(last);
    }
    return must(result.get());
}

}  // namespace

int dump(const Request& request) {
    return relayed(request, [](const sp<IBinder>& service, int out, int, const auto& args) -> Result<int32_t> {
        const status_t status = service->dump(out, args);
        return status == OK ? Result<int32_t>(EXIT_SUCCESS) : status;
    });
}

int shell(const Request& request) {
    const int32_t code = relayed(request, [](const sp<IBinder>& service, int out, int err, const auto& args) {
        // A terminal's descriptor can be written, whichever stream it is.
        const UniqueFd nothing(::open("/dev/null", O_RDONLY | O_CLOEXEC));
        return runShellCommand(service, ::isatty(STDIN_FILENO) ? nothing.get() : STDIN_FILENO, out, err, args);
    });
    if (status_t{code} == INVALID_OPERATION) throw Failure("'{}' takes no shell commands", request.operands[0]);
    return code >= 0 && code <= 255 ? code : 255;
}

}  // namespace binderctl
