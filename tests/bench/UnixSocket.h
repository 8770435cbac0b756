#pragma once

#include "Harness.h"

#include <sys/socket.h>
#include <sys/un.h>

namespace bench {

/// A stream socket that `operation`, bind or connect, has attached to the round's address.
inline int socketAt(const Setup& setup, int (*operation)(int, const sockaddr*, socklen_t)) {
    sockaddr_un address{AF_UNIX, {}};
    (setup.folder + "/socket").copy(address.sun_path, sizeof address.sun_path - 1);
    const int fd = socket(AF_UNIX, SOCK_STREAM, 0);
    require(operation(fd, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0, "cannot bind or connect");
    return fd;
}

inline int listenAt(const Setup& setup) {
    const int fd = socketAt(setup, bind);
    require(listen(fd, SOMAXCONN) == 0, "listen");
    return fd;
}

}  // namespace bench
