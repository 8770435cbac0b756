#include <binderpp/binderpp.h>

#include "Weather.h"

using namespace binderpp;

struct Weather : BBinder {
    status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t flags) override {
        if (code != kGetForecast) return BBinder::onTransact(code, data, reply, flags);
        const Result<Place> place = data.read<Place>();
        if (!place) return place.error().transactionError();

        if (place->latitude < 60) return reply->write(Forecast{*place, {{Sky::Clear, 21}}, std::nullopt});
        return reply->write(Forecast{*place, {{Sky::Cloudy, -2.5}, {Sky::Snow, -7}}, "icy roads"});
    }
};

int main() {
    const Result<void> added = defaultServiceManager()->addService("weather", sp<Weather>::make());
    if (!added) {
        fmt::print(stderr, "{}\n", added.error());
        return 1;
    }
    IPCThreadState::self()->joinThreadPool();
}
