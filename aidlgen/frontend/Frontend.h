#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/Diagnostics.h"
#include "frontend/Model.h"
#include "frontend/Options.h"

namespace aidlgen {

class Loader;

/// Reads AIDL into a checked model (frontend/Model.h), which frontend/Printer.h prints again.
///
///     Frontend frontend({.includeRoots = {"aidl"}});
///     frontend.addFile("aidl/demo/ICalculator.aidl");  // Or addSource, for text in memory.
///     if (!frontend.analyze()) return fail(frontend.diagnostics().render());
///     const Declaration* calculator = frontend.findInterface("demo.ICalculator");
///
/// Any bytes are safe as input: size and nesting are limited, and time and memory grow in step with the input. Types
/// may still refer to each other in cycles and long chains, and a fixed array may claim two billion items, so code that
/// walks a stranger's model needs limits of its own. The model lives as long as the `Frontend`. Use it from one thread.
class Frontend {
public:
    explicit Frontend(Options options = {});
    ~Frontend();
    Frontend(const Frontend&) = delete;
    Frontend& operator=(const Frontend&) = delete;

    /// Adds an input. The root that its path and package imply is searched after the include roots.
    void addFile(const std::string& path);

    /// Adds an input from memory. `name` serves only diagnostics.
    void addSource(std::string name, std::string text);

    /// Adds a list of declarations that stand in for types which have no file, and need no import.
    void addPreprocessed(const std::string& path);

    /// Adds a file that another front end has filled.
    void addModel(std::unique_ptr<File> file);

    /// Loads what the inputs use, then resolves, evaluates and checks it all. Call it once, after adding the inputs.
    /// If it fails, `diagnostics` says why and the model must not be used.
    [[nodiscard]] bool analyze();

    /// The inputs, in the order added.
    std::vector<const File*> inputs() const;

    /// The inputs and every file that was read for them.
    std::vector<const File*> files() const;

    /// The type of this full name, or null.
    const Declaration* find(const std::string& fullName) const;

    /// The interface whose token is `descriptor`, or null.
    const Declaration* findInterface(std::string_view descriptor) const;

    Diagnostics& diagnostics() { return diagnostics_; }
    const Diagnostics& diagnostics() const { return diagnostics_; }

private:
    Options options_;
    Diagnostics diagnostics_;
    std::unique_ptr<Loader> loader_;
};

}  // namespace aidlgen
