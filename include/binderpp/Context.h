#pragma once

#include <binderpp/Errors.h>

#include <string>

namespace binderpp {

enum class TransportKind {
    Direct,  ///< Shared memory and Unix sockets, in a directory.
    Kernel,  ///< A Binder driver, through its device.
};

/// One set of processes with one service manager.
struct Context {
    enum class Origin {
        Program,      ///< ProcessState::initWithDriver named it.
        Environment,  ///< BINDERPP_CONTEXT named it.
        System,       ///< /dev/binderpp or /run/binderpp exists.
        User,         ///< None of those: it is private to this user.
    };

    std::string path;
    TransportKind transport = TransportKind::Direct;
    Origin origin = Origin::User;

    /// The context at `path`. A directory need not exist yet: its manager creates it.
    static Context at(std::string path, Origin origin = Origin::Program);

    /// The context of a program that names none. A set-user-ID program ignores the environment.
    static Context byDefault();
};

inline std::string toString(detail::Shown<TransportKind> kind) {
    return kind.value == TransportKind::Kernel ? "kernel" : "direct";
}

}  // namespace binderpp

template <>
struct fmt::formatter<binderpp::TransportKind> : binderpp::detail::ToStringFormatter<binderpp::TransportKind> {};

#ifndef BINDERPP_PRECOMPILED
#include <binderpp/detail/impl/Context.h>
#endif
