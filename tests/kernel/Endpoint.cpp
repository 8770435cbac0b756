#include "Endpoint.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <stdexcept>

namespace raw {
namespace {

constexpr int kPatienceMilliseconds = 120'000;

const char* nameOf(uint32_t code) {
    switch (code) {
    case BR_NOOP: return "NOOP";
    case BR_SPAWN_LOOPER: return "SPAWN";
    case BR_TRANSACTION: return "CALL";
    case BR_REPLY: return "REPLY";
    case BR_TRANSACTION_COMPLETE: return "COMPLETE";
    case BR_ONEWAY_SPAM_SUSPECT: return "SPAM";
    case BR_DEAD_REPLY: return "DEAD";
    case BR_FAILED_REPLY: return "FAILED";
    case BR_INCREFS: return "INCREFS";
    case BR_ACQUIRE: return "ACQUIRE";
    case BR_RELEASE: return "RELEASE";
    case BR_DECREFS: return "DECREFS";
    case BR_DEAD_BINDER: return "DIED";
    case BR_CLEAR_DEATH_NOTIFICATION_DONE: return "CLEARED";
    default: return "UNKNOWN";
    }
}

void parse(std::string_view stream, Exchange& into) {
    while (!stream.empty()) {
        Event event{load<uint32_t>(address(stream.data()))};
        const size_t size = _IOC_SIZE(event.code);
        require(sizeof event.code + size <= stream.size(), "a read ends with a whole event");
        stream.remove_prefix(sizeof event.code);
        if (event.code == BR_TRANSACTION || event.code == BR_REPLY) {
            into.message = load<Message>(address(stream.data()));
        } else if (size <= sizeof event.argument) {
            std::memcpy(&event.argument, stream.data(), size);
        }
        stream.remove_prefix(size);
        if (!into.trace.empty()) into.trace += ' ';
        into.trace += nameOf(event.code);
        into.events.push_back(event);
    }
}

}  // namespace

const char* devicePath() {
    const char* path = std::getenv("BINDERPP_CONTEXT");
    require(path != nullptr, "BINDERPP_CONTEXT names a device, as it does under scripts/vm");
    return path;
}

bool onUpstream() { return std::string_view(devicePath()) == "/dev/binder"; }

void require(bool condition, std::string_view what) {
    if (condition) return;
    const std::string reason = std::strerror(errno);
    throw std::runtime_error("expected that " + std::string(what) + " (last errno: " + reason + ")");
}

Payload& Payload::local(binder_uintptr_t id, uint32_t type, uint32_t flags) {
    return object(flat_binder_object{.hdr = {type}, .flags = flags, .binder = id, .cookie = id + 1});
}

Payload& Payload::handle(uint32_t handle, uint32_t type) {
    return object(flat_binder_object{.hdr = {type}, .binder = handle});
}

Payload& Payload::descriptor(int fd) {
    return object(binder_fd_object{.hdr = {BINDER_TYPE_FD}, .pad_binder = static_cast<uint32_t>(fd)});
}

Payload& Payload::buffer(const void* bytes, size_t size) {
    buffersSize += (size + 7) / 8 * 8;
    return object(binder_buffer_object{{BINDER_TYPE_PTR}, 0, address(bytes), size});
}

Payload& Payload::childBuffer(const void* bytes, size_t size, binder_size_t parent, binder_size_t parentOffset) {
    buffersSize += (size + 7) / 8 * 8;
    return object(binder_buffer_object{
        {BINDER_TYPE_PTR}, BINDER_BUFFER_FLAG_HAS_PARENT, address(bytes), size, parent, parentOffset});
}

Payload& Payload::descriptorArray(binder_size_t count, binder_size_t parent, binder_size_t parentOffset) {
    return object(binder_fd_array_object{{BINDER_TYPE_FDA}, 0, count, parent, parentOffset});
}

binder_transaction_data_sg Payload::describe(uint32_t handle, uint32_t flags, uint32_t code) const {
    binder_transaction_data header{.code = code, .flags = flags, .data_size = data.size()};
    header.target.handle = handle;
    header.offsets_size = offsets.size() * sizeof(binder_size_t);
    header.data.ptr = {address(data.data()), address(offsets.data())};
    return {header, buffersSize};
}

Commands& Commands::call(uint32_t handle, const Payload& payload, uint32_t flags, uint32_t code) {
    const binder_transaction_data_sg header = payload.describe(handle, flags, code);
    return header.buffers_size != 0 ? add(BC_TRANSACTION_SG, header) : add(BC_TRANSACTION, header.transaction_data);
}

Commands& Commands::reply(const Payload& payload, uint32_t flags) {
    const binder_transaction_data_sg header = payload.describe(0, flags, 0);
    return header.buffers_size != 0 ? add(BC_REPLY_SG, header) : add(BC_REPLY, header.transaction_data);
}

std::string_view Message::bytes() const {
    return {reinterpret_cast<const char*>(static_cast<uintptr_t>(data.ptr.buffer)), static_cast<size_t>(data_size)};
}

bool Exchange::has(uint32_t code) const {
    for (const Event& event : events) {
        if (event.code == code) return true;
    }
    return false;
}

Endpoint::Endpoint(const EndpointOptions& options) : areaSize_(options.areaSize) {
    fd_ = ::open(options.device, O_RDWR | O_CLOEXEC | (options.blocking ? 0 : O_NONBLOCK));
    require(fd_ >= 0, "the device opens");
    void* area = areaSize_ != 0 ? mmap(nullptr, areaSize_, PROT_READ, MAP_PRIVATE, fd_, 0) : nullptr;
    if (area != MAP_FAILED) area_ = static_cast<char*>(area);
    binder_version version{};
    if (area == MAP_FAILED || control(BINDER_VERSION, &version) != 0 || version.protocol_version != 8) {
        close();
        require(false, "the device can be mapped and speaks protocol 8");
    }
}

void Endpoint::unmap() {
    if (area_ != nullptr) munmap(area_, areaSize_);
    area_ = nullptr;
}

void Endpoint::close() {
    unmap();
    if (fd_ >= 0) ::close(fd_);
    fd_ = -1;
}

int Endpoint::control(unsigned long request, void* argument) const {
    return ioctl(fd_, request, argument) == 0 ? 0 : errno;
}

Exchange Endpoint::exchange(const Commands& commands, size_t room) const {
    std::string stream(room, '\0');
    binder_write_read io{commands.bytes.size(), 0, address(commands.bytes.data()), room, 0, address(stream.data())};
    Exchange result{control(BINDER_WRITE_READ, &io)};
    result.written = static_cast<size_t>(io.write_consumed);
    parse({stream.data(), static_cast<size_t>(io.read_consumed)}, result);
    return result;
}

void Endpoint::write(const Commands& commands) const {
    const Exchange result = exchange(commands, 0);
    require(result.error == 0 && result.written == commands.bytes.size(), "the driver takes every command");
}

bool Endpoint::readable(int milliseconds) const {
    pollfd request{fd_, POLLIN};
    return poll(&request, 1, milliseconds) == 1 && request.revents == POLLIN;
}

Exchange Endpoint::await() const {
    for (;;) {
        require(readable(kPatienceMilliseconds), "the driver has something to say in time");
        Exchange result = read();
        require(result.error == 0 || result.error == EAGAIN, "a read succeeds");
        for (const Event& event : result.events) {
            if (event.code != BR_NOOP && event.code != BR_TRANSACTION_COMPLETE) return result;
        }
    }
}

Exchange Endpoint::awaitMessage() const {
    for (;;) {
        Exchange result = await();
        acknowledge(result);
        for (const uint32_t code : {BR_TRANSACTION, BR_REPLY, BR_DEAD_REPLY, BR_FAILED_REPLY}) {
            if (result.has(code)) return result;
        }
    }
}

void Endpoint::acknowledge(const Exchange& exchange) const {
    for (const Event& event : exchange.events) {
        if (event.code == BR_INCREFS) command(BC_INCREFS_DONE, event.argument);
        if (event.code == BR_ACQUIRE) command(BC_ACQUIRE_DONE, event.argument);
    }
}

void Endpoint::call(uint32_t handle, const Payload& payload, uint32_t flags, uint32_t code) const {
    write(Commands().call(handle, payload, flags, code));
}

Exchange Endpoint::oneway(uint32_t handle, const Payload& payload, uint32_t code) const {
    return exchange(Commands().call(handle, payload, TF_ONE_WAY, code));
}

Exchange Endpoint::reply(const Payload& payload, uint32_t flags) const {
    return exchange(Commands().reply(payload, flags));
}

uint32_t Endpoint::keep(const Message& message) const {
    const uint32_t handle = message.object(0).handle;
    command(BC_ACQUIRE, handle);
    free(message);
    return handle;
}

void Endpoint::exitThread() const { require(control(BINDER_THREAD_EXIT, nullptr) == 0, "the thread can leave"); }

binder_extended_error Endpoint::lastError() const {
    binder_extended_error error{};
    require(control(BINDER_GET_EXTENDED_ERROR, &error) == 0, "the driver has extended errors");
    return error;
}

}  // namespace raw
