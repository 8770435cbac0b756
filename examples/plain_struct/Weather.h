#pragma once

// Plain structs travel as they are: no AIDL, no macro and no marshalling code.

#include <binderpp/IBinder.h>

#include <optional>
#include <string>
#include <vector>

struct Place {
    std::string name;
    double latitude = 0;
};

enum class Sky { Clear, Cloudy, Snow };

struct Day {
    Sky sky = Sky::Clear;
    float celsius = 0;
};

struct Forecast {
    Place place;
    std::vector<Day> days;
    std::optional<std::string> warning;
};

/// Takes a Place, and returns a Forecast.
inline constexpr uint32_t kGetForecast = binderpp::IBinder::FIRST_CALL_TRANSACTION;
