// Sends any request to a generated stub, and any reply to a generated proxy.

#include "FuzzInput.h"

#include <fuzz/IEverything.h>

using namespace fuzz;

namespace {

template <class T>
using MaybeList = std::optional<std::vector<std::optional<T>>>;
using Grid = std::array<std::array<int32_t, 2>, 2>;

/// Returns what it is given, so that the stub also writes what it read.
struct Mirror final : BnEverything {
    Result<int64_t> numbers(bool, int8_t, char16_t, int32_t number, float, double, Color) override { return number; }
    Result<std::string> texts(const std::string& text, const std::optional<std::string>&,
                              const std::vector<std::string>&, const MaybeList<std::string>&) override {
        if (text.size() % 2 == 1) return Status::fromServiceSpecificError(1, text);
        return text;
    }
    Result<std::vector<uint8_t>> arrays(const std::vector<uint8_t>& bytes, std::vector<bool>&, std::vector<int64_t>&,
                                        std::vector<Color>&, Grid&) override {
        return bytes;
    }
    Result<Node> nodes(const Node& node, std::vector<Node>&, Node& copy) override { return copy = node; }
    Result<Choice> choose(const Choice& choice, MaybeList<Choice>&) override { return choice; }
    Result<Extensible> extend(const Extensible& extensible) override {
        static_cast<void>(extensible.extension.getParcelable<Node>());
        return extensible;
    }
    Result<sp<IBinder>> objects(const sp<IBinder>& binder, const sp<IEverything>&,
                                const std::vector<sp<IBinder>>&) override {
        require(binder != nullptr);
        return binder;
    }
    Result<ParcelFileDescriptor> files(const ParcelFileDescriptor& file,
                                       const MaybeList<ParcelFileDescriptor>&) override {
        require(file.get() >= 0);
        return file;
    }
    Result<void> notify(const Node&) override { return {}; }
};

/// Answers every call with the rest of the input.
struct Impostor final : BBinder {
    explicit Impostor(FuzzedDataProvider& source) : input(source) {}
    status_t onTransact(uint32_t, const Parcel&, Parcel* reply, uint32_t) override {
        appendRest(input, *reply);
        return OK;
    }
    FuzzedDataProvider& input;
};

void callStub(FuzzedDataProvider& input) {
    constexpr uint32_t kUntyped[] = {IBinder::DUMP_TRANSACTION, IBinder::SHELL_COMMAND_TRANSACTION,
                                     IBinder::INTERFACE_TRANSACTION, IBinder::DESCRIBE_TRANSACTION};
    const bool typed = input.ConsumeIntegralInRange(0, 7) > 0;
    const uint32_t code = typed ? input.ConsumeIntegralInRange(1U, 10U) : input.PickValueInArray(kUntyped);
    Parcel data;
    Parcel reply;
    if (typed) require(data.writeInterfaceToken(IEverything::descriptor) == OK);
    appendRest(input, data);
    const status_t status = sp<Mirror>::make()->transact(code, data, &reply);
    require(status == OK || reply.dataSize() == 0);
}

void callImpostor(FuzzedDataProvider& input) {
    const int method = input.ConsumeIntegralInRange(0, 3);
    const sp<IEverything> proxy = IEverything::asInterface(sp<Impostor>::make(input));
    std::vector<IEverything::Node> list;
    IEverything::Node copy;
    MaybeList<IEverything::Choice> choices;
    if (method == 0) static_cast<void>(proxy->texts({}, {}, {}, {}));
    if (method == 1) static_cast<void>(proxy->nodes({}, list, copy));
    if (method == 2) static_cast<void>(proxy->choose({}, choices));
    if (method == 3) static_cast<void>(proxy->extend({}));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    FuzzedDataProvider input(data, size);
    input.ConsumeIntegralInRange(0, 3) > 0 ? callStub(input) : callImpostor(input);
    return 0;
}
