#include <support/TempContext.h>

#include <ftw.h>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <system_error>

namespace support {

TempFolder::TempFolder() {
    const char* parent = std::getenv("TMPDIR");
    path_ = std::string(parent && *parent ? parent : "/tmp") + "/binderpp-test-XXXXXX";
    if (!::mkdtemp(path_.data())) throw std::system_error(errno, std::generic_category(), path_);
}

TempFolder::~TempFolder() {
    const auto remove = [](const char* path, const struct stat* /*file*/, int /*type*/, FTW* /*place*/) {
        std::remove(path);
        return 0;
    };
    ::nftw(path_.c_str(), remove, 8, FTW_DEPTH | FTW_PHYS);
}

bool hasManager(const std::string& context) {
    return run(Program::named("binderctl"), {"list"}, {.environment = {"BINDERPP_CONTEXT=" + context}}).status == 0;
}

Child startManager(const std::string& context) {
    const auto start = [&] {
        return Child(Program::named("binderpp-servicemanager"), {}, {.environment = {"BINDERPP_CONTEXT=" + context}});
    };
    Child manager = start();
    // A kernel driver lets go of a dead manager a moment after its end, and refuses a successor until then.
    const bool answers = eventually([&] {
        if (!manager.isRunning()) manager = start();
        return hasManager(context);
    });
    if (!answers || !manager.isRunning()) throw std::runtime_error("the service manager did not start in " + context);
    return manager;
}

TempContext::TempContext() : manager_(startManager(folder_.path())) { ::setenv("BINDERPP_CONTEXT", path().c_str(), 1); }

}  // namespace support
