#include <cmath>
#include <hullfit/model/draws.hpp>

namespace hullfit::model {
namespace {

constexpr double deviations_at_bound = 3;

/// SplitMix64.
std::uint64_t scrambled(std::uint64_t bits) {
  bits += 0x9e3779b97f4a7c15;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

/// The next number of a stream, strictly between 0 and 1.
double next_share(std::uint64_t& state) {
  state = scrambled(state);
  return (static_cast<double>(state >> 12) + 0.5) * 0x1p-52;
}

}  // namespace

Draws::Draws(ErrorLaw law, std::uint64_t seed, std::string_view source)
    : law_(law), key_(scrambled(seed)) {
  for (const char letter : source) key_ = scrambled(key_ ^ static_cast<unsigned char>(letter));
}

double Draws::at(std::size_t row) const {
  std::uint64_t state = scrambled(key_ ^ scrambled(row));
  for (;;) {
    const double draw = 2 * next_share(state) - 1;
    if (law_ == ErrorLaw::corners) return std::copysign(1.0, draw);
    // By rejection, no digit of a draw comes from the mathematical library.
    const double deviations = deviations_at_bound * draw;
    if (law_ == ErrorLaw::uniform || next_share(state) < std::exp(-deviations * deviations / 2))
      return draw;
  }
}

}  // namespace hullfit::model
