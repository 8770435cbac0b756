// Reads any bytes as any types. Whatever can be read must survive being written and read again.

#include "FuzzInput.h"

#include <array>

using namespace fuzz;

namespace {

struct Tree {
    int8_t small;
    std::optional<std::string> name;
    sp<IBinder> binder;
    std::vector<Tree> children;
    std::array<int16_t, 2> pair;
    bool operator==(const Tree&) const = default;
};

template <class T>
void readAndRewrite(const Parcel& parcel) {
    T value{};
    if (parcel.read(&value) != OK) return;
    Parcel copy;
    require(copy.write(value) == OK);
    copy.setDataPosition(0);
    T again{};
    require(copy.read(&again) == OK && again == value && copy.dataAvail() == 0);
}

template <class T>
void readOnly(const Parcel& parcel) {
    static_cast<void>(parcel.read<T>());
}

void printStatus(const Parcel& parcel) {
    const Status status = parcel.readStatus();
    require(!toString(status).empty());
}

void appendRestToAnother(const Parcel& parcel) {
    Parcel copy;
    if (copy.appendFrom(&parcel, parcel.dataPosition(), parcel.dataAvail()) != OK) return;
    require(copy.dataSize() == detail::roundUp(parcel.dataAvail(), 4) && copy.objectsCount() <= parcel.objectsCount());
}

using Step = void (*)(const Parcel&);
constexpr Step kSteps[] = {
    readAndRewrite<bool>,
    readAndRewrite<char16_t>,
    readAndRewrite<int64_t>,
    readAndRewrite<std::string>,
    readAndRewrite<String16>,
    readAndRewrite<std::vector<uint8_t>>,
    readAndRewrite<std::vector<bool>>,
    readAndRewrite<std::vector<std::vector<int64_t>>>,
    readAndRewrite<std::optional<std::vector<std::optional<std::string>>>>,
    readAndRewrite<std::vector<sp<IBinder>>>,
    readAndRewrite<std::vector<std::optional<ParcelFileDescriptor>>>,
    readAndRewrite<Tree>,
    readOnly<UniqueFd>,
    readOnly<SharedMemory>,
    printStatus,
    appendRestToAnother,
    [](const Parcel& parcel) { static_cast<void>(parcel.readString8()); },
    [](const Parcel& parcel) { static_cast<void>(parcel.readCString()); },
    [](const Parcel& parcel) { static_cast<void>(parcel.enforceInterface("a.B")); },
    [](const Parcel& parcel) { parcel.setDataPosition(parcel.dataPosition() + 1); },
    [](const Parcel& parcel) { parcel.setDataPosition(parcel.dataPosition() / 2); },
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    FuzzedDataProvider input(data, size);
    std::vector<Step> steps(input.ConsumeIntegralInRange<size_t>(1, 6));
    for (Step& step : steps) step = input.PickValueInArray(kSteps);
    Parcel parcel;
    appendRest(input, parcel);
    for (const Step step : steps) {
        step(parcel);
        require(parcel.dataPosition() <= parcel.dataSize());
    }
    return 0;
}
