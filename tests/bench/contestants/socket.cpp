// A floor: a bare Unix stream socket with blocking calls, a thread for each client, and no framing or marshalling.

#include "UnixSocket.h"

#include <thread>

namespace bench {

namespace {

void sendAll(int fd, const Bytes& bytes) {
    require(send(fd, bytes.data(), bytes.size(), 0) == static_cast<ssize_t>(bytes.size()), "send");
}

bool receiveAll(int fd, Bytes& bytes) {
    return recv(fd, bytes.data(), bytes.size(), MSG_WAITALL) == static_cast<ssize_t>(bytes.size());
}

struct EchoClient : Client {
    explicit EchoClient(const Setup& setup) : fd(socketAt(setup, ::connect)), size(setup.size) {}

    void call(const Bytes& request, Bytes& reply) override {
        sendAll(fd, request);
        reply.resize(size);
        require(receiveAll(fd, reply), "recv");
    }

    int fd;
    size_t size;
};

struct OnewayClient : EchoClient {
    using EchoClient::EchoClient;

    void call(const Bytes& request, Bytes& /*reply*/) override { sendAll(fd, request); }
    void drain() override {
        Bytes zeros(size);
        EchoClient::call(zeros, zeros);
    }
};

/// Takes all that has come with each read, and answers only a message of zeros.
void swallow(int fd, size_t size) {
    Bytes buffer(1024 * size);
    for (ssize_t got = 0; (got = recv(fd, buffer.data(), buffer.size(), 0)) > 0;) {
        require(static_cast<size_t>(got) % size == 0, "a message was split");
        if (buffer[static_cast<size_t>(got) - size] == 0) sendAll(fd, Bytes(size));
    }
}

}  // namespace

void serve(const Setup& setup, const std::function<void()>& ready) {
    const int listener = listenAt(setup);
    for (ready();;) {
        std::thread([&setup, fd = accept(listener, nullptr, nullptr)] {
            if (setup.operation == "oneway") return swallow(fd, setup.size);
            for (Bytes bytes(setup.size); receiveAll(fd, bytes);) sendAll(fd, bytes);
        }).detach();
    }
}

std::unique_ptr<Client> connect(const Setup& setup) {
    if (setup.operation == "oneway") return std::make_unique<OnewayClient>(setup);
    return std::make_unique<EchoClient>(setup);
}

}  // namespace bench
