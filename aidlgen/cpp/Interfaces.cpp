// Interfaces, their proxies and their stubs.

#include <algorithm>
#include <unordered_set>

#include "cpp/Emitter.h"
#include "frontend/Printer.h"

namespace aidlgen::cpp {
namespace {

/// `getInterfaceVersion` or `getInterfaceHash`.
struct MetaMethod {
    std::string_view name;
    std::string_view result;
    std::string_view code;
    std::string_view constant;
    std::string_view constantType;
    std::string value;
};

/// What `@EnforcePermission` asks of a caller.
struct Permissions {
    std::vector<std::string> names;
    bool anyWillDo = false;
};

Permissions permissionsOf(const Declaration& owner, const Method& method) {
    const Annotation* annotation = method.result.annotations.find("EnforcePermission");
    if (annotation == nullptr) annotation = owner.annotations.find("EnforcePermission");
    if (annotation == nullptr) return {};
    const Annotation::Parameter& parameter = annotation->parameters.front();
    if (const auto* one = parameter.expression.value.as<std::string>()) return {{*one}};
    Permissions permissions{{}, parameter.name == "anyOf"};
    for (const Value& item : *parameter.expression.value.as<Value::List>()) {
        permissions.names.push_back(*item.as<std::string>());
    }
    return permissions;
}

class InterfaceEmitter {
public:
    InterfaceEmitter(Emitter& emitter, const Declaration& self)
        : emitter_(emitter), out_(emitter.out), names_(emitter.names), self_(self), isByHand_(!self.cppName.empty()) {
        for (const Method& method : self.methods) {
            if (emitter.plan.obstacle(method).empty()) methods_.push_back(&method);
        }
        const Settings& settings = emitter.settings;
        if (settings.version) {
            meta_.push_back({"getInterfaceVersion", "::std::int32_t", "kGetInterfaceVersion", "VERSION",
                             "::std::int32_t", std::to_string(*settings.version)});
        }
        if (settings.version || settings.hash) {
            meta_.push_back({"getInterfaceHash", "::std::string", "kGetInterfaceHash", "HASH",
                             "::binderpp::aidl::StringConstant", stringLiteral(settings.hash.value_or("notfrozen"))});
            emitter.include("binderpp/aidl/StringConstant.h");
        }
        emitter.include("binderpp/aidl/Stub.h");
    }

    void defineInterface() {
        const std::string attribute = emitter_.document(self_);
        openClass(attribute + names_.flat(self_), "Interface");
        out_.line("static constexpr ::std::string_view descriptor = ", stringLiteral(self_.descriptor()), ';');
        for (const MetaMethod& meta : meta_) {
            if (!declares(meta.constant))
                out_.line("static constexpr ", meta.constantType, ' ', meta.constant, " = ", meta.value, ';');
        }
        out_.line("using Proxy = ", names_.qualified(self_, names_.proxy(self_)), ';');
        out_.line("struct Methods;");
        emitter_.scopeMembers(self_);
        for (const Method& method : self_.methods) {
            if (!method.comment.empty()) out_.gap();
            if (const std::string_view obstacle = emitter_.plan.obstacle(method); !obstacle.empty()) {
                emitter_.leftOut(method.name, obstacle);
            } else {
                signature(emitter_.document(method) + "virtual ", method, " = 0;");
            }
            if (!method.comment.empty()) out_.gap();
        }
        out_.gap();
        for (const MetaMethod& meta : meta_)
            out_.line("virtual ::binderpp::Result<", meta.result, "> ", meta.name, "() = 0;");
        out_.close("};");
    }

    void defineMethodTable() {
        const std::string interface = names_.qualified(self_);
        out_.line("/// The code and the form of each call, for both the proxy and the stub.");
        out_.open("struct ", isByHand_ ? tableName() : names_.flat(self_) + "::Methods");
        for (const Method* method : methods_) {
            const std::string name = names_.of(self_, *method);
            std::vector<std::string> arguments{concat('&', interface, "::", name), std::to_string(method->code())};
            addTraits(*method, arguments);
            out_.list(concat("using ", name, " = ::binderpp::RemoteMethod<"), arguments, ">;");
        }
        for (const MetaMethod& meta : meta_) {
            out_.list(concat("using ", meta.name, " = ::binderpp::RemoteMethod<"),
                      {concat('&', interface, "::", meta.name), concat("::binderpp::aidl::", meta.code)}, ">;");
        }
        out_.close("};");
    }

    void defineProxy() {
        openClass(names_.proxy(self_), "BpInterface");
        out_.line("using BpInterface::BpInterface;");
        out_.gap();
        for (const Method* method : methods_) {
            std::vector<std::string> arguments{"*this"};
            for (const Argument& argument : method->arguments) arguments.push_back(names_.of(self_, *method, argument));
            signature("", *method, concat(method->cppQualifiers, " override {"));
            out_.indent();
            out_.list(concat("return ", entry(names_.of(self_, *method)), "::call("), arguments, ");");
            out_.close();
        }
        for (const MetaMethod& meta : meta_) {
            out_.open("::binderpp::Result<", meta.result, "> ", meta.name, "() override");
            out_.line("return ", entry(meta.name), "::call(*this);");
            out_.close();
        }
        out_.close("};");
    }

    void defineStub() {
        const std::string name = names_.stub(self_);
        out_.line("/// Derive from this to implement ", self_.name, '.');
        openClass(name, "BnInterface");
        if (self_.isVintf()) out_.line(name, "() { ::binderpp::BBinder::setStability(::binderpp::Stability::Vintf); }");
        for (const MetaMethod& meta : meta_) {
            out_.line("::binderpp::Result<", meta.result, "> ", meta.name, "() final { return ", meta.value, "; }");
        }
        out_.gap();
        const auto isGuarded = [&](const Method* method) { return !permissionsOf(self_, *method).names.empty(); };
        if (std::any_of(methods_.begin(), methods_.end(), isGuarded)) {
            out_.line("/// Decides @EnforcePermission. It runs in the caller's transaction, before the method.");
            out_.line("virtual bool callerHasPermission(::std::string_view) = 0;");
            out_.gap();
        }
        defineOnTransact();
        if (emitter_.settings.describe) {
            out_.gap();
            out_.label("private:");
            out_.line("static ::binderpp::status_t _aidl_describe(::binderpp::Parcel& _aidl_reply);");
        }
        out_.close("};");
    }

private:
    /// A class that was written by hand cannot be given a nested table.
    std::string tableName() { return names_.proxy(self_) + "Methods"; }

    std::string entry(std::string_view method) {
        return concat(isByHand_ ? names_.qualified(self_, tableName()) : "Methods", "::", method);
    }

    bool declares(std::string_view name) const {
        const auto matches = [&](const Named& member) { return member.name == name; };
        return std::any_of(self_.constants.begin(), self_.constants.end(), matches) ||
               std::any_of(self_.methods.begin(), self_.methods.end(), matches) ||
               std::any_of(self_.nested.begin(), self_.nested.end(), [&](const auto& type) { return matches(*type); });
    }

    void openClass(std::string_view head, std::string_view base) {
        out_.open("class ", head, " : public ::binderpp::", base, '<', names_.qualified(self_), '>');
        out_.label("public:");
    }

    std::string parameter(const Method& method, const Argument& argument) {
        const Type& type = argument.type;
        const std::string text = emitter_.type(self_, type);
        const bool asItIs = isByHand_ || (!type.isArray() && (type.isPrimitive() || type.isEnum()));
        return concat(asItIs || argument.isReturned() ? "" : "const ", text, asItIs ? " " : "& ",
                      names_.of(self_, method, argument));
    }

    void signature(std::string_view before, const Method& method, std::string_view after) {
        std::vector<std::string> parameters;
        parameters.reserve(method.arguments.size());
        for (const Argument& argument : method.arguments) parameters.push_back(parameter(method, argument));
        out_.list(concat(before, "::binderpp::Result<", emitter_.type(self_, method.result), "> ",
                         names_.of(self_, method), '('),
                  parameters, concat(')', after));
    }

    void addTraits(const Method& method, std::vector<std::string>& traits) const {
        const auto add = [&](std::string_view trait) { traits.push_back(concat("::binderpp::trait::", trait)); };
        const auto addFor = [&](std::string_view trait, const auto& applies) {
            std::vector<std::string> positions;
            for (size_t i = 0; i < method.arguments.size(); ++i) {
                if (applies(method.arguments[i])) positions.push_back(std::to_string(i));
            }
            if (!positions.empty()) add(concat(trait, '<', join(positions, ", "), '>'));
        };
        if (method.oneway) add("Oneway");
        if (self_.annotations.has("SensitiveData")) add("Sensitive");
        addFor("Out", [](const Argument& argument) { return argument.direction == Direction::Out; });
        addFor("List", [](const Argument& argument) {
            return argument.direction == Direction::Out && argument.type.kind == TypeKind::List;
        });
        addFor("NonNull", [](const Argument& argument) { return needsNonNull(argument.type); });
        if (needsNonNull(method.result)) add("NonNullResult");
    }

    void defineOnTransact() {
        out_.list("::binderpp::status_t onTransact(",
                  {"::std::uint32_t _aidl_code", "const ::binderpp::Parcel& _aidl_data",
                   "::binderpp::Parcel* _aidl_reply", "::std::uint32_t _aidl_flags"},
                  ") override {");
        out_.indent();
        out_.open("switch (_aidl_code)");
        for (const Method* method : methods_) serve(names_.of(self_, *method), permissionsOf(self_, *method));
        for (const MetaMethod& meta : meta_) serve(meta.name, {});
        if (emitter_.settings.describe) {
            out_.label("case ::binderpp::IBinder::DESCRIBE_TRANSACTION:");
            out_.line("return _aidl_describe(*_aidl_reply);");
        }
        out_.label("default:");
        out_.line("return ::binderpp::BBinder::onTransact(_aidl_code, _aidl_data, _aidl_reply, _aidl_flags);");
        out_.close();
        out_.close();
    }

    void serve(std::string_view method, const Permissions& needed) {
        out_.label("case ", entry(method), "::code:");
        if (!needed.names.empty()) {
            const auto lacks = [](const std::string& name) {
                return concat("!callerHasPermission(", stringLiteral(name), ')');
            };
            out_.open("if (", join(needed.names, needed.anyWillDo ? " && " : " || ", lacks), ')');
            out_.line("return ::binderpp::aidl::denyPermission(*_aidl_reply, ",
                      stringLiteral(join(needed.names, needed.anyWillDo ? " or " : " and ")), ");");
            out_.close();
        }
        out_.line("return ", entry(method), "::serve(*this, _aidl_data, _aidl_reply);");
    }

    Emitter& emitter_;
    Writer& out_;
    Names& names_;
    const Declaration& self_;
    const bool isByHand_;  ///< The interface itself exists in C++ already.
    std::vector<const Method*> methods_;
    std::vector<MetaMethod> meta_;
};

/// The top-level types that an interface leads to, its own first.
std::vector<const Declaration*> reachableFrom(const Declaration& interface) {
    std::vector<const Declaration*> found{&interface.topLevel()};
    std::unordered_set<const Declaration*> seen{found.front()};
    for (size_t i = 0; i < found.size(); ++i) {
        for (const Declaration* declaration : withNested(*found[i])) {
            forEachType(*declaration, [&](const Type& type) {
                const Declaration* top = type.declaration != nullptr ? &type.declaration->topLevel() : nullptr;
                if (top != nullptr && seen.insert(top).second) found.push_back(top);
            });
        }
    }
    return found;
}

/// The type's AIDL as string literals, one for each line.
std::string describeAsLiterals(const Declaration& topLevel) {
    const std::string source = printFile(topLevel, Comments::None);
    std::string literals;
    for (std::string_view rest = source; !rest.empty();) {
        const std::string_view line = takeUntil(rest, '\n');
        if (!line.empty()) append(literals, literals.empty() ? "" : "\n        ", stringLiteral(concat(line, '\n')));
    }
    return literals;
}

}  // namespace

void defineInterface(Emitter& emitter, const Declaration& declaration) {
    InterfaceEmitter(emitter, declaration).defineInterface();
}

void defineProxyAndStub(Emitter& emitter, const Declaration& declaration) {
    InterfaceEmitter interface(emitter, declaration);
    interface.defineMethodTable();
    emitter.out.gap();
    interface.defineProxy();
    emitter.out.gap();
    interface.defineStub();
}

void defineDescription(Emitter& emitter, const Declaration& declaration, Descriptions& descriptions) {
    Writer& out = emitter.out;
    out.line("// What `binderctl describe` shows. `aidlgen --no-describe` leaves it out.");
    out.open("inline ::binderpp::status_t ", emitter.names.stub(declaration),
             "::_aidl_describe(::binderpp::Parcel& _aidl_reply)");
    out.line("return ::binderpp::aidl::describe(_aidl_reply, {");
    out.indent();
    for (const Declaration* type : reachableFrom(declaration)) {
        std::string& literals = descriptions[type];
        if (literals.empty()) literals = describeAsLiterals(*type);
        out.line(literals, ',');
        out.gap();
    }
    out.close("});");
    out.close();
}

}  // namespace aidlgen::cpp
