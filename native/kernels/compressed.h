#pragma once

#include "kernels/kernel.h"

namespace quasinorm::QUASINORM_VARIANT {

/** Compressed sparse rows: row i holds the entries from starts[i] up to starts[i + 1]. */
struct CompressedRows {
  IndicesIn starts;
  Index entries;

  CompressedRows(IndicesIn rowStarts, Index rows, Index entryCount) : starts(rowStarts), entries(entryCount) {
    require(starts.size() == rows + 1, "one more row start than rows");
  }

  [[nodiscard]] std::pair<Index, Index> range(Index row) const {
    const Index begin = starts[row];
    const Index end = starts[row + 1];
    require(begin >= 0 && begin <= end && end <= entries, "row starts that rise within the entries");
    return {begin, end};
  }
};

}  // namespace quasinorm::QUASINORM_VARIANT
