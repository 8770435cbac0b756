// The manager and its client, through the library's own interface.

#include <support/Usage.h>

#include <sys/socket.h>
#include <sys/un.h>

#include "Scene.h"

using namespace scene;
using Names = std::vector<std::string>;

TEST_SUITE_BEGIN("registry");

TEST_CASE("a service is found, listed, and dropped when its process dies") {
    Stage stage;
    stage.startManager();
    Actor server = serve("a/b_c-1.x");
    const Cue seen;
    Actor client([&] {
        CHECK(serverOf("a/b_c-1.x") == server.child.pid());
        CHECK(manager().getService("a/b_c-1.x") == manager().checkService("a/b_c-1.x"));
        CHECK(manager().listServices() == Names{"a/b_c-1.x", "manager"});
        CHECK(manager().getServiceDebugInfo()->at(0).pid == server.child.pid());
        CHECK(!ProcessState::self()->isThreadPoolStarted());
        seen.give();
        CHECK(eventually([] { return manager().listServices() == Names{"manager"}; }));
        CHECK(!manager().checkService("a/b_c-1.x"));
        CHECK(manager().findService("a/b_c-1.x").error() == NAME_NOT_FOUND);
    });
    seen.await();
    server.child.kill();
    client.finish();
}

TEST_CASE("names, priorities and the manager's own name are checked") {
    Stage stage;
    stage.startManager();
    act([] {
        for (const std::string& name : Names{"", "a b", "é", std::string(128, 'x')}) {
            CHECK(manager().addService(name, token()).error().exceptionCode() == Status::EX_ILLEGAL_ARGUMENT);
            CHECK(manager().waitForService(name).error().exceptionCode() == Status::EX_ILLEGAL_ARGUMENT);
        }
        CHECK(manager().addService("manager", token()).error().exceptionCode() == Status::EX_SECURITY);
        CHECK(manager().addService("null", nullptr).error() == UNEXPECTED_NULL);

        const std::string longest(127, 'x');
        const sp<IBinder> mine = token();
        CHECK(manager().addService(longest, mine, false, IServiceManager::DUMP_FLAG_PRIORITY_HIGH).error() == OK);
        CHECK(manager().checkService(longest) == mine);
        CHECK(manager().listServices(IServiceManager::DUMP_FLAG_PRIORITY_HIGH) == Names{longest});
        CHECK(manager().listServices(IServiceManager::DUMP_FLAG_PRIORITY_DEFAULT) == Names{"manager"});
    });
}

TEST_CASE("with no manager, each method says so with the remedy") {
    const Stage stage;
    act([] {
        const auto saysSo = [](const Status& status) {
            return status == NAME_NOT_FOUND && mentions(status, "start binderpp-servicemanager");
        };
        CHECK(saysSo(manager().addService("a", token()).error()));
        CHECK(saysSo(manager().findService("a").error()));
        const auto start = std::chrono::steady_clock::now();
        CHECK(saysSo(waitForService<IBinder>("a", 300ms).error()));
        CHECK(std::chrono::steady_clock::now() - start >= 300ms);

        static std::string logged;
        setLogSink([](LogLevel, std::string_view line) { logged = line; });
        const Deadline shorter(100ms);
        CHECK(saysSo(manager().listServices().error()));
        CHECK(!manager().getService("a"));
        CHECK(logged.find("start binderpp-servicemanager") != std::string::npos);
    });
}

TEST_CASE("a wait outlasts the lack of a manager, and sleeps until the registration") {
    Stage stage;
    Actor waiting([] { CHECK(waitForService<IBinder>("late").error() == OK); });
    stage.startManager();
    // Longer than any pause between two polls.
    CHECK(eventually([&] {
        const size_t before = support::countContextSwitches(waiting.child.pid());
        std::this_thread::sleep_for(600ms);
        return support::isAsleep(waiting.child.pid()) && support::countContextSwitches(waiting.child.pid()) == before;
    }));
    stage.startManager();
    const Actor server = serve("late");
    waiting.finish();
}

TEST_CASE("a wait that no thread could notify polls instead") {
    Stage stage;
    stage.startManager();
    const Cue missed;
    Actor waiting([&] {
        ProcessState::self()->setThreadPoolMaxThreadCount(0);
        CHECK(mentions(manager().waitForService("late", 50ms).error(), "no service is registered as 'late'"));
        missed.give();
        CHECK(manager().waitForService("late", kPatience).error() == OK);
        CHECK(!ProcessState::self()->isThreadPoolStarted());
    });
    missed.await();
    const Actor server = serve("late");
    waiting.finish();
}

TEST_CASE("notifications come at once, for each registration, and no more after the end") {
    Stage stage;
    stage.startManager();
    act([] {
        const auto ended = sp<Counter>::make();
        const auto lasting = sp<Counter>::make();
        CHECK(manager().addService("a", token()).error() == OK);
        CHECK(manager().registerForNotifications("a", ended).error() == OK);
        CHECK(manager().registerForNotifications("a", lasting).error() == OK);
        CHECK(ended->reaches(1));
        CHECK(manager().unregisterForNotifications("a", ended).error() == OK);
        CHECK(manager().unregisterForNotifications("a", ended).error() == NAME_NOT_FOUND);
        for (int i = 0; i < 3; ++i) CHECK(manager().addService("a", token()).error() == OK);
        CHECK(lasting->reaches(4));
        CHECK(ended->count == 1);
    });
}

TEST_CASE("after a restart, services and subscriptions come back by themselves") {
    bool polls = false;
    SUBCASE("with a pool") {}
    SUBCASE("in a program that polls") { polls = true; }
    Stage stage;
    stage.startManager();
    const Cue ready;
    Actor server([&] {
        const int fd = polls ? *IPCThreadState::self()->setupPolling() : -1;
        const auto counter = sp<Counter>::make();
        CHECK(manager().addService("phoenix", token()).error() == OK);
        CHECK(manager().registerForNotifications("last", counter).error() == OK);
        ready.give();
        while (polls && counter->count == 0 && support::awaitReadable(fd)) {
            CHECK(IPCThreadState::self()->handlePolledCommands().error() == OK);
        }
        CHECK(counter->reaches(1));
        CHECK(ProcessState::self()->isThreadPoolStarted() == !polls);
    });
    ready.await();
    for (const char* dialect : {"16", "13", "16"}) {
        stage.startManager({"--android", dialect});
        act([&] {
            CHECK(manager().waitForService("phoenix", kPatience).error() == OK);
            CHECK(serverOf("phoenix") == server.child.pid());
        });
    }
    const Actor last = serve("last");
    server.finish();
}

TEST_CASE("a replaced service is let go, and does not come back after a restart") {
    Stage stage;
    stage.startManager();
    const Cue added;
    const Cue released;
    const Actor old([&] {
        sp<IBinder> service = token();
        const wp<IBinder> weak = service;
        REQUIRE(manager().addService("name", std::exchange(service, nullptr)).error() == OK);
        REQUIRE(manager().addService("witness", token()).error() == OK);
        added.give();
        REQUIRE(eventually([&] { return !weak.promote(); }));
        released.give();
        IPCThreadState::self()->joinThreadPool();
    });
    added.await();
    Actor successor = serve("name");
    released.await();
    successor.child.kill();
    stage.startManager();
    act([] {
        CHECK(manager().waitForService("witness", kPatience).error() == OK);  // Names are renewed in order.
        CHECK(!manager().checkService("name"));
    });
}

TEST_CASE("a forked child uses the manager, and inherits no registration") {
    Stage stage;
    stage.startManager();
    const Cue forked;
    const Cue restarted;
    Actor parent([&] {
        const sp<IServiceManager> inherited = defaultServiceManager();
        const auto counter = sp<Counter>::make();
        CHECK(inherited->addService("parent", token()).error() == OK);
        CHECK(inherited->registerForNotifications("child", counter).error() == OK);
        const pid_t parentPid = ::getpid();
        act([&] {
            CHECK(inherited->unregisterForNotifications("child", counter).error() == NAME_NOT_FOUND);
            CHECK(inherited->addService("child", token()).error() == OK);
            forked.give();
            restarted.await();
            CHECK(eventually([&] { return serverOf("child") == ::getpid() && serverOf("parent") == parentPid; }));
        });
        CHECK(counter->reaches(1));
    });
    forked.await();
    stage.startManager();
    restarted.give();
    parent.finish();
}

TEST_CASE("a lazy service hears of its clients, and can unregister only when it has none") {
    struct Clients : ClientCallback {
        void onClients(const sp<IBinder>& service, bool hasClients) override {
            if (!hasClients) CHECK(manager().tryUnregisterService("lazy", service).error() == OK);
            state = hasClients ? 1 : 0;
        }
        std::atomic<int> state = -1;
    };
    Stage stage;
    stage.startManager();
    const Cue added;
    const Cue held;
    const Cue refused;
    Actor server([&] {
        const auto clients = sp<Clients>::make();
        sp<IBinder> service = token();
        CHECK(manager().addService("lazy", service).error() == OK);
        CHECK(manager().registerClientCallback("lazy", token(), clients).error().exceptionCode() ==
              Status::EX_ILLEGAL_ARGUMENT);
        CHECK(manager().registerClientCallback("lazy", service, clients).error() == OK);
        added.give();
        held.await();
        CHECK(eventually([&] { return clients->state == 1; }));
        std::this_thread::sleep_for(1100ms);  // Past the time for which the look-up alone counts as a client.
        CHECK(mentions(manager().tryUnregisterService("lazy", service).error(), "'lazy' has clients"));
        refused.give();
        CHECK(eventually([&] { return clients->state == 0; }));
        CHECK(!manager().checkService("lazy"));
        const wp<IBinder> weak = std::exchange(service, nullptr);
        CHECK(eventually([&] { return !weak.promote(); }));
    });
    added.await();
    act([&] {
        const sp<IBinder> service = manager().checkService("lazy");
        CHECK(manager().tryUnregisterService("lazy", service).error().exceptionCode() ==
              Status::EX_UNSUPPORTED_OPERATION);
        held.give();
        refused.await();
    });
    server.finish();
}

TEST_CASE("a stopped subscriber holds up nobody, and catches up when it continues") {
    struct Last : LocalRegistrationCallback {
        void onServiceRegistration(const std::string& /*name*/, const sp<IBinder>& service) override {
            if (service->getDebugPid() == wanted) heard = true;
        }
        std::atomic<pid_t> wanted = 0;
        std::atomic<bool> heard = false;
    };
    Stage stage;
    stage.startManager();
    const Actor last = serve("last");
    const Cue subscribed;
    Actor slow([&] {
        REQUIRE(ProcessState::self()->setMaxTransactionSize(8192).error() == OK);  // Room for a few dozen calls.
        const auto callback = sp<Last>::make();
        callback->wanted = last.child.pid();
        CHECK(manager().registerForNotifications("busy", callback).error() == OK);
        subscribed.give();
        CHECK(eventually([&] { return callback->heard.load(); }, 2 * kPatience));
    });
    subscribed.await();
    slow.child.stop();
    act([] {
        for (int i = 0; i < 200; ++i) REQUIRE(manager().addService("busy", token()).error() == OK);
        CHECK(manager().addService("busy", manager().checkService("last")).error() == OK);
    });
    slow.child.resume();
    slow.finish();
}

TEST_CASE("the manager tells systemd when it is ready, reloads and stops") {
    Stage stage;
    const support::TempFolder folder;
    sockaddr_un address{.sun_family = AF_UNIX};
    (folder.path() + "/notify").copy(address.sun_path, sizeof address.sun_path - 1);
    const UniqueFd socket(::socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0));
    REQUIRE(::bind(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0);
    const auto next = [&] {
        char text[64] = {};
        return support::awaitReadable(socket.get()) && ::recv(socket.get(), text, 63, 0) > 0 ? std::string(text) : "";
    };

    ::setenv("NOTIFY_SOCKET", address.sun_path, 1);
    stage.startManager();
    ::unsetenv("NOTIFY_SOCKET");
    CHECK(next() == "READY=1");
    stage.manager().signal(SIGHUP);
    CHECK(next() == "RELOADING=1");
    CHECK(next() == "READY=1");
    stage.manager().signal(SIGTERM);
    CHECK(next() == "STOPPING=1");
    CHECK(stage.manager().wait().value_or(-1) == 0);
}

TEST_SUITE_END();
