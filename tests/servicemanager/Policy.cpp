// The policy at work. The suite "users" changes to other uids, and so needs root.

#include "Scene.h"

using namespace scene;
using Names = std::vector<std::string>;

namespace {

constexpr gid_t kCrew = 61'100;
const User kAlice{61'001};
const User kBob{61'002, {kCrew}};
const User kEve{61'003};

bool isDeniedBy(const Status& status, std::string_view rule) {
    INFO(toString(status));
    CHECK(mentions(status, rule));
    return status.exceptionCode() == Status::EX_SECURITY;
}

Status add(const std::string& name) { return manager().addService(name, token()).error(); }

}  // namespace

TEST_SUITE_BEGIN("users");

TEST_CASE("with no file anyone may find and list, and only the manager's user may add") {
    Stage stage;
    stage.startManager();
    const Actor server = serve("clock");
    const auto stranger = [&] {
        CHECK(serverOf("clock") == server.child.pid());
        CHECK(manager().listServices() == Names{"clock", "manager"});
        CHECK(isDeniedBy(add("mine"), "uid 61003 may not add 'mine', because of the default rule"));
    };
    act(stranger, kEve);
    CHECK(stage.managerLogs("uid 61003 may not add 'mine', because of the default rule"));
}

TEST_CASE("each action is allowed and denied by user and by group") {
    std::string who;
    User allowed = kAlice;
    SUBCASE("by user") { who = "users = [61001]"; }
    SUBCASE("by group") { who = "groups = [61100]", allowed = kBob; }
    SUBCASE("by the name of a user") { who = "users = ['nobody']", allowed = {support::kNobody}; }
    Stage stage;
    const std::string file = stage.writePolicy(fmt::format(R"(version = 1
        declared = ["cam.I/front"]
        [[rule]]
        name = "adders"
        services = ["cam.*", "mic?"]
        add.{0}
        [[rule]]
        name = "finders"
        services = ["cam.*"]
        find.{0}
        [[rule]]
        services = ["cam.*"]
        list.{0}
        find.users = ["*"]  # Too late: the rule above decides.
        )",
                                                           who));
    stage.startManager({"--policy", file});
    const Actor server = serve("cam.front", allowed);

    const auto insider = [&] {
        CHECK(serverOf("cam.front") == server.child.pid());
        CHECK(manager().listServices() == Names{"cam.front", "manager"});
        CHECK(manager().getDeclaredInstances("cam.I") == Names{"front"});
        CHECK(add("mic1") == OK);
        CHECK(isDeniedBy(add("mic12"), "the default rule"));
    };
    act(insider, allowed);
    const auto outsider = [&] {
        CHECK(isDeniedBy(add("cam.back"), "the rule 'adders' at " + file + ":3"));
        CHECK(isDeniedBy(manager().findService("cam.front").error(), "the rule 'finders'"));
        CHECK(isDeniedBy(manager().waitForService("cam.absent").error(), "the rule 'finders'"));
        CHECK(isDeniedBy(manager().registerForNotifications("cam.front", sp<Counter>::make()).error(), "'finders'"));
        CHECK(isDeniedBy(manager().isDeclared("cam.I/front").error(), "'finders'"));
        CHECK(isDeniedBy(manager().getDeclaredInstances("cam.I").error(), "'finders'"));
        CHECK(eventually([] { return manager().listServices() == Names{"manager"}; }));
        CHECK(manager().getServiceDebugInfo()->size() == 1);
    };
    act(outsider, kEve);
    act([] { CHECK(isDeniedBy(add("cam.back"), "the rule 'adders'")); });  // A rule binds root too.
    CHECK(stage.managerLogs("uid 61003 may not find 'cam.front', because of the rule 'finders'"));
}

TEST_CASE("a caller who may list nothing is told why") {
    Stage stage;
    const std::string file = stage.writePolicy("version = 1\n[[rule]]\nservices = ['*']\nlist.users = [0]\nfind = {}");
    stage.startManager({"--policy", file});
    act([&] { CHECK(isDeniedBy(manager().listServices().error(), "the rule at " + file + ":2")); }, kEve);
    act([] { CHECK(manager().listServices() == Names{"manager"}); });
}

TEST_CASE("no other user can replace a living service, not even root") {
    Stage stage;
    stage.startManager({"--policy", stage.writePolicy("version = 1\n[[rule]]\nservices = ['*']\nadd.users = ['*']")});
    const Actor first = serve("name", kAlice);
    const auto usurp = [] { CHECK(isDeniedBy(add("name"), "a living service belongs to the user who added it")); };
    act(usurp, kEve);
    act(usurp);
    Actor second = serve("name", kAlice);
    act([&] { CHECK(serverOf("name") == second.child.pid()); });
    second.child.kill();
    act([] { CHECK(eventually([] { return add("name") == OK; })); }, kEve);
}

TEST_SUITE_END();
TEST_SUITE_BEGIN("registry");

TEST_CASE("SIGHUP reloads the policy, and a bad file leaves the old one") {
    Stage stage;
    const std::string file = stage.writePolicy("version = 1");
    stage.startManager({"--policy", file});
    act([] { CHECK(add("a") == OK); });

    stage.writePolicy("version = 1\n[[rule]]\nname = 'closed'\nservices = ['a']\nadd.users = []");
    stage.manager().signal(SIGHUP);
    REQUIRE(stage.managerLogs("reloaded the policy"));
    act([] { CHECK(isDeniedBy(add("a"), "the rule 'closed'")); });

    stage.writePolicy("version = 1\n\nruel = []");
    stage.manager().signal(SIGHUP);
    REQUIRE(stage.managerLogs(file + ":3: unknown key 'ruel'"));
    act([] { CHECK(isDeniedBy(add("a"), "the rule 'closed'")); });
}

TEST_CASE("what a process and a user may hold is capped, and comes free again") {
    Stage stage;
    stage.startManager({"--policy", stage.writePolicy(R"(version = 1
        limits = { services_per_process = 2, services_per_user = 3, callbacks_per_process = 4 })")});
    const Cue full;
    Actor first([&] {
        for (const char* name : {"a", "b", "a"}) REQUIRE(add(name) == OK);
        REQUIRE(mentions(add("c"), "raise services_per_process"));

        // The library has subscribed to its two names, and a wait that ends leaves nothing behind.
        for (int i = 0; i < 5; ++i) REQUIRE(manager().waitForService("absent", 10ms).error() == NAME_NOT_FOUND);
        const auto counter = sp<Counter>::make();
        for (const char* name : {"x", "y"}) REQUIRE(manager().registerForNotifications(name, counter).error() == OK);
        REQUIRE(mentions(manager().registerForNotifications("z", counter).error(), "raise callbacks_per_process"));
        REQUIRE(manager().unregisterForNotifications("x", counter).error() == OK);
        REQUIRE(manager().registerForNotifications("z", counter).error() == OK);
        full.give();
        IPCThreadState::self()->joinThreadPool();
    });
    full.await();
    const Actor second = serve("c");
    act([] { CHECK(mentions(add("d"), "raise services_per_user")); });
    first.child.kill();
    act([] { CHECK(eventually([] { return add("d") == OK; })); });
}

TEST_CASE("a VINTF-stable service must be declared") {
    Stage stage;
    stage.startManager({"--policy", stage.writePolicy("version = 1\ndeclared = ['a.I/one', 'a.I/two', 'a.II/no']")});
    act([] {
        CHECK(manager().isDeclared("a.I/one") == true);
        CHECK(manager().isDeclared("a.I/three") == false);
        CHECK(manager().getDeclaredInstances("a.I") == Names{"one", "two"});
        const auto stable = sp<BBinder>::make();
        stable->setStability(Stability::Vintf);
        CHECK(manager().addService("a.I/three", stable).error().exceptionCode() == Status::EX_ILLEGAL_ARGUMENT);
        CHECK(manager().addService("a.I/one", stable).error() == OK);
    });
}

TEST_SUITE_END();
