// The commands that know a service's types: describe and call.

#include <binderpp/Deadline.h>
#include <fmt/ranges.h>

#include "binderctl/Output.h"
#include "binderctl/Values.h"

namespace binderctl {

namespace {

constexpr int32_t kDescriptionVersion = 1;

/// A service, with the types that it gave or that the command line names.
class TypedService {
public:
    explicit TypedService(const Request& request)
        : name(request.operands[0]),
          binder(findService(name)),
          types({.includeRoots = request.includeRoots, .allowMissing = true}) {
        Parcel reply;
        const Status asked = binder->transactWithStatus(IBinder::INTERFACE_TRANSACTION, Parcel(), &reply);
        if (asked != UNKNOWN_TRANSACTION) must(asked);
        const std::string descriptor = reply.read<std::string>().value_or("");

        // Files that hold no interface add to the description, as a ParcelableHolder's contents need.
        for (const std::string& file : request.aidlFiles) types.addFile(file);
        if (std::ranges::none_of(types.inputs(), holdsInterface)) addDescription();
        if (!types.analyze())
            throw Failure("the AIDL of '{}' has errors:\n{}", name, types.diagnostics().render(false));

        interface = types.findInterface(descriptor);
        const std::vector<const aidlgen::File*> inputs = types.inputs();
        const auto first = std::ranges::find_if(inputs, holdsInterface);
        if (descriptor.empty() && first != inputs.end()) interface = &(*first)->principal();
        if (!interface) throw Failure("'{}' is a {}, which the AIDL does not declare", name, safeLine(descriptor));
    }

    const std::string name;
    const sp<IBinder> binder;
    aidlgen::Frontend types;
    const aidlgen::Declaration* interface = nullptr;

private:
    static bool holdsInterface(const aidlgen::File* file) {
        return std::ranges::any_of(aidlgen::allDeclarations(*file), [](const aidlgen::Declaration* declaration) {
            return declaration->kind == aidlgen::DeclarationKind::Interface;
        });
    }

    void addDescription() {
        Parcel reply;
        const Status asked = binder->transactWithStatus(IBinder::DESCRIBE_TRANSACTION, Parcel(), &reply);
        if (asked == TIMED_OUT || asked == DEAD_OBJECT || asked == TOO_LARGE) must(asked);
        const int32_t version = reply.readInt32().value_or(0);
        if (version > kDescriptionVersion) {
            throw Failure("'{}' describes itself in format {}: use a newer binderctl, or --aidl FILE", name, version);
        }
        const auto sources = reply.read<std::vector<std::string>>();
        if (version != kDescriptionVersion || !sources) {
            throw Failure("'{}' does not describe itself: give its interface with --aidl FILE -I ROOT", name);
        }
        for (const std::string& source : *sources) types.addSource(name, source);
    }
};

/// An `out` array takes its length, and any other `out` argument takes nothing.
bool takesWord(const aidlgen::Argument& argument) { return argument.isSent() || argument.type.isVector; }

const aidlgen::Method& findMethod(const TypedService& service, const std::string& name) {
    std::vector<std::string> names;
    std::string signatures;
    for (const aidlgen::Method& method : service.interface->methods) {
        if (method.name == name) return method;
        names.push_back(method.name);
        signatures += "\n    " + aidlgen::printMethod(method);
    }
    if (name.empty()) throw Failure("name one of the methods of {}:{}", service.interface->fullName, signatures);
    throw Failure("{} has no method '{}'{}, only:{}", service.interface->fullName, name, suggestion(name, names),
                  signatures);
}

void writeRequest(Parcel& data, const TypedService& service, const aidlgen::Method& method,
                  std::span<const std::string> words) try {
    if (const auto wanted = std::ranges::count_if(method.arguments, takesWord); wanted != std::ssize(words)) {
        throw Failure("{} takes {} argument(s), not {}", method.name, wanted, words.size());
    }
    must(data.writeInterfaceToken(service.interface->descriptor()));
    size_t next = 0;
    for (const aidlgen::Argument& argument : method.arguments) {
        if (takesWord(argument)) writeArgument(data, service.types, argument, words[next++]);
    }
} catch (const Failure& failure) {
    throw Failure("{}\n    {}", failure.what(), aidlgen::printMethod(method));
}

/// The result alone; or, if arguments come back too, an object with those and "return". Empty if there is nothing.
std::string readReply(const Parcel& reply, const TypedService& service, const aidlgen::Method& method) {
    const bool isVoid = method.result.kind == aidlgen::TypeKind::Void;
    std::string result = isVoid ? "" : readValue(reply, service.types, method.result);
    if (std::ranges::none_of(method.arguments, &aidlgen::Argument::isReturned)) return result;

    std::vector<std::string> members;
    if (!isVoid) members.push_back(R"("return":)" + result);
    for (const aidlgen::Argument& argument : method.arguments) {
        if (!argument.isReturned()) continue;
        members.push_back(jsonString(argument.name) + ':' + readValue(reply, service.types, argument.type));
    }
    return fmt::format("{{{}}}", fmt::join(members, ","));
}

}  // namespace

int describe(const Request& request) {
    openContext();
    const Deadline deadline(request.timeout);
    const TypedService service(request);

    std::vector<std::string> texts;
    if (request.namesOnly) {
        for (const aidlgen::Method& method : service.interface->methods) texts.push_back(method.name + '\n');
    } else {
        for (const aidlgen::File* file : service.types.files()) {
            for (const auto& declaration : file->declarations) texts.push_back(aidlgen::printFile(*declaration));
        }
    }
    if (!request.json) {
        print(safeText(fmt::to_string(fmt::join(texts, request.namesOnly ? "" : "\n"))));
        return EXIT_SUCCESS;
    }

    for (std::string& text : texts) text = jsonString(text.substr(0, text.size() - (request.namesOnly ? 1 : 0)));
    print(fmt::format(R"({{"interface":{},"{}":{}}})", jsonString(service.interface->descriptor()),
                      request.namesOnly ? "methods" : "sources", jsonArray(texts)) +
          '\n');
    return EXIT_SUCCESS;
}

int call(const Request& request) {
    openContext();
    const Deadline deadline(request.timeout);
    const TypedService service(request);
    const aidlgen::Method& method = findMethod(service, request.operands.size() > 1 ? request.operands[1] : "");

    Parcel data;
    Parcel reply;
    writeRequest(data, service, method, std::span(request.operands).subspan(2));
    uint32_t flags = method.oneway ? IBinder::FLAG_ONEWAY : 0;
    if (service.interface->annotations.has("SensitiveData")) flags |= IBinder::FLAG_CLEAR_BUF;
    must(service.binder->transactWithStatus(method.code(), data, &reply, flags));

    std::string result;
    if (!method.oneway) {
        if (const Status status = reply.readStatus(); !status.isOk()) throw Failure("{}", safeLine(toString(status)));
        result = readReply(reply, service, method);
    }
    if (!result.empty() || request.json) print((result.empty() ? "null" : result) + '\n');
    return EXIT_SUCCESS;
}

}  // namespace binderctl
