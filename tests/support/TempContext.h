#pragma once

#include <support/Child.h>

#include <optional>
#include <string>

namespace support {

/// A new folder that only this user can enter. It is removed with all that is in it.
class TempFolder {
public:
    TempFolder();
    TempFolder(const TempFolder&) = delete;
    TempFolder& operator=(const TempFolder&) = delete;
    ~TempFolder();

    const std::string& path() const { return path_; }

private:
    std::string path_;
};

/// Whether a service manager answers in `context`. It asks through binderctl, so this process opens no context.
bool hasManager(const std::string& context);

/// Starts a service manager in `context`, and returns once it answers.
Child startManager(const std::string& context);

/// A new context of the direct transport, with a manager. It sets BINDERPP_CONTEXT, so it serves the children started
/// from now on, and this process too if that has not used Binder yet. Create it before any thread.
class TempContext {
public:
    TempContext();

    const std::string& path() const { return folder_.path(); }
    Child& manager() { return manager_; }

private:
    TempFolder folder_;
    Child manager_;
};

}  // namespace support
