#include "frontend/Frontend.h"

#include "frontend/Loader.h"
#include "frontend/Passes.h"

namespace aidlgen {

Frontend::Frontend(Options options)
    : options_(std::move(options)), loader_(std::make_unique<Loader>(options_, diagnostics_)) {}

Frontend::~Frontend() = default;

void Frontend::addFile(const std::string& path) { loader_->addFile(path); }
void Frontend::addSource(std::string name, std::string text) { loader_->addSource(std::move(name), std::move(text)); }
void Frontend::addPreprocessed(const std::string& path) { loader_->addPreprocessed(path); }
void Frontend::addModel(std::unique_ptr<File> file) { loader_->addModel(std::move(file)); }

bool Frontend::analyze() {
    resolveNames(*loader_, options_, diagnostics_);

    std::vector<Declaration*> all;
    for (const auto& file : loader_->files()) {
        for (Declaration* declaration : allDeclarations(*file)) all.push_back(declaration);
    }
    evaluateExpressions(all, diagnostics_);
    for (Declaration* declaration : all) {
        checkAnnotations(*declaration, diagnostics_);
        checkValues(*declaration, diagnostics_);
        checkDeclaration(*declaration, options_, diagnostics_);
    }
    checkContainment(all, diagnostics_);
    return !diagnostics_.failed();
}

std::vector<const File*> Frontend::inputs() const {
    std::vector<const File*> found = files();
    std::erase_if(found, [](const File* file) { return !file->isInput; });
    return found;
}

std::vector<const File*> Frontend::files() const {
    std::vector<const File*> found;
    for (const auto& file : loader_->files()) found.push_back(file.get());
    return found;
}

const Declaration* Frontend::find(const std::string& fullName) const { return loader_->loaded(fullName); }

const Declaration* Frontend::findInterface(std::string_view descriptor) const {
    for (const File* file : files()) {
        for (const Declaration* candidate : allDeclarations(*file)) {
            if (candidate->kind == DeclarationKind::Interface && candidate->descriptor() == descriptor)
                return candidate;
        }
    }
    return nullptr;
}

}  // namespace aidlgen
