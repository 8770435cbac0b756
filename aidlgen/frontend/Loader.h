#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "frontend/Diagnostics.h"
#include "frontend/Model.h"
#include "frontend/Options.h"

namespace aidlgen {

/// Owns the files of a run, knows each type by its full name, and reads a file when a name first leads to it.
class Loader {
public:
    Loader(const Options& options, Diagnostics& diagnostics);

    void addFile(const std::string& path);
    void addSource(std::string name, std::string bytes);
    void addPreprocessed(const std::string& path);
    void addModel(std::unique_ptr<File> file);

    /// The type of this full name, loaded if need be; or null. `use` is cited if two roots hold it.
    const Declaration* find(const std::string& fullName, Location use);

    /// The type of this full name, among those that are loaded; or null.
    const Declaration* loaded(const std::string& fullName) const;

    /// A mapped or preprocessed type by its last component alone; or null.
    const Declaration* findBySimpleName(const std::string& name) const;

    /// The full names of the types that are loaded or lie in the directory of `package`, for suggestions.
    std::vector<std::string> knownNames(std::string_view package);

    /// Grows as `find` loads more.
    const std::vector<std::unique_ptr<File>>& files() const { return files_; }

    /// Whether a file could not be read or parsed, so that any further error may be only its echo.
    bool isIncomplete() const { return incomplete_; }

private:
    struct Root {
        std::string path;
        bool isImplied;  ///< The root of an input, which counts only where no stated root has the type.
    };

    File* read(const std::string& path, Location use);
    File* parseSource(std::string name, std::string bytes);
    void declareAll(File& file);
    void predeclare(Declaration& declaration);
    void applyMapping(Declaration& declaration) const;
    void checkPath(const File& file);
    void load(std::string_view fullName, Location use);
    const std::vector<Root>& rootsWith(std::string_view package);

    const Options& options_;
    Diagnostics& diagnostics_;
    std::vector<std::unique_ptr<File>> files_;
    std::unordered_map<std::string, const Declaration*> types_;
    std::unordered_map<std::string, const Declaration*> predeclared_;  ///< By full name, and used if no file has it.
    std::unordered_map<std::string, const Declaration*> simpleNames_;
    std::unordered_map<std::string, std::vector<Root>> rootsByPackage_;
    std::unordered_map<std::string, bool> sought_;  ///< Names whose file has been looked for, and whether it exists.
    bool incomplete_ = false;
};

}  // namespace aidlgen
