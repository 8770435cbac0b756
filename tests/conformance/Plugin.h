#pragma once

#include <binderpp/IBinder.h>

#include <string>

/// What the library looks like from inside a plug-in.
struct PluginView {
    const void* processState;
    binderpp::sp<binderpp::IBinder> service;
    binderpp::sp<binderpp::IBinder> ownObject;
    pid_t callingPid;
    bool hasDeadline;
};

extern "C" [[gnu::visibility("default")]] void viewFromPlugin(const std::string& serviceName, PluginView& view);
