// The three steps of a partial DCT, each with its transpose: fold the signal onto a grid, transform the grid,
// and read the rows off it. src/linalg/dct-plan.ts derives them and builds the tables.
#include "kernels/kernel.h"
#include "kernels/lane_fft.h"
#include "kernels/magnitudes.h"

namespace quasinorm::QUASINORM_VARIANT {
namespace {

using namespace lanes;

constexpr Index kTaps = 16;
constexpr Index kTerms = 16;

/** From entry `start` of the grid: x's even entries, then its odd ones backwards. Block j is scaled by
 * gains[j]. */
void dctFold(In x, In gains, Index start, Out grid) {
  const Index n = x.size();
  require(start + std::max(n, kBlock * gains.size()) <= grid.size(), "a grid that holds the signal");
  const double* from = x.data();
  double* v = grid.data() + start;
  grid.head(start).setZero();
  grid.tail(grid.size() - start - n).setZero();
  for (Index i = 0; i < n / 2; ++i) {
    v[i] = from[2 * i];
    v[n - 1 - i] = from[2 * i + 1];
  }
  if (n % 2 == 1) v[n / 2] = from[n - 1];
  for (Index j = 0; j < gains.size(); ++j) grid.segment<kBlock>(start + j * kBlock) *= gains[j];
}

/** The transpose of `dctFold`. It spoils the grid. */
void dctUnfold(Out grid, In gains, Index start, Out x) {
  const Index n = x.size();
  require(start + std::max(n, kBlock * gains.size()) <= grid.size(), "a grid that holds the signal");
  for (Index j = 0; j < gains.size(); ++j) grid.segment<kBlock>(start + j * kBlock) *= gains[j];
  const double* v = grid.data() + start;
  double* to = x.data();
  for (Index i = 0; i < n / 2; ++i) {
    to[2 * i] = v[i];
    to[2 * i + 1] = v[n - 1 - i];
  }
  if (n % 2 == 1) to[n - 1] = v[n / 2];
}

template <bool isAdjoint>
void laneFft(IndicesIn radices, In twiddles, Out grid) {
  constexpr Index kMaxStages = 24;
  require(radices.size() <= kMaxStages, "at most 24 stages");
  Index stages[kMaxStages] = {};
  Index length = 1;
  for (Index i = 0; i < radices.size(); ++i) {
    stages[i] = radices[i];
    require(stages[i] >= 2 && stages[i] <= 5, "radices from 2 to 5");
    length *= stages[i];
  }
  require(grid.size() == kBlock * length && twiddles.size() == 2 * (length - 1),
          "arrays that fit the radices");
  transform<isAdjoint>(grid.data(), 1, length, stages, twiddles.data());
}

/** Every tap's polynomial at `offset`, by Horner's rule on the even and the odd terms. */
EIGEN_ALWAYS_INLINE void tapWeights(const double* window, double offset, double* weights) {
  const Packet square = splat(offset * offset);
  for (Index tap = 0; tap < kTaps; tap += kWidth) {
    Packet even = splat(0.0);
    Packet odd = even;
    for (Index term = kTerms - 2; term >= 0; term -= 2) {
      even = simd::pmadd(even, square, simd::ploadu<Packet>(window + term * kTaps + tap));
      odd = simd::pmadd(odd, square, simd::ploadu<Packet>(window + (term + 1) * kTaps + tap));
    }
    simd::pstoreu(weights + tap, simd::pmadd(odd, splat(offset), even));
  }
}

/** A row is Re Σ t∘(α·Y + β·Y′) over the lanes, with β's term conjugated; Y and Y′ are sums over the taps. */
template <bool isAdjoint, Index taps>
void visitRows(IndicesIn rows, In factors, IndicesIn places, In turns, In window, Out grid, Out y) {
  for (Index i = 0; i < y.size(); ++i) {
    const double* factor = factors.data() + 5 * i;
    double& value = y[checked(rows[4 * i], y.size())];
    const Index first = checked(rows[4 * i + 1], std::max<Index>(0, places.size() / 2 - taps + 1));
    const double* coarse = turns.data() + kBlock * checked(rows[4 * i + 2], turns.size() / kBlock);
    const double* fine = turns.data() + kBlock * checked(rows[4 * i + 3], turns.size() / kBlock);
    const auto entry = [&](Index k) {
      return grid.data() + kBlock * checked(places[2 * first + k], grid.size() / kBlock);
    };
    double weights[taps] = {1};
    if constexpr (taps > 1) tapWeights(window.data(), factor[4], weights);

    Packet total = splat(0.0);
    for (Index lane = 0; lane < kLanes; lane += kWidth) {
      const Complex turn = load(coarse + lane) * load(fine + lane);
      // The coefficients of the real and imaginary parts of Y and Y′.
      Complex direct = turn * splat(factor);
      direct.im = simd::pnegate(direct.im);
      const Complex mirror = turn * splat(factor + 2);
      if constexpr (isAdjoint) {
        const Complex shares[] = {value * direct, value * mirror};
        for (Index tap = 0; tap < taps; ++tap) {
          for (Index side = 0; side < 2; ++side) {
            double* at = entry(2 * tap + side) + lane;
            store(at, addScaled(weights[tap], shares[side], load(at)));
          }
        }
      } else {
        Complex same = weights[0] * load(entry(0) + lane);
        Complex opposite = weights[0] * load(entry(1) + lane);
        for (Index tap = 1; tap < taps; ++tap) {
          same = addScaled(weights[tap], load(entry(2 * tap) + lane), same);
          opposite = addScaled(weights[tap], load(entry(2 * tap + 1) + lane), opposite);
        }
        total = simd::pmadd(direct.re, same.re, simd::pmadd(direct.im, same.im, total));
        total = simd::pmadd(mirror.re, opposite.re, simd::pmadd(mirror.im, opposite.im, total));
      }
    }
    if constexpr (!isAdjoint) value = simd::predux(total);
  }
}

/** Reads y off the grid; or, as the adjoint, sets the grid from y. An empty `window` means one tap. */
template <bool isAdjoint>
void dctRows(IndicesIn rows, In factors, IndicesIn places, In turns, In window, Out grid, Out y) {
  require(rows.size() == 4 * y.size() && factors.size() == 5 * y.size(), "tables with a line for each row");
  require(window.size() == 0 || window.size() == kTaps * kTerms,
          "no window, or 16 terms for each of 16 taps");
  if (isAdjoint) grid.setZero();
  if (window.size() == 0) return visitRows<isAdjoint, 1>(rows, factors, places, turns, window, grid, y);
  visitRows<isAdjoint, kTaps>(rows, factors, places, turns, window, grid, y);
}

}  // namespace

extern constexpr Kernel kDctKernels[] = {
    kernel<dctFold>("dctFold"),
    kernel<dctUnfold>("dctUnfold"),
    kernel<laneFft<false>>("laneFft"),
    kernel<laneFft<true>>("laneFftAdjoint"),
    kernel<dctRows<false>>("dctReadRows"),
    kernel<dctRows<true>>("dctSpreadRows"),
    kernel<magnitudes::count>("countMagnitudes"),
    kernel<magnitudes::map>("mapMagnitudes"),
    kEndOfTable,
};

}  // namespace quasinorm::QUASINORM_VARIANT
