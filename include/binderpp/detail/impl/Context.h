#pragma once

#include <binderpp/Context.h>
#include <binderpp/detail/Precompiled.h>

#include <sys/stat.h>
#include <unistd.h>
#include <cstdlib>

namespace binderpp {

BINDERPP_DETAIL_INLINE Context Context::at(std::string path, Origin origin) {
    // A program may change its directory before it first calls.
    if (char* directory = path.starts_with('/') ? nullptr : ::getcwd(nullptr, 0)) {
        path = fmt::format("{}/{}", directory, path);
        std::free(directory);
    }
    while (path.size() > 1 && path.ends_with('/')) path.pop_back();

    // Something absent from /dev is a device whose module is not loaded, and must be reported as such.
    struct stat file{};
    const bool device = ::stat(path.c_str(), &file) == 0 ? S_ISCHR(file.st_mode)
                                                         : path.starts_with("/dev/") && !path.starts_with("/dev/shm/");
    return {std::move(path), device ? TransportKind::Kernel : TransportKind::Direct, origin};
}

BINDERPP_DETAIL_INLINE Context Context::byDefault() {
    const auto variable = [](const char* name) {
        const char* value = ::secure_getenv(name);
        return std::string(value ? value : "");
    };
    if (std::string named = variable("BINDERPP_CONTEXT"); !named.empty()) return at(named, Origin::Environment);
    for (const char* path : {"/dev/binderpp", "/run/binderpp"}) {
        if (struct stat file{}; ::lstat(path, &file) == 0) return at(path, Origin::System);
    }
    if (const std::string runtime = variable("XDG_RUNTIME_DIR"); !runtime.empty()) {
        return at(runtime + "/binderpp", Origin::User);
    }
    const std::string temporary = variable("TMPDIR");
    return at(fmt::format("{}/binderpp-{}", temporary.empty() ? "/tmp" : temporary, ::geteuid()), Origin::User);
}

}  // namespace binderpp
