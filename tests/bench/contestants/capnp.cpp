// Cap'n Proto's two-party RPC over a Unix socket, with size hints so that each message is one segment.

#include "Harness.h"

#include <capnp/ez-rpc.h>
#include <echo.capnp.h>

namespace bench {

namespace {

std::string addressOf(const Setup& setup) { return "unix:" + setup.folder + "/socket"; }
capnp::MessageSize hintFor(size_t bytes) { return {bytes / 8 + 4, 0}; }

struct Service final : Echo::Server {
    kj::Promise<void> echo(EchoContext context) override {
        const capnp::Data::Reader data = context.getParams().getData();
        context.getResults(hintFor(data.size())).setData(data);
        return kj::READY_NOW;
    }
};

struct Connection {
    explicit Connection(const Setup& setup) : rpc(addressOf(setup).c_str()), service(rpc.getMain<Echo>()) {}

    capnp::EzRpcClient rpc;
    Echo::Client service;
};

struct EchoClient : Client {
    explicit EchoClient(const Setup& setup) : connection(std::make_unique<Connection>(setup)) {}

    void call(const Bytes& request, Bytes& reply) override {
        auto out = connection->service.echoRequest(hintFor(request.size()));
        out.setData({request.data(), request.size()});
        const auto in = out.send().wait(connection->rpc.getWaitScope());
        reply.assign(in.getData().begin(), in.getData().end());
    }

    std::unique_ptr<Connection> connection;  // Its destructor may throw, and ours may not.
};

}  // namespace

void serve(const Setup& setup, const std::function<void()>& ready) {
    capnp::EzRpcServer server(kj::heap<Service>(), addressOf(setup).c_str());
    server.getPort().wait(server.getWaitScope());
    ready();
    kj::NEVER_DONE.wait(server.getWaitScope());
}

std::unique_ptr<Client> connect(const Setup& setup) { return std::make_unique<EchoClient>(setup); }

}  // namespace bench
