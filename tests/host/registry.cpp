#include <atomic>
#include <hullfit/host/registry.hpp>
#include <latch>
#include <support/checks.hpp>
#include <thread>

using namespace hullfit;
using namespace hullfit::host;
using namespace hullfit::testing;

namespace {

/// Calls a function, and finds every problem empty.
class Calling final : public SetEstimator {
 public:
  Calling(Declaration declaration, std::function<void()> call)
      : SetEstimator(std::move(declaration)), call_(std::move(call)) {}

 protected:
  Estimate do_estimate(const Problem& /*problem*/, const Options& /*options*/,
                       const Context& /*context*/) const override {
    call_();
    return {.conflict = Conflict{}, .notes = {"Its own note."}};
  }
  std::shared_ptr<const Set> do_load_set(const Value& /*saved*/) const override { return nullptr; }

 private:
  std::function<void()> call_;
};

Embedding embedding_of(Declaration declaration, std::function<void()> call = {}) {
  return {{{.estimator = std::make_shared<Calling>(std::move(declaration), std::move(call)),
            .origin = "test class"}}};
}

Estimate estimate_with(const Embedding& embedding) {
  const Problem problem = Problem({"a"}, {Vector{1}}, Vector{1}).set_noise_bound(1);
  return Registry({}, {}, embedding).find("own")->estimator->estimate(problem);
}

}  // namespace

TEST_CASE("a program's own estimator joins the loaded ones, but cannot take a name of theirs") {
  const Registry registry({}, {}, embedding_of({.name = "own"}));
  CHECK(registry.plugins().size() == Registry().plugins().size() + 1);
  CHECK(registry.plugins().back().describe() == "the plugin 'own' (test class)");
  CHECK_THAT(error_of([] { Registry({}, {}, embedding_of({.name = "polytope"})); }),
             Catch::Contains("(test class) has the name of the plugin 'polytope'"));
}

TEST_CASE("an estimator is called by one thread at a time, through any registry of an embedding") {
  std::atomic<int> inside = 0;
  std::atomic<int> overlaps = 0;
  const Embedding embedding = embedding_of({.name = "own"}, [&] {
    if (inside++ > 0) ++overlaps;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
    --inside;
  });
  Context(4).parallel_for(12, [&](std::size_t) { estimate_with(embedding); });
  CHECK(overlaps == 0);
  CHECK(
      estimate_with(embedding).notes ==
      std::vector<std::string>{
          "Its own note.", "This method does not use noise.bound, so its set is an outer bound."});
}

TEST_CASE("concurrent estimators, as the bundled ones are, do not wait for each other") {
  const Registry bundled;
  for (const Plugin& plugin : bundled.plugins()) CHECK(is_concurrent(plugin.declaration()));
  std::latch both_inside(2);
  const Embedding embedding =
      embedding_of({.name = "own", .extensions = Value::Map{{"concurrent", true}}},
                   [&] { both_inside.arrive_and_wait(); });
  const std::jthread other([&] { estimate_with(embedding); });
  CHECK(estimate_with(embedding).conflict);
}
