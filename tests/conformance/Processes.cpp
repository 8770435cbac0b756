// Forks, plug-ins, other users, and the life of the service manager.

#include "Plugin.h"

#include <binderpp/DeathLink.h>
#include <binderpp/IServiceManager.h>
#include <conformance/harness/Peer.h>
#include <conformance/harness/Runner.h>
#include <support/TempContext.h>

#include <dlfcn.h>
#include <sys/stat.h>
#include <thread>

using namespace harness;

namespace {

/// For a forked child, where doctest would count a failure that nobody sees.
void expect(bool holds, int line = __builtin_LINE()) {
    if (holds) return;
    fmt::print(stderr, "{}:{}: this does not hold in the child\n", __FILE__, line);
    std::_Exit(EXIT_FAILURE);
}

}  // namespace

TEST_CASE("in a forked child the old proxies fail cleanly and new look-ups work, and the parent notices nothing") {
    std::atomic<int> deaths = 0;
    const Peer peer;
    const sp<IPeer> local = makePeer();
    sp<IBinder> token = must(peer->makeToken());
    const DeathLink link = onDeath(peer.binder(), [&] { ++deaths; });
    must(peer->keep(binderOf(local)));

    Child child = Child::fork([&] {
        expect(peer->echo({}).error() == DEAD_OBJECT);
        expect(peer->note(0, {}).error() == DEAD_OBJECT);
        expect(!token->isBinderAlive());
        const sp<IPeer> fresh = lookUp(peer.name());
        expect(fresh && binderOf(fresh) != peer.binder());
        expect(fresh->relay({makePeer()}).value().at(0).callingPid == ::getpid());
        expect(!fresh->keep(token));
        token.clear();
        // The parent's object is another process's now, though a copy of it is in this one's memory.
        expect(IPeer::asInterface(fresh->kept().value().at(0))->relay({}).value().at(0).pid == ::getppid());
        return EXIT_SUCCESS;
    });
    CHECK(child.wait() == 0);

    CHECK(token->pingBinder() == OK);
    CHECK(peer->liveTokens() == 1);
    CHECK(must(Peer()->relay({local})).at(1).pid == ::getpid());
    CHECK(deaths == 0);
}

TEST_CASE("a forked child does not hide its parent's death") {
    std::atomic<int> deaths = 0;
    Peer parent;
    Gate gate;
    must(parent->keep(Token::make()));
    const DeathLink link = onDeath(parent.binder(), [&] { ++deaths; });
    const auto forkAndLinger = [](const ParcelFileDescriptor& entrance) {
        if (::fork() != 0) return;
        Gate::pass(entrance.get());
        std::_Exit(EXIT_SUCCESS);
    };
    runIn(parent, forkAndLinger, gate.entrance());
    REQUIRE(gate.awaitArrivals());
    parent.kill();
    CHECK(eventually([&] { return deaths == 1; }));
    CHECK(eventually([] { return Token::live() == 0; }));
}

TEST_CASE("a plug-in shares the program's ProcessState, proxies, caller and deadline") {
    const Peer peer;
    void* plugin = ::dlopen(Program::named("conformance_plugin.so").path.c_str(), RTLD_NOW | RTLD_LOCAL);
    REQUIRE_MESSAGE(plugin != nullptr, std::string(::dlerror()));
    static const auto look = reinterpret_cast<decltype(&viewFromPlugin)>(::dlsym(plugin, "viewFromPlugin"));
    REQUIRE((look != nullptr));

    static PluginView view{};
    const auto callBack = [](const sp<IPeer>& back, const std::string& name) {
        const auto lookUnderDeadline = [](const std::string& wanted) {
            const Deadline deadline{kPatience};
            look(wanted, view);
        };
        runIn(back, lookUnderDeadline, name);
    };
    const sp<IPeer> local = makePeer();
    runIn(peer, callBack, local, peer.name());
    CHECK(view.processState == ProcessState::self().get());
    CHECK(view.service == peer.binder());
    CHECK(view.callingPid == peer.pid());
    CHECK(view.hasDeadline);

    must(peer->keep(binderOf(local)));
    must(peer->keep(view.ownObject));
    CHECK(peer->kept() == Binders{binderOf(local), view.ownObject});
    view = {};
}

TEST_CASE("a second manager is refused while the first lives") {
    CHECK(ProcessState::self()->becomeContextManager(sp<BBinder>::make()).error() == ALREADY_EXISTS);
    CHECK(must(findManager())->pingBinder() == OK);
}

TEST_SUITE(kOwnManager) {
    TEST_CASE("with no manager, a client is told so, with the remedy") {
        const Status errors[] = {findManager().error(), waitForService<IBinder>("absent", 100ms).error(),
                                 defaultServiceManager()->addService("present", Token::make()).error()};
        for (const Status& error : errors) {
            CAPTURE(error);
            CHECK(contains(toString(error), "no service manager"));
            CHECK(contains(toString(error), "binderpp-servicemanager"));
        }
    }

    TEST_CASE("when the manager restarts, references keep working, services return and waiting clients find them") {
        captureLog();
        Child manager = startManager(contextPath());
        const Peer peer;
        const std::string name = peer.name();
        const auto await = [](const std::string& wanted) { return waitForService<IBinder>(wanted, kPatience); };
        for (const std::string late : {"late.1", "late.2"}) {
            const std::jthread sinceBefore([&] { CHECK(await(late) == peer.binder()); });
            manager.kill();
            const std::jthread sinceTheGap([&] { CHECK(await(name) == peer.binder()); });
            CHECK(must(peer->relay({makePeer(), peer})).size() == 3);

            manager = startManager(contextPath());
            CHECK(await(name) == peer.binder());
            const auto add = [](const std::string& as, const sp<IBinder>& service) {
                defaultServiceManager()->addService(as, service).value();
            };
            runIn(peer, add, late, peer.binder());
        }
    }

    TEST_CASE("a caller of another user is known by its own uid, also in a nested call") {
        if (Child::fork([]() -> int { std::_Exit(::setuid(kNobody)); }).wait() != 0 || ::geteuid() != 0)
            skip("only the real root can start a process of another user");
        if (Context::at(contextPath()).transport == TransportKind::Direct) ::chmod(contextPath().c_str(), 0755);
        const Child manager = startManager(contextPath());
        const Peer peer;
        Child stranger = Child::fork([&] {
            dropRoot();
            const sp<IPeer> service = lookUp(peer.name());
            expect(service != nullptr);
            const std::vector<Visit> visits = service->relay({makePeer(), service}).value();
            expect(visits[0].callingUid == kNobody && visits[0].callingPid == ::getpid());
            expect(visits[1].callingUid == 0 && visits[1].callingPid == peer.pid());
            expect(visits[2].callingUid == kNobody);
            return EXIT_SUCCESS;
        });
        CHECK(stranger.wait() == 0);
    }
}
