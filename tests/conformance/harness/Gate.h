#pragma once

#include <binderpp/ParcelFileDescriptor.h>
#include <support/Wait.h>

#include <sys/socket.h>
#include <stdexcept>

namespace harness {

/// Holds up threads of any process until the test lets them go, and tells the test when they arrive. It is a socket,
/// so it does not depend on what is under test. It opens at the latest when it is destroyed.
class Gate {
public:
    Gate() {
        int ends[2] = {};
        if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) throw std::runtime_error("no socket pair");
        near_.reset(ends[0]);
        entrance_ = binderpp::ParcelFileDescriptor(binderpp::UniqueFd(ends[1]));
    }
    ~Gate() { open(); }

    /// What the other side gives to `announce` or `pass`.
    const binderpp::ParcelFileDescriptor& entrance() const { return entrance_; }

    /// Arrives, and does not wait.
    static void announce(int entrance) { ::send(entrance, "", 1, MSG_NOSIGNAL); }

    /// Arrives, and waits until the gate is open.
    static void pass(int entrance) {
        announce(entrance);
        while (!support::awaitReadable(entrance)) continue;
    }

    /// Takes note of `count` more arrivals. False if one of them does not come within `limit`, or never can.
    bool awaitArrivals(size_t count = 1, support::Duration limit = support::kPatience) {
        for (char byte = 0; count > 0; --count) {
            if (!support::awaitReadable(near_.get(), limit) || ::recv(near_.get(), &byte, 1, 0) != 1) return false;
        }
        return true;
    }

    void open() { ::shutdown(near_.get(), SHUT_WR); }

    /// Closes our own copy of the entrance.
    void dropEntrance() { entrance_.reset(); }

    /// Closes our copy, and waits until every other is closed too, in any process.
    bool awaitDesertion() {
        dropEntrance();
        while (awaitArrivals()) continue;
        return support::awaitReadable(near_.get(), support::Duration::zero());
    }

private:
    binderpp::UniqueFd near_;
    binderpp::ParcelFileDescriptor entrance_;
};

}  // namespace harness
