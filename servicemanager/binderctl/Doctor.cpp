// `binderctl doctor`: which context a program would use, why, and what is wrong with it.

#include <binderpp/Context.h>
#include <binderpp/Deadline.h>
#include <binderpp/transport/direct/Directory.h>

#include "binderctl/Commands.h"
#include "binderctl/Output.h"

namespace binderctl {

namespace {

struct Finding {
    bool isFatal;  ///< No program can use the context until it is mended.
    std::string cause;
    std::string remedy;
};

std::string whyChosen(const Context& context) {
    switch (context.origin) {
    case Context::Origin::System:
        return "BINDERPP_CONTEXT is not set, and this is the first of /dev/binderpp and /run/binderpp that exists";
    case Context::Origin::User:
        return "BINDERPP_CONTEXT is not set, and neither /dev/binderpp nor /run/binderpp exists, so it is this user's "
               "own";
    default: return "BINDERPP_CONTEXT names it";
    }
}

/// The library words its own errors as "cause: remedy", and those of the system as "cannot ...: reason".
Finding explain(const Status& status) {
    if (status == TIMED_OUT) {
        return {true, "the service manager does not answer", "continue it if it is stopped, or restart it"};
    }
    const std::string& message = status.exceptionMessage();
    const size_t colon = message.rfind(": ");
    if (colon != std::string::npos && !message.starts_with("cannot ")) {
        return {true, message.substr(0, colon), message.substr(colon + 2)};
    }
    return {true, toString(status),
            status == PERMISSION_DENIED ? "have the context's owner give this user access with chmod"
                                        : "restart the manager, or name another context in BINDERPP_CONTEXT"};
}

void findStaleSockets(const Context& context, std::vector<Finding>& findings) {
    const detail::direct::Directory directory(context.path, context.origin == Context::Origin::User);
    const std::vector<std::string> stale = directory.staleSockets();
    if (stale.empty()) return;
    findings.push_back({false,
                        fmt::format("{} stale socket(s) of killed processes, such as {}", stale.size(), stale[0]),
                        "they do no harm, and the next manager removes them when it starts"});
}

}  // namespace

int doctor(const Request& request) {
    const Context context = Context::byDefault();
    const bool direct = context.transport == TransportKind::Direct;
    std::vector<Finding> findings;
    if (direct) findStaleSockets(context, findings);  // First, because a failed call may sweep them.
    const Deadline deadline(request.timeout);
    const Result<std::string> manager = describeManager();
    if (!manager) findings.insert(findings.begin(), explain(manager.error()));

    if (request.json) {
        std::vector<std::string> items;
        items.reserve(findings.size());
        for (const Finding& finding : findings) {
            items.push_back(fmt::format(R"({{"fatal":{},"cause":{},"remedy":{}}})", finding.isFatal,
                                        jsonString(finding.cause), jsonString(finding.remedy)));
        }
        print(fmt::format(R"({{"context":{},"reason":{},"transport":"{}","manager":{},"findings":{}}})",
                          jsonString(context.path), jsonString(whyChosen(context)), context.transport,
                          manager ? jsonString(*manager) : "null", jsonArray(items)) +
              '\n');
    } else {
        print(fmt::format("context:    {}\n            {}\n", safeLine(context.path), whyChosen(context)));
        print(fmt::format("transport:  {}\n", direct ? "direct, because the context is a directory: it needs no module"
                                                     : "kernel, because the context is a device"));
        if (manager) print(fmt::format("manager:    {}\n", *manager));
        for (const Finding& finding : findings) {
            print(fmt::format("{:12}{}\n  remedy:   {}\n", finding.isFatal ? "problem:" : "warning:",
                              safeLine(finding.cause), safeLine(finding.remedy)));
        }
        if (findings.empty()) print("Nothing is wrong.\n");
    }
    return manager ? EXIT_SUCCESS : EXIT_FAILURE;
}

}  // namespace binderctl
