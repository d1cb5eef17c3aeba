// Any text must be an equation, a bound and a derived quantity, or give an InputError.
#include <cstdint>
#include <cstdlib>
#include <hullfit/analysis/derived.hpp>
#include <hullfit/model/samples.hpp>
#include <hullfit/sdk/errors.hpp>

namespace {

using namespace hullfit;

class Square final : public Set {
 public:
  Square() : Set("square", 2) {}

 protected:
  double do_support(VectorView d) const override {
    return std::max(-d[0], 2 * d[0]) + std::max(d[1], 3 * d[1]);
  }
  bool do_contains(VectorView /*point*/) const override { return true; }
  Value do_save() const override { return {}; }
};

void as_model(const model::Source& source) {
  static const data::Table table = data::Table::from_values(
      "table", {"x", "y", "a b", "V(in)", "log(2).v[1]"},
      {{0, 1, -2, 1e9}, {3, 0.1, 5, 7}, {1, 2, 3, 4}, {1, 0, 1, 0}, {4, 3, 2, 0}});
  const bool is_equation = source.text.find('=') != std::string::npos;
  const model::Source equation = is_equation ? source : model::Source{"y = a*x^2", "fixed"};
  model::ModelSpec spec{.equations = {equation}};
  for (const std::string& name : model::find_parameters(spec, table))
    spec.parameters.push_back({name, "found"});
  if (spec.parameters.empty()) return;
  const model::NoiseSpec noise{
      .columns = {{{"x", "fixed"}, is_equation ? model::Source{"0.1", "fixed"} : source}}};
  model::build_samples(model::Model::bind(spec, noise, table), table, {}, {});
}

void as_derived(const model::Source& source) {
  const Interval range = analysis::Derived({{"q", "fixed"}, source}, {"a", "b"}).over(Square());
  if (!(range.lower <= range.upper)) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* start, std::size_t size) {
  for (const auto use : {as_model, as_derived}) {
    try {
      use({std::string(start, start + size), "fuzz"});
    } catch (const InputError&) {
      continue;
    }
  }
  return 0;
}
