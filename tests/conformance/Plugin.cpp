#include "Plugin.h"

#include <binderpp/IPCThreadState.h>
#include <binderpp/IServiceManager.h>

using namespace binderpp;

void viewFromPlugin(const std::string& serviceName, PluginView& view) {
    view = {ProcessState::self().get(), defaultServiceManager()->checkService(serviceName), sp<BBinder>::make(),
            IPCThreadState::self()->getCallingPid(), Deadline::current().has_value()};
}
