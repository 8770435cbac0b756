#include <binderpp/binderpp.h>

#include "Weather.h"

using namespace binderpp;
using namespace std::chrono_literals;

Result<Forecast> getForecast(const Place& place) {
    const Result<sp<IBinder>> weather = waitForService<IBinder>("weather", 10s);
    if (!weather) return weather.error();

    Parcel data;
    Parcel reply;
    status_t status = data.write(place);
    if (status == OK) status = (*weather)->transact(kGetForecast, data, &reply);
    return status == OK ? reply.read<Forecast>() : status;
}

int main() {
    const Result<Forecast> forecast = getForecast({"Tromsø", 69.6});
    if (!forecast) {
        fmt::print(stderr, "{}\n", forecast.error());
        return 1;
    }
    fmt::print("{}: {}\n", forecast->place.name, forecast->warning.value_or("no warning"));
    for (const Day& day : forecast->days) fmt::print("{} °C{}\n", day.celsius, day.sky == Sky::Snow ? ", snow" : "");
}
