// The three steps of a partial DCT, each with its transpose: fold the signal onto a grid, transform the grid,
// and read the rows off it. src/linalg/dct-plan.ts derives them and builds the tables.
#include "kernels/dct_rows.h"
#include "kernels/kernel.h"
#include "kernels/lane_fft.h"
#include "kernels/magnitudes.h"

namespace quasinorm::QUASINORM_VARIANT {
namespace {

using namespace lanes;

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
