#define DOCTEST_CONFIG_IMPLEMENT
#include <conformance/harness/Runner.h>

#include <binderpp/Context.h>
#include <conformance/harness/Peer.h>
#include <support/TempContext.h>

#include <iostream>

namespace harness {
namespace {

constexpr int kSkipped = 77;
constexpr Duration kTestLimit = 3 * kPatience;

struct Case {
    std::string name;
    bool ownsManager;
};

/// Answers `--list-test-cases` into `cases`.
struct Lister final : doctest::ConsoleReporter {
    using ConsoleReporter::ConsoleReporter;

    void report_query(const doctest::QueryData& query) override {
        for (const doctest::TestCaseData* test : std::span(query.data, query.num_data)) {
            cases.push_back({test->m_name, std::string_view(test->m_test_suite) == kOwnManager});
        }
    }

    static inline std::vector<Case> cases;
};

REGISTER_REPORTER("lister", 0, Lister);

const Case* running = nullptr;

TransportKind transport() { return Context::at(contextPath()).transport; }

void report(std::string_view verdict, const Case& test, const std::string& detail) {
    std::cout << fmt::format("{:8}{} ({})\n", verdict, test.name, detail);
}

class Runner {
public:
    Runner(int argc, char** argv) : argc_(argc), argv_(argv) {}

    /// The exit status of the test's process: 0, kSkipped, or a failure.
    int run(int index, const Case& test) {
        running = &test;
        std::optional<TempFolder> ownContext;
        if (!test.ownsManager) {
            if (!foundManager_ && !manager_) manager_ = startManager(contextPath());
        } else if (transport() == TransportKind::Direct) {
            ownContext.emplace();
        } else if (foundManager_) {
            report("skipped", test, "the device has a manager already: run the suite with none, and it starts its own");
            return kSkipped;
        } else {
            manager_.reset();
            eventually([] { return !managerAnswers(); });
        }

        const auto start = std::chrono::steady_clock::now();
        Child process = Child::fork([&] {
            if (ownContext) ::setenv("BINDERPP_CONTEXT", ownContext->path().c_str(), 1);
            doctest::Context one(argc_, argv_);
            one.setOption("first", index + 1);
            one.setOption("last", index + 1);
            one.setOption("minimal", true);
            return one.run();
        });
        const std::optional<int> status = process.wait(kTestLimit);
        const auto elapsed = std::chrono::duration_cast<Duration>(std::chrono::steady_clock::now() - start);
        if (status == 0) {
            report("ok", test, fmt::format("{} ms", elapsed.count()));
        } else if (status != kSkipped) {
            report("FAILED", test, status ? fmt::format("exit status {}", *status) : "it did not end");
        }
        return status.value_or(EXIT_FAILURE);
    }

private:
    /// This process never opens the context, so that each test begins with none open.
    static bool managerAnswers() {
        return Child::fork([] { return findManager() ? EXIT_SUCCESS : EXIT_FAILURE; }).wait() == EXIT_SUCCESS;
    }

    int argc_;
    char** argv_;
    const bool foundManager_ = managerAnswers();
    std::optional<Child> manager_;
};

}  // namespace

int runSuite(int argc, char** argv) {
    std::cout << std::unitbuf;
    {
        doctest::Context query(argc, argv);
        if (query.shouldExit()) return query.run();  // --help, --list-test-cases and the like.
        const char* listing[] = {"--list-test-cases", "--reporters=lister"};
        query.applyCommandLine(2, listing);
        query.run();
    }
    if (Lister::cases.empty() || contextPath().empty()) {
        std::cerr << (Lister::cases.empty() ? "no test matches the options\n"
                                            : "set BINDERPP_CONTEXT, or run this under `binderctl run --`\n");
        return EXIT_FAILURE;
    }

    std::cout << fmt::format("transport: {}\n", transport());
    Runner runner(argc, argv);
    int passed = 0;
    int skipped = 0;
    int failed = 0;
    for (const Case& test : Lister::cases) {
        const int status = runner.run(passed + skipped + failed, test);
        ++(status == 0 ? passed : status == kSkipped ? skipped : failed);
    }
    std::cout << fmt::format("{} passed, {} skipped, {} failed\n", passed, skipped, failed);
    return failed > 0 ? EXIT_FAILURE : passed > 0 ? EXIT_SUCCESS : kSkipped;
}

std::string contextPath() {
    const char* path = std::getenv("BINDERPP_CONTEXT");
    return path ? path : "";
}

void skip(const std::string& reason) {
    report("skipped", *running, reason);
    std::_Exit(kSkipped);
}

bool has(const Capability& capability) {
    return transport() == TransportKind::Direct ? capability.direct : capability.kernel;
}

void need(const Capability& capability) {
    if (!has(capability)) skip(fmt::format("it needs {}: {}", capability.name, capability.whyNot));
}

}  // namespace harness
