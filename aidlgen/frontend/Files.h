#pragma once

#include <string>
#include <string_view>
#include <system_error>
#include <vector>

namespace aidlgen {

/// Reads a whole file into `bytes`. A file longer than `limit` gives `file_too_large`.
std::error_code readFile(const std::string& path, size_t limit, std::string& bytes);

/// Gives the file this content in one step, making its directories. A file that has it already is not touched.
std::error_code updateFile(const std::string& path, std::string_view content);

/// Lists the `.aidl` files under `directory`, relative to it and in byte order.
std::error_code listAidlFiles(const std::string& directory, std::vector<std::string>& paths);

/// The names in a directory; none if it cannot be read.
std::vector<std::string> listDirectory(const std::string& directory);

bool isDirectory(const std::string& path);
bool isFile(const std::string& path);
bool isSameFile(const std::string& first, const std::string& second);

/// `path` from the root, with no `.` or `..` in it. Symbolic links stay.
std::string absolutePath(const std::string& path);

/// The directory that holds this program; empty if that cannot be found out.
std::string programDirectory();

std::string joinPath(std::string_view directory, std::string_view name);

}  // namespace aidlgen
