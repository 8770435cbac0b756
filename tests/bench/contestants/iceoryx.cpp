// iceoryx's request and response, with three copies: its server reads in place. It needs iox-roudi running.
// The environment variable ICEORYX_BLOCKS makes both sides sleep in a WaitSet, and without it they poll.

#include "Harness.h"

#include <iceoryx_hoofs/log/logmanager.hpp>
#include <iceoryx_posh/popo/untyped_client.hpp>
#include <iceoryx_posh/popo/untyped_server.hpp>
#include <iceoryx_posh/popo/wait_set.hpp>
#include <iceoryx_posh/runtime/posh_runtime.hpp>

#include <unistd.h>
#include <cstring>
#include <thread>

namespace bench {

namespace {

iox::capro::ServiceDescription join(const Setup& setup) {
    iox::log::LogManager::GetLogManager().SetDefaultLogLevel(iox::log::LogLevel::kError,
                                                             iox::log::LogLevelOutput::kHideLogLevel);
    const std::string name = "binderpp-bench-iceoryx-" + std::to_string(getpid());
    iox::runtime::PoshRuntime::initRuntime({iox::cxx::TruncateToCapacity, name});
    return {"bench", {iox::cxx::TruncateToCapacity, setup.folder}, "echo"};
}

/// Takes the next message from a client or a server.
template <class Port>
class Receiver {
public:
    template <class State>
    Receiver(Port& port, State hasMessage) : port_(port) {
        if (blocks_) require(!waitSet_.attachState(port, hasMessage).has_error(), "cannot attach");
    }

    const void* take() {
        for (;;) {
            if (blocks_) waitSet_.wait();
            if (auto message = port_.take(); !message.has_error()) return message.value();
        }
    }

private:
    Port& port_;
    bool blocks_ = std::getenv("ICEORYX_BLOCKS") != nullptr;
    iox::popo::WaitSet<> waitSet_;
};

struct EchoClient : Client {
    explicit EchoClient(const Setup& setup)
        : client(join(setup)), receiver(client, iox::popo::ClientState::HAS_RESPONSE) {
        while (client.getConnectionState() != iox::ConnectionState::CONNECTED) std::this_thread::yield();
    }

    void call(const Bytes& request, Bytes& reply) override {
        void* out = client.loan(static_cast<uint32_t>(request.size()), 8).value();
        std::memcpy(out, request.data(), request.size());
        require(!client.send(out).has_error(), "cannot send");
        const auto* in = static_cast<const uint8_t*>(receiver.take());
        reply.assign(in, in + request.size());
        client.releaseResponse(in);
    }

    iox::popo::UntypedClient client;
    Receiver<iox::popo::UntypedClient> receiver;
};

}  // namespace

void serve(const Setup& setup, const std::function<void()>& ready) {
    iox::popo::UntypedServer server(join(setup));
    Receiver receiver(server, iox::popo::ServerState::HAS_REQUEST);
    for (ready();;) {
        const void* in = receiver.take();
        void* out =
            server.loan(iox::popo::RequestHeader::fromPayload(in), static_cast<uint32_t>(setup.size), 8).value();
        std::memcpy(out, in, setup.size);
        require(!server.send(out).has_error(), "cannot reply");
        server.releaseRequest(in);
    }
}

std::unique_ptr<Client> connect(const Setup& setup) { return std::make_unique<EchoClient>(setup); }

}  // namespace bench
