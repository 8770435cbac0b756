#pragma once

// What a process holds and spends, read from /proc.

#include <sys/types.h>
#include <unistd.h>
#include <cstddef>
#include <string>
#include <vector>

namespace support {

size_t countDescriptors(pid_t pid = ::getpid());

/// Shared mappings alone, because the private ones come and go with threads and the allocator.
size_t countSharedMappings(pid_t pid = ::getpid());

std::vector<std::string> threadNames(pid_t pid = ::getpid());

/// Whether no thread of the process runs or waits for a processor.
bool isAsleep(pid_t pid);

/// How often the threads that a process has now have left a processor. It stands still while they all sleep.
size_t countContextSwitches(pid_t pid);

/// The names in a folder, sorted. None if it is absent.
std::vector<std::string> listFolder(const std::string& path);

/// Sets both limits on this process's descriptors, so that it and its children cannot raise them again.
void limitDescriptors(size_t count);

}  // namespace support
