// The clauses, on one problem.
#include <fmt/format.h>

#include <hullfit/analysis/bands.hpp>
#include <hullfit/contract/checks.hpp>
#include <hullfit/contract/online.hpp>
#include <hullfit/host/guard.hpp>
#include <hullfit/host/json.hpp>
#include <hullfit/sdk/feasible_cells.hpp>
#include <hullfit/sdk/online.hpp>
#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::contract {
namespace {

// Tolerances are shares of 1 + |value|. A certified set gets none for the true parameters.

/// Room for the rounding of an uncertified set, and of a feasible point that was computed.
constexpr double feasible_tolerance = 1e-9;
/// Two answers of one set may differ by an LP solver's usual tolerance.
constexpr double agreement_tolerance = 1e-7;
/// Added to each interval's width when drawing points, so that some fall off a flat set.
constexpr double least_drawn_width = 1e-3;

enum Clause : std::size_t {
  answers,
  contains,
  consistent,
  degenerate,
  round_trip,
  repeats,
  online
};

std::string show(VectorView vector) { return fmt::format("({})", fmt::join(vector, ", ")); }

void require(bool holds, const std::function<std::string()>& evidence) {
  if (!holds) throw std::runtime_error(evidence());
}

class Examination {
 public:
  Examination(const SetEstimator& estimator, const Options& options, const Case& test)
      : estimator_(estimator), options_(options), test_(test) {
    std::mt19937 random(2);
    const std::size_t n = test.problem.parameter_count();
    for (std::size_t j = 0; j < 2 * n; ++j)
      directions_.push_back(solve::unit_vector(n, j / 2, j % 2 == 0 ? 1 : -1));
    for (int i = 0; i < 8; ++i) {
      for (double& entry : directions_.emplace_back(n))
        entry = static_cast<double>(random() % 17) / 8 - 1;
    }
  }

  Clause clause = answers;

  void run() {
    estimate_ = estimator_.estimate(test_.problem, options_);
    clause = test_.expect == Expect::regular ? contains : degenerate;
    if (test_.expect == Expect::empty) {
      require(!estimate_.set || !estimate_.tight,
              [] { return "no parameter vector fits, yet it calls a set tight"; });
    } else if (estimator_.declaration().meaning == Meaning::constant) {
      check_holds_feasible_points();
    } else {
      check_explains_rows();
    }
    if (estimate_.set) {
      clause = consistent;
      check_support_against_membership();
      clause = round_trip;
      check_round_trip();
    }
    clause = repeats;
    check_repeats();
    clause = online;
    if (estimator_.extension(online_extension) != nullptr)
      check_online_fit(estimator_, options_, test_);
  }

 private:
  void check_support_holds(const Vector& point, double tolerance, std::string_view kind) const {
    for (const Vector& direction : directions_) {
      const solve::WideSum reached = solve::wide_dot(direction, point);
      const double support = estimate_.set->support(direction);
      require(reached.value <= support + tolerance * (1 + reached.size), [&] {
        return fmt::format("{} {}, but the support along {} is only {}", show(point), kind,
                           show(direction), support);
      });
    }
  }

  void check_holds_feasible_points() const {
    const Vector& truth = test_.feasible.front();
    require(estimate_.set != nullptr, [&] {
      return fmt::format("it reports a conflict, but {} fits all the data", show(truth));
    });
    for (const Vector& point : test_.feasible) {
      const double tolerance = &point == &truth && estimate_.certified ? 0 : feasible_tolerance;
      for (std::size_t j = 0; j < point.size(); ++j) {
        const Interval side = estimate_.set->bounds()[j];
        const double slack = tolerance * (1 + std::abs(point[j]));
        require(side.lower - slack <= point[j] && point[j] <= side.upper + slack, [&] {
          return fmt::format("{} fits all the data, but the interval of p{} is [{}, {}]",
                             show(point), j + 1, side.lower, side.upper);
        });
      }
      check_support_holds(point, tolerance, "fits all the data");
      require(estimate_.set->contains(point),
              [&] { return show(point) + " fits all the data, but the set does not contain it"; });
    }
  }

  void check_explains_rows() const {
    require(estimate_.set != nullptr, [] {
      return "it reports a conflict, but the parameters that made the data stay in a small box";
    });
    const model::Samples samples{test_.problem, Column::constant(0, test_.problem.row_count())};
    analysis::SampleReader reader(samples);
    for (std::size_t sample = 0; sample < test_.problem.sample_count(); ++sample) {
      require(estimate_.set->explains(reader.at(sample)),
              [&] { return fmt::format("the set does not explain row {}", sample + 1); });
    }
  }

  void check_support_against_membership() const {
    const Box& bounds = estimate_.set->bounds();
    std::mt19937 random(3);
    for (int i = 0; i < 40; ++i) {
      Vector point;
      for (const Interval side : bounds) {
        // Within ±0.714 widths of the middle, so that three in ten fall outside the interval.
        const double share = static_cast<double>(random() % 1001) / 700 - 0.714;
        point.push_back(side.is_bounded()
                            ? side.midpoint() + share * (side.width() + least_drawn_width)
                            : 10 * share);
      }
      if (estimate_.set->contains(point))
        check_support_holds(point, agreement_tolerance, "is contained");
    }
  }

  void check_round_trip() const {
    const Value saved = host::parse_json(host::to_json(estimate_.set->save()), "the saved set");
    const std::shared_ptr<const Set> loaded = estimator_.load_set(saved);
    const bool whole = saved.find("complete") == nullptr || saved.at("complete") != Value(false);
    require(loaded->estimated_noise() == estimate_.set->estimated_noise(),
            [] { return "loading changes the estimated noise"; });
    // A searched set's support sharpens with each query, so a fresh one meets the loaded one.
    const std::shared_ptr<const Set> original =
        estimate_.set->extension(feasible_cells_extension) != nullptr
            ? estimator_.estimate(test_.problem, options_).set
            : estimate_.set;
    for (const Vector& direction : directions_) {
      const double before = original->support(direction);
      const double after = loaded->support(direction);
      const bool same = before == after ||
                        (before < infinity &&
                         std::abs(after - before) <= agreement_tolerance * (1 + std::abs(before)));
      require(same || (!whole && after > before), [&] {
        return fmt::format("the support along {} is {} before saving and {} after loading",
                           show(direction), before, after);
      });
    }
    for (const Vector& point : test_.feasible) {
      require(loaded->contains(point), [&] { return "the loaded set has lost " + show(point); });
    }
  }

  void check_repeats() const {
    const Estimate again = estimator_.estimate(test_.problem, options_, Context(2));
    require((again.set == nullptr) == (estimate_.set == nullptr) &&
                (!again.set || again.set->bounds() == estimate_.set->bounds()),
            [] { return "a second run, with two threads, gives other intervals"; });
  }

  const SetEstimator& estimator_;
  const Options& options_;
  const Case& test_;
  Matrix directions_;
  Estimate estimate_;
};

}  // namespace

const std::vector<std::string>& clauses() {
  static const std::vector<std::string> all{
      "it answers, in due form",
      "the set holds all that fits the data",
      "support agrees with membership",
      "empty and unbounded problems are handled",
      "the set survives saving and loading",
      "the answer repeats",
      "the online fit agrees with refitting, if there is one"};
  return all;
}

std::optional<Breach> find_breach(const SetEstimator& estimator, const Options& options,
                                  const Case& test) {
  Examination examination(estimator, options, test);
  if (auto evidence = host::attempt({}, {}, [&] { examination.run(); }))
    return Breach{clauses()[examination.clause], std::move(*evidence)};
  return std::nullopt;
}

}  // namespace hullfit::contract
