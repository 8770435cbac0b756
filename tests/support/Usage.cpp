#include <support/Usage.h>

#include <dirent.h>
#include <sys/resource.h>
#include <algorithm>
#include <cerrno>
#include <fstream>
#include <stdexcept>
#include <system_error>

namespace support {
namespace {

std::string procPath(pid_t pid, const std::string& name) { return "/proc/" + std::to_string(pid) + "/" + name; }

std::vector<std::string> linesOf(const std::string& path) {
    std::vector<std::string> lines;
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) lines.push_back(line);
    return lines;
}

/// An empty answer would let a comparison of two counts pass with nothing counted.
std::vector<std::string> nonEmpty(std::vector<std::string> entries, pid_t pid) {
    if (entries.empty()) throw std::runtime_error("cannot inspect " + procPath(pid, ""));
    return entries;
}

/// ThreadSanitizer has a thread that wakes ten times a second. Unlike the library's, it has no name of its own.
bool isSanitizerThread(pid_t pid, const std::string& thread) {
    return UNDER_TSAN && thread != std::to_string(pid) &&
           linesOf(procPath(pid, "task/" + thread + "/comm")) == linesOf(procPath(pid, "comm"));
}

/// The value of `field` in the status of each thread.
std::vector<std::string> threadField(pid_t pid, const std::string& field) {
    std::vector<std::string> values;
    for (const std::string& thread : listFolder(procPath(pid, "task"))) {
        if (isSanitizerThread(pid, thread)) continue;
        for (const std::string& line : linesOf(procPath(pid, "task/" + thread + "/status"))) {
            if (line.starts_with(field + ":\t")) values.push_back(line.substr(field.size() + 2));
        }
    }
    return nonEmpty(values, pid);
}

}  // namespace

size_t countDescriptors(pid_t pid) {
    const size_t forTheListing = pid == ::getpid() ? 1 : 0;
    return nonEmpty(listFolder(procPath(pid, "fd")), pid).size() - forTheListing;
}

size_t countSharedMappings(pid_t pid) {
    const auto isShared = [](const std::string& line) { return line[line.find(' ') + 4] == 's'; };
    return static_cast<size_t>(std::ranges::count_if(nonEmpty(linesOf(procPath(pid, "maps")), pid), isShared));
}

std::vector<std::string> threadNames(pid_t pid) { return threadField(pid, "Name"); }

bool isAsleep(pid_t pid) {
    return std::ranges::all_of(threadField(pid, "State"), [](const std::string& state) { return state[0] == 'S'; });
}

size_t countContextSwitches(pid_t pid) {
    size_t total = 0;
    for (const char* field : {"voluntary_ctxt_switches", "nonvoluntary_ctxt_switches"}) {
        for (const std::string& count : threadField(pid, field)) total += std::stoul(count);
    }
    return total;
}

std::vector<std::string> listFolder(const std::string& path) {
    std::vector<std::string> names;
    DIR* folder = ::opendir(path.c_str());
    if (!folder && errno == ENOENT) return names;
    if (!folder) throw std::system_error(errno, std::generic_category(), path);
    while (const dirent* entry = ::readdir(folder)) {
        if (const std::string name = entry->d_name; name != "." && name != "..") names.push_back(name);
    }
    ::closedir(folder);
    std::ranges::sort(names);
    return names;
}

void limitDescriptors(size_t count) {
    const rlimit limit{count, count};
    if (::setrlimit(RLIMIT_NOFILE, &limit) != 0) throw std::system_error(errno, std::generic_category(), "setrlimit");
}

}  // namespace support
