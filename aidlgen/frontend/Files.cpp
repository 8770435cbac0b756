#include "frontend/Files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>

namespace aidlgen {
namespace {

namespace fs = std::filesystem;

std::error_code lastError() { return {errno, std::generic_category()}; }

std::error_code readAll(int fd, size_t limit, std::string& bytes) {
    char block[65536];
    bytes.clear();
    while (bytes.size() <= limit) {
        const ssize_t count = read(fd, block, sizeof block);
        if (count == 0) return {};
        if (count < 0 && errno != EINTR) return lastError();
        if (count > 0) bytes.append(block, static_cast<size_t>(count));
    }
    return std::make_error_code(std::errc::file_too_large);
}

std::error_code writeFile(const std::string& path, std::string_view content) {
    const int fd = open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (fd < 0) return lastError();
    std::error_code error;
    while (!content.empty() && !error) {
        const ssize_t count = write(fd, content.data(), content.size());
        if (count < 0 && errno != EINTR) error = lastError();
        if (count > 0) content.remove_prefix(static_cast<size_t>(count));
    }
    if (close(fd) != 0 && !error) error = lastError();
    return error;
}

}  // namespace

std::error_code readFile(const std::string& path, size_t limit, std::string& bytes) {
    const int fd = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (fd < 0) return lastError();
    const std::error_code error = readAll(fd, limit, bytes);
    close(fd);
    return error;
}

std::error_code updateFile(const std::string& path, std::string_view content) {
    if (struct stat old{}; stat(path.c_str(), &old) == 0) {
        // A rename would replace a device or a pipe, such as /dev/stdout, instead of writing to it.
        if (!S_ISREG(old.st_mode)) return writeFile(path, content);
        if (std::string bytes; !readFile(path, content.size(), bytes) && bytes == content) return {};
    }
    static const std::string suffix = ".tmp" + std::to_string(getpid());
    const std::string draft = path + suffix;
    std::error_code error = writeFile(draft, content);
    if (error == std::errc::no_such_file_or_directory) {
        fs::create_directories(fs::path(path).parent_path(), error);
        if (!error) error = writeFile(draft, content);
    }
    if (!error && rename(draft.c_str(), path.c_str()) != 0) error = lastError();
    if (error) unlink(draft.c_str());
    return error;
}

std::error_code listAidlFiles(const std::string& directory, std::vector<std::string>& paths) {
    std::error_code error;
    for (fs::recursive_directory_iterator entry(directory, error), end; !error && entry != end;
         entry.increment(error)) {
        if (entry->path().extension() == ".aidl" && isFile(entry->path())) {
            paths.push_back(entry->path().lexically_relative(directory));
        }
    }
    std::sort(paths.begin(), paths.end());
    return error;
}

std::vector<std::string> listDirectory(const std::string& directory) {
    std::vector<std::string> names;
    std::error_code error;
    for (fs::directory_iterator entry(directory, error), end; !error && entry != end; entry.increment(error)) {
        names.push_back(entry->path().filename());
    }
    return names;
}

bool isDirectory(const std::string& path) {
    struct stat status{};
    return stat(path.c_str(), &status) == 0 && S_ISDIR(status.st_mode);
}

bool isFile(const std::string& path) {
    struct stat status{};
    return stat(path.c_str(), &status) == 0 && !S_ISDIR(status.st_mode);
}

bool isSameFile(const std::string& first, const std::string& second) {
    std::error_code ignored;
    return first == second || fs::equivalent(first, second, ignored);
}

std::string absolutePath(const std::string& path) {
    std::error_code ignored;
    return fs::absolute(path, ignored).lexically_normal();
}

std::string programDirectory() {
    std::error_code ignored;
    return fs::read_symlink("/proc/self/exe", ignored).parent_path();
}

std::string joinPath(std::string_view directory, std::string_view name) {
    std::string path(directory);
    if (!path.empty() && !path.ends_with('/')) path += '/';
    return path += name;
}

}  // namespace aidlgen
