#pragma once

// Each contestant is a program of its own: Harness.cpp, and one file that defines `serve` and `connect`.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace bench {

using Bytes = std::vector<uint8_t>;

struct Setup {
    std::string folder;     ///< Empty and private, for sockets and the like.
    std::string operation;  ///< "echo", or something else that this contestant knows.
    size_t size = 0;        ///< Of each request.
};

class Client {
public:
    virtual ~Client() = default;

    /// One call. An echo copies the request out of the caller's memory, and the reply into `reply`.
    virtual void call(const Bytes& request, Bytes& reply) = 0;

    /// Returns when the server has handled every oneway call so far.
    virtual void drain() {}
};

/// Serves until the process is killed, and calls `ready` once clients can connect.
void serve(const Setup& setup, const std::function<void()>& ready);

std::unique_ptr<Client> connect(const Setup& setup);

inline void require(bool condition, const char* what) {
    if (condition) return;
    std::fprintf(stderr, "the benchmark failed: %s\n", what);
    std::_Exit(1);
}

}  // namespace bench
