// The choices of an active-set method: which entries enter, and which one blocks a move.
#include <vector>

#include "kernels/kernel.h"

namespace quasinorm::QUASINORM_VARIANT {
namespace {

/** The indices of the largest positive |scores|, largest first and ties by index. Returns how many. */
Index selectLargest(In scores, IndicesOut out) {
  if (out.size() == 0) return 0;
  std::vector<std::pair<double, std::int32_t>> best;
  const auto keep = static_cast<std::size_t>(out.size());
  const auto trim = [&] {
    std::nth_element(best.begin(), best.begin() + out.size() - 1, best.end());
    best.resize(keep);
  };
  double cutoff = 0;
  for (Index i = 0; i < scores.size(); ++i) {
    if (!(std::abs(scores[i]) > cutoff)) continue;
    best.emplace_back(-std::abs(scores[i]), static_cast<std::int32_t>(i));
    if (best.size() < 3 * keep) continue;
    trim();
    cutoff = -best.back().first;
  }
  if (best.size() > keep) trim();
  std::sort(best.begin(), best.end());
  for (std::size_t k = 0; k < best.size(); ++k) out[static_cast<Index>(k)] = best[k].second;
  return static_cast<Index>(best.size());
}

/**
 * Replaces each pull, aⱼ·residual, by the gain from moving xⱼ the better way: the pull less the slope of the
 * penalty, signed by that direction. It is zero where a bound is in the way or the gain is within
 * `tolerance` of the slope, or within `noise`.
 */
void priceEntries(In x, In lower, In upper, In slopes, double multiplier, double tolerance, double noise,
                  Out pulls) {
  for (Index j = 0, n = commonLength(x, lower, upper, slopes, pulls); j < n; ++j) {
    const double slope = multiplier > 0 ? multiplier * slopes[j] : 0;
    const double up = x[j] < upper[j] ? pulls[j] - (x[j] < 0 ? -slope : slope) : 0;
    const double down = x[j] > lower[j] ? -pulls[j] - (x[j] > 0 ? -slope : slope) : 0;
    const double least = tolerance * slope + noise;
    pulls[j] = up > down ? (up > least ? up : 0) : (down > least ? -down : 0);
  }
}

/** The ratio test: the first of x[basic] to meet its wall within `longest` along `moves`, or −1. */
Index firstToStop(In x, In floors, In ceilings, IndicesIn basic, In moves, double negligible,
                  double longest) {
  Index first = -1;
  const Index n = commonLength(x, floors, ceilings);
  for (Index k = 0, count = commonLength(basic, moves); k < count; ++k) {
    const Index j = checked(basic[k], n);
    const double length = ((moves[k] > 0 ? ceilings[j] : floors[j]) - x[j]) / moves[k];
    if (!(length < longest && std::abs(moves[k]) > negligible)) continue;
    longest = std::max(length, 0.0);
    first = k;
  }
  return first;
}

}  // namespace

extern constexpr Kernel kPivotingKernels[] = {
    kernel<selectLargest>("selectLargest"),
    kernel<priceEntries>("priceEntries"),
    kernel<firstToStop>("firstToStop"),
    kEndOfTable,
};

}  // namespace quasinorm::QUASINORM_VARIANT
