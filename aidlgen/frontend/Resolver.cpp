#include <unordered_map>

#include "frontend/Passes.h"
#include "frontend/Text.h"

namespace aidlgen {
namespace {

/// Java classes that files import out of habit, and that have no AIDL file.
constexpr std::string_view kImportsWithoutFile =
    "android.os.IInterface android.os.Parcel android.os.Parcelable android.content.Context";

/// Finds a type's constants by name. Each index is built when it is first needed.
class ConstantIndex {
public:
    const Constant* find(const Declaration& owner, std::string_view name) {
        auto& index = indexes_[&owner];
        if (index.empty()) {
            for (const Constant& constant : owner.constants) index.emplace(constant.name, &constant);
        }
        const auto found = index.find(name);
        return found != index.end() ? found->second : nullptr;
    }

private:
    std::unordered_map<const Declaration*, std::unordered_map<std::string_view, const Constant*>> indexes_;
};

/// Resolves the names of one file.
class Resolver {
public:
    Resolver(File& file, Loader& loader, ConstantIndex& constants, const Options& options, Diagnostics& diagnostics)
        : file_(file), loader_(loader), constants_(constants), options_(options), diagnostics_(diagnostics) {}

    void run() {
        for (const Named& import : file_.imports) resolveImport(import);
        for (const auto& declaration : file_.declarations) {
            own_.emplace(lastComponent(declaration->name), declaration.get());
        }
        for (Declaration* scope : allDeclarations(file_)) {
            const auto resolveReferences = [&](Expression& expression) {
                for (Expression::Step& step : expression.steps) {
                    if (step.kind == Expression::Step::Kind::Reference) resolveConstant(step, *scope);
                }
            };
            forEachType(*scope, [&](Type& type) { resolveType(type, *scope); });
            for (Constant& constant : scope->constants) resolveReferences(constant.expression);
            forEachOtherExpression(*scope, resolveReferences);
        }
    }

private:
    /// The outcome of a look-up.
    struct Found {
        const Declaration* declaration = nullptr;
        std::string fullName;   ///< As far as it is known.
        bool reported = false;  ///< It is missing because its import is, which has been said.
    };

    void resolveImport(const Named& import) {
        if (builtinKind(import.name) != TypeKind::Missing) return;
        const Named& first = *imports_.emplace(lastComponent(import.name), &import).first->second;
        if (first.name != import.name) {
            diagnostics_.error(import.where, msg::kAmbiguousImport, lastComponent(import.name))
                .note(first.where, msg::kFirstHere);
        }
        if (&first != &import || isOneOf(import.name, kImportsWithoutFile)) return;
        if (loader_.find(import.name, import.where) != nullptr || loader_.isIncomplete()) return;
        if (options_.allowMissing) {
            if (file_.isInput) diagnostics_.warning(import.where, msg::kImportSkipped, import.name);
        } else if (!diagnostics_.full()) {
            const std::vector<std::string> known = loader_.knownNames(qualifierOf(import.name));
            diagnostics_.error(import.where, msg::kImportNotFound, import.name)
                .suggest(import.name, known)
                .note({}, msg::kHowToSupply, import.name);
        }
    }

    Found findType(const std::string& name, const Declaration& scope, Location use) {
        const std::string head = name.substr(0, name.find('.'));
        const std::string_view tail = std::string_view(name).substr(head.size());
        const auto within = [&](const std::string& outer) {
            Found found{nullptr, concat(outer, tail)};
            found.declaration = loader_.find(found.fullName, use);
            return found;
        };

        for (const Declaration* outer = &scope; outer != nullptr; outer = outer->parent) {
            if (outer->nested.empty()) continue;
            const std::string nested = qualify(outer->fullName, head);
            if (loader_.find(nested, use) != nullptr) return within(nested);
        }
        if (const auto import = imports_.find(head); import != imports_.end()) {
            const std::string& imported = import->second->name;
            Found found = within(imported);
            found.reported = found.declaration == nullptr && loader_.find(imported, use) == nullptr &&
                             !isOneOf(imported, kImportsWithoutFile);
            return found;
        }
        if (const auto own = own_.find(head); own != own_.end()) return within(own->second->fullName);

        // The same package needs no import. A dotted name is more likely to be a full one, so that is tried first.
        const std::string inPackage = qualify(file_.package, head);
        if (Found found = within(tail.empty() ? inPackage : head); found.declaration != nullptr) return found;
        if (Found found = within(tail.empty() ? head : inPackage); found.declaration != nullptr) return found;
        if (const Declaration* predeclared = loader_.findBySimpleName(head)) return within(predeclared->fullName);
        return {nullptr, name};
    }

    void resolveType(Type& type, const Declaration& scope) {
        if (type.kind != TypeKind::Missing) return;
        if (type.kind = builtinKind(type.name); type.kind != TypeKind::Missing) {
            type.name = builtinName(type.kind);
            return;
        }
        for (const Named& parameter : scope.typeParameters) {
            if (parameter.name != type.name) continue;
            type.kind = TypeKind::Parameter;
            return;
        }
        Found found = findType(type.name, scope, type.where);
        if (found.declaration != nullptr) {
            type.kind = TypeKind::Declared;
            type.declaration = found.declaration;
        } else if (!found.reported) {
            reportUnknownType(type.name, type.where);
        }
        type.name = std::move(found.fullName);
    }

    void resolveConstant(Expression::Step& step, const Declaration& scope) {
        const std::string name(lastComponent(step.text));
        const Declaration* owner = &scope;
        if (const std::string typeName(qualifierOf(step.text)); !typeName.empty()) {
            const Found found = findType(typeName, scope, step.where);
            step.text = qualify(found.fullName, name);
            owner = found.declaration;
            if (owner == nullptr && !found.reported) reportUnknownType(typeName, step.where);
            if (owner == nullptr) return;
        }
        step.target = constants_.find(*owner, name);
        if (step.target != nullptr || diagnostics_.full()) return;

        Diagnostic& error = diagnostics_.error(step.where, msg::kUnknownConstant, name, owner->fullName);
        if (const Declaration* other = otherOwnerOf(name, scope); other != nullptr && owner == &scope) {
            error.note(other->where, msg::kQualifyConstant, other->name, name);
            return;
        }
        std::vector<std::string> names;
        names.reserve(owner->constants.size());
        for (const Constant& constant : owner->constants) names.push_back(constant.name);
        error.suggest(name, names);
    }

    /// A type near `scope` that has the constant, which the user may have thought visible.
    const Declaration* otherOwnerOf(std::string_view name, const Declaration& scope) {
        for (const Declaration* outer = scope.parent; outer != nullptr; outer = outer->parent) {
            if (constants_.find(*outer, name) != nullptr) return outer;
        }
        for (const Field& field : scope.fields) {
            if (field.type.isEnum() && constants_.find(*field.type.declaration, name) != nullptr) {
                return field.type.declaration;
            }
        }
        return nullptr;
    }

    void reportUnknownType(const std::string& name, Location where) {
        if (options_.allowMissing || loader_.isIncomplete() || diagnostics_.full()) return;
        const bool isDotted = name.find('.') != std::string::npos;
        std::vector<std::string> candidates;
        for (auto kind = TypeKind::Void; kind != TypeKind::Parameter; kind = TypeKind{static_cast<int>(kind) + 1}) {
            candidates.emplace_back(builtinName(kind));
        }
        std::string elsewhere;
        for (const std::string& known : loader_.knownNames(isDotted ? qualifierOf(name) : file_.package)) {
            candidates.emplace_back(isDotted ? known : lastComponent(known));
            if (isDotted) candidates.push_back(qualify(lastComponent(qualifierOf(known)), lastComponent(known)));
            if (lastComponent(known) == name) elsewhere = known;
        }

        Diagnostic& error = diagnostics_.error(where, msg::kUnknownType, name);
        if (!elsewhere.empty()) {
            error.note({}, msg::kImportIt, elsewhere);
        } else if (name == "bool") {
            error.text += "; did you mean 'boolean'?";
        } else if (!nearestName(name, candidates).empty()) {
            error.suggest(name, candidates);
        } else {
            error.note({}, msg::kHowToSupply, name);
        }
    }

    File& file_;
    Loader& loader_;
    ConstantIndex& constants_;
    const Options& options_;
    Diagnostics& diagnostics_;
    std::unordered_map<std::string_view, const Named*> imports_;    ///< By last component.
    std::unordered_map<std::string_view, const Declaration*> own_;  ///< The file's top-level types, likewise.
};

}  // namespace

void resolveNames(Loader& loader, const Options& options, Diagnostics& diagnostics) {
    ConstantIndex constants;
    // NOLINTNEXTLINE(modernize-loop-convert): resolving a file can load more.
    for (size_t i = 0; i < loader.files().size(); ++i) {
        Resolver(*loader.files()[i], loader, constants, options, diagnostics).run();
    }
}

}  // namespace aidlgen
