#pragma once

// Binder's ioctls with nothing in between. The driver's tests share no code with the library, so that a
// misunderstanding in one cannot hide the same one in the other.

#include <linux/android/binder.h>

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

namespace raw {

inline constexpr size_t kKiB = 1024;
inline constexpr size_t kMiB = 1024 * kKiB;
inline constexpr size_t kPage = 4 * kKiB;

/// The device under test, from BINDERPP_CONTEXT.
const char* devicePath();

/// Whether that is Android's driver. Every use marks a deliberate difference, which docs/driver.md lists.
bool onUpstream();

/// Throws unless `condition` holds. For code that runs outside a test case, or in a child of one.
void require(bool condition, std::string_view what);

inline binder_uintptr_t address(const void* pointer) { return reinterpret_cast<uintptr_t>(pointer); }

template <class T>
T load(binder_uintptr_t from) {
    T value;
    std::memcpy(&value, reinterpret_cast<const void*>(static_cast<uintptr_t>(from)), sizeof value);
    return value;
}

/// The bytes of a call or reply, and the table of the objects among them.
struct Payload {
    std::string data;
    std::vector<binder_size_t> offsets;
    binder_size_t buffersSize = 0;

    static Payload ofSize(size_t size) { return {std::string(size, 'x')}; }

    template <class T>
    Payload& object(const T& value) {
        offsets.push_back(data.size());
        data.append(reinterpret_cast<const char*>(&value), sizeof value);
        return *this;
    }

    /// An object of the sender's. Its cookie is `id + 1`.
    Payload& local(binder_uintptr_t id, uint32_t type = BINDER_TYPE_BINDER,
                   uint32_t flags = FLAT_BINDER_FLAG_ACCEPTS_FDS);
    Payload& handle(uint32_t handle, uint32_t type = BINDER_TYPE_HANDLE);
    Payload& descriptor(int fd);
    Payload& buffer(const void* bytes, size_t size);
    Payload& childBuffer(const void* bytes, size_t size, binder_size_t parent, binder_size_t parentOffset);
    Payload& descriptorArray(binder_size_t count, binder_size_t parent, binder_size_t parentOffset);

    /// Points into this payload, which must outlive the ioctl.
    binder_transaction_data_sg describe(uint32_t handle, uint32_t flags, uint32_t code) const;
};

/// A write buffer.
struct Commands {
    std::string bytes;

    template <class... Arguments>
    Commands& add(uint32_t command, const Arguments&... arguments) {
        bytes.append(reinterpret_cast<const char*>(&command), sizeof command);
        (bytes.append(reinterpret_cast<const char*>(&arguments), sizeof arguments), ...);
        return *this;
    }

    Commands& call(uint32_t handle, const Payload& payload, uint32_t flags = TF_ACCEPT_FDS, uint32_t code = 1);
    Commands& reply(const Payload& payload, uint32_t flags = 0);
};

/// A call or reply as it was received.
struct Message : binder_transaction_data {
    std::string_view bytes() const;

    template <class T = flat_binder_object>
    T object(size_t index) const {
        require(index < offsets_size / sizeof(binder_size_t), "the message has that object");
        return load<T>(data.ptr.buffer + load<binder_size_t>(data.ptr.offsets + index * sizeof(binder_size_t)));
    }
};

struct Event {
    uint32_t code = 0;
    binder_ptr_cookie argument{};  ///< A death notice's cookie is in `ptr`.
};

/// What one BINDER_WRITE_READ did.
struct Exchange {
    int error = 0;
    size_t written = 0;
    std::string trace;  ///< The events by name, such as "NOOP COMPLETE REPLY".
    std::vector<Event> events;
    Message message{};  ///< The call or reply among them.

    bool has(uint32_t code) const;
};

struct EndpointOptions {
    size_t areaSize = 128 * kKiB;  ///< With 0, nothing is mapped.
    bool blocking = false;
    const char* device = devicePath();
};

/// One open of the device, which the driver takes for a process. A test that holds several of them, none blocking,
/// plays every side of an exchange in an order of its choosing. Any thread may use one.
class Endpoint {
public:
    explicit Endpoint(const EndpointOptions& options = {});
    Endpoint(const Endpoint&) = delete;
    Endpoint& operator=(const Endpoint&) = delete;
    ~Endpoint() { close(); }

    int fd() const { return fd_; }
    char* area() const { return area_; }
    void unmap();
    void close();

    /// Returns 0 or errno.
    int control(unsigned long request, void* argument) const;
    Exchange exchange(const Commands& commands, size_t room = 256) const;
    Exchange read(size_t room = 256) const { return exchange({}, room); }
    /// Throws unless the driver takes all of it.
    void write(const Commands& commands) const;

    template <class... Arguments>
    void command(uint32_t code, const Arguments&... arguments) const {
        write(Commands().add(code, arguments...));
    }

    bool readable(int milliseconds = 0) const;
    /// Waits for a read that brings more than BR_NOOP and BR_TRANSACTION_COMPLETE.
    Exchange await() const;
    /// Waits for a call, a reply or a failure, and answers the reference handshake on the way.
    Exchange awaitMessage() const;
    void acknowledge(const Exchange& exchange) const;

    void call(uint32_t handle, const Payload& payload = {}, uint32_t flags = TF_ACCEPT_FDS, uint32_t code = 1) const;
    Exchange oneway(uint32_t handle, const Payload& payload = {}, uint32_t code = 1) const;
    Exchange reply(const Payload& payload = {}, uint32_t flags = 0) const;
    void free(const Message& message) const { command(BC_FREE_BUFFER, message.data.ptr.buffer); }
    /// Takes a strong reference to the first object of `message`, frees the message, and returns the handle.
    uint32_t keep(const Message& message) const;

    void exitThread() const;
    binder_extended_error lastError() const;

private:
    int fd_ = -1;
    char* area_ = nullptr;
    size_t areaSize_;
};

}  // namespace raw
