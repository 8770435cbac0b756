#include "frontend/Loader.h"

#include <algorithm>

#include "frontend/Files.h"
#include "frontend/Parser.h"
#include "frontend/Text.h"

namespace aidlgen {
namespace {

std::string relativePath(std::string_view fullName) { return pathOfName(fullName, ".aidl"); }

bool isEmptyFile(const std::string& path) {
    std::string bytes;
    const std::error_code error = readFile(path, 0, bytes);
    return !error;
}

/// The directory under which `path` is the file of `fullName`, if there is one.
std::optional<std::string> rootOf(const std::string& path, std::string_view fullName) {
    const std::string tail = '/' + relativePath(fullName);
    if (path.ends_with(tail)) return path.substr(0, path.size() - tail.size() + 1);
    const std::string absolute = absolutePath(path);
    if (absolute.ends_with(tail)) return absolute.substr(0, absolute.size() - tail.size() + 1);
    return std::nullopt;
}

}  // namespace

Loader::Loader(const Options& options, Diagnostics& diagnostics) : options_(options), diagnostics_(diagnostics) {
    std::vector<Root>& roots = rootsByPackage_[""];
    for (const std::string& root : options.includeRoots) roots.push_back({root, false});

    for (const TypeMapping& mapping : options.mappings) {
        File& file = *files_.emplace_back(std::make_unique<File>());
        file.package = qualifierOf(mapping.aidlName);
        Declaration& opaque = *file.declarations.emplace_back(std::make_unique<Declaration>());
        opaque.name = lastComponent(mapping.aidlName);
        opaque.fullName = mapping.aidlName;
        opaque.kind = DeclarationKind::Opaque;
        opaque.file = &file;
        predeclare(opaque);
    }
}

void Loader::addFile(const std::string& path) {
    File* file = read(path, {});
    if (file == nullptr) return;
    const Declaration* earlier = loaded(file->principal().fullName);
    if (earlier != nullptr && isSameFile(earlier->file->source.path, path)) return files_.pop_back();
    file->isInput = true;
    checkPath(*file);
    declareAll(*file);
}

void Loader::addSource(std::string name, std::string bytes) {
    if (File* file = parseSource(std::move(name), std::move(bytes))) {
        file->isInput = true;
        declareAll(*file);
    }
}

void Loader::addPreprocessed(const std::string& path) {
    if (isEmptyFile(path)) return;  // Build systems pass one for a module with no dependencies.
    if (File* file = read(path, {})) {
        for (Declaration* declaration : allDeclarations(*file)) predeclare(*declaration);
    }
}

void Loader::addModel(std::unique_ptr<File> file) { declareAll(*files_.emplace_back(std::move(file))); }

File* Loader::read(const std::string& path, Location use) {
    std::string bytes;
    const std::error_code error = readFile(path, kMaxSourceSize, bytes);
    if (!error || error == std::errc::file_too_large) return parseSource(path, std::move(bytes));
    diagnostics_.error(use, msg::kCannotRead, path, error.message());
    incomplete_ = true;
    return nullptr;
}

File* Loader::parseSource(std::string name, std::string bytes) {
    const size_t earlierErrors = diagnostics_.errorCount();
    File& file = *files_.emplace_back(std::make_unique<File>());
    if (bytes.size() > kMaxSourceSize) {
        diagnostics_.error({}, msg::kTooLarge, name, kMaxSourceSize >> 20);
    } else {
        file.source = {std::move(name), decodeText(std::move(bytes))};
        parse(file, diagnostics_);
    }
    if (diagnostics_.errorCount() == earlierErrors) return &file;
    incomplete_ = true;
    file.declarations.clear();  // The source stays, for the diagnostics that cite it.
    file.imports.clear();
    return nullptr;
}

void Loader::declareAll(File& file) {
    const Declaration& principal = file.principal();
    for (const auto& declaration : file.declarations) {
        if (declaration->kind != DeclarationKind::Opaque && declaration.get() != &principal) {
            diagnostics_.error(declaration->where, msg::kTwoBodies, declaration->name)
                .note(principal.where, msg::kDeclaredHere, principal.name);
        }
    }
    for (Declaration* declaration : allDeclarations(file)) {
        applyMapping(*declaration);
        const Declaration& first = *types_.emplace(declaration->fullName, declaration).first->second;
        const bool bothOpaque = first.kind == DeclarationKind::Opaque && declaration->kind == DeclarationKind::Opaque;
        if (&first != declaration && !bothOpaque) {
            diagnostics_.error(declaration->where, msg::kRepeated, "type", declaration->fullName)
                .note(first.where, msg::kFirstHere);
        }
    }
}

void Loader::predeclare(Declaration& declaration) {
    applyMapping(declaration);
    predeclared_[declaration.fullName] = &declaration;
    if (declaration.parent == nullptr) simpleNames_.emplace(lastComponent(declaration.fullName), &declaration);
}

void Loader::applyMapping(Declaration& declaration) const {
    for (const TypeMapping& mapping : options_.mappings) {
        if (mapping.aidlName != declaration.fullName) continue;
        if (declaration.kind != DeclarationKind::Opaque) {
            diagnostics_.error(declaration.where, msg::kMappedHasBody, declaration.fullName);
        }
        declaration.cppName = mapping.cppName;
        declaration.cppHeader = mapping.header;
    }
}

void Loader::checkPath(const File& file) {
    const Declaration& principal = file.principal();
    std::optional<std::string> root = rootOf(file.source.path, principal.fullName);
    if (!root && principal.name.find('.') != std::string::npos) {  // `parcelable Outer.Inner;` in Outer.aidl.
        root = rootOf(file.source.path, qualifierOf(principal.fullName));
    }
    if (root) {
        std::vector<Root>& roots = rootsByPackage_[""];
        const auto isKnown = [&](const Root& known) { return joinPath(known.path, "") == *root; };
        if (std::none_of(roots.begin(), roots.end(), isKnown)) roots.push_back({*root, true});
    } else if (file.declarations.size() == 1 || principal.kind != DeclarationKind::Opaque) {
        diagnostics_.error(principal.where, msg::kWrongPath, principal.fullName, relativePath(principal.fullName));
    }
}

const Declaration* Loader::loaded(const std::string& fullName) const {
    const auto found = types_.find(fullName);
    return found != types_.end() ? found->second : nullptr;
}

const Declaration* Loader::find(const std::string& fullName, Location use) {
    if (const Declaration* known = loaded(fullName)) return known;
    load(fullName, use);
    if (const Declaration* known = loaded(fullName)) return known;
    const auto found = predeclared_.find(fullName);
    return found != predeclared_.end() ? found->second : nullptr;
}

const Declaration* Loader::findBySimpleName(const std::string& name) const {
    const auto found = simpleNames_.find(name);
    if (found == simpleNames_.end()) return nullptr;
    const Declaration* fromFile = loaded(found->second->fullName);
    return fromFile != nullptr ? fromFile : found->second;
}

// `a.b.C.D` is sought as a/b/C/D.aidl, then as a/b/C.aidl, and so on.
void Loader::load(std::string_view fullName, Location use) {
    if (rootsByPackage_[""].empty()) return;
    for (std::string name(fullName); !name.empty() && loaded(name) == nullptr; name = std::string(qualifierOf(name))) {
        const auto [entry, isNew] = sought_.emplace(name, false);
        if (entry->second) return;
        if (!isNew) continue;

        std::string hit;
        for (const Root& root : rootsWith(qualifierOf(name))) {
            if (root.isImplied && !hit.empty()) break;
            std::string path = joinPath(root.path, relativePath(name));
            if (!isFile(path)) continue;
            if (hit.empty()) {
                hit = std::move(path);
            } else if (!isSameFile(hit, path)) {
                diagnostics_.error(use, msg::kInTwoRoots, name, hit, path);
            }
        }
        if (hit.empty()) continue;
        entry->second = true;
        if (File* file = read(hit, use)) {
            const size_t earlierErrors = diagnostics_.errorCount();
            checkPath(*file);
            incomplete_ |= diagnostics_.errorCount() != earlierErrors;
            declareAll(*file);
        }
        return;
    }
}

// A build may name a hundred roots. Narrowing them package by package spares asking each for every type.
const std::vector<Loader::Root>& Loader::rootsWith(std::string_view package) {
    const std::string key(package);
    if (const auto known = rootsByPackage_.find(key); known != rootsByPackage_.end()) return known->second;
    const std::string directory = replaceAll(package, '.', "/");
    std::vector<Root> roots;
    for (const Root& root : rootsWith(qualifierOf(package))) {
        if (isDirectory(joinPath(root.path, directory))) roots.push_back(root);
    }
    return rootsByPackage_[key] = std::move(roots);
}

std::vector<std::string> Loader::knownNames(std::string_view package) {
    std::vector<std::string> names;
    names.reserve(types_.size());
    for (const auto& [name, declaration] : types_) names.push_back(name);
    for (const Root& root : rootsWith(package)) {
        for (const std::string& entry : listDirectory(joinPath(root.path, replaceAll(package, '.', "/")))) {
            if (entry.ends_with(".aidl")) names.push_back(qualify(package, qualifierOf(entry)));
        }
    }
    std::sort(names.begin(), names.end());
    return names;
}

}  // namespace aidlgen
