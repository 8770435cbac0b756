#include "Mixed.h"

#include <stdexcept>

using namespace binderpp;

sp<BBinder> makeThrower() {
    struct Thrower : BBinder {
        status_t onTransact(uint32_t code, const Parcel& /*data*/, Parcel* /*reply*/, uint32_t /*flags*/) override {
            if (code == kThrow) throw std::runtime_error("as the test expects");
            return OK;
        }
    };
    return sp<Thrower>::make();
}
