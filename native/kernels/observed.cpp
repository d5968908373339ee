// Sweeps over the observed entries of a matrix that is held as panels, U for its rows and V for its columns.
// Each sweep costs entries × width.
#include "kernels/compressed.h"
#include "kernels/panel.h"

namespace quasinorm::QUASINORM_VARIANT {
namespace {

/** Compressed rows, once for each band of columns, so that the rows of V that a band touches stay in cache.
 */
class Bands {
 public:
  Bands(IndicesIn starts, Index rows, Index entries)
      : pattern_(starts, starts.size() - 1, entries), rows_(rows) {
    require(rows > 0 && starts.size() > rows && (starts.size() - 1) % rows == 0,
            "row starts for whole bands");
  }

  /** Calls visit(row, begin, end) for each row of each band. */
  template <class Visit>
  void sweep(const Visit& visit) const {
    for (Index top = 0; top + 1 < pattern_.starts.size(); top += rows_) {
      for (Index i = 0; i < rows_; ++i) {
        const auto [begin, end] = pattern_.range(top + i);
        if (begin < end) visit(i, begin, end);
      }
    }
  }

 private:
  CompressedRows pattern_;
  Index rows_;
};

/** The entries of U·diag(scale)·Vᵀ. */
void observedSample(IndicesIn starts, IndicesIn indices, In uData, In scale, In vData, Out out) {
  const auto u = asPanel(uData, scale.size());
  const auto v = asPanel(vData, scale.size());
  const Bands bands(starts, u.rows, commonLength(indices, out));
  withWidth(u.width, [&](auto fixed) {
    constexpr int W = decltype(fixed)::value;
    Row<W> left(u.width);
    bands.sweep([&](Index i, Index e, Index end) {
      left = u.row<W>(i).cwiseProduct(scale);
      for (; e < end; ++e) out[e] = left.dot(v.row<W>(checked(indices[e], v.rows)));
    });
  });
}

/** out += S·V. */
void observedApply(IndicesIn starts, IndicesIn indices, In values, In vData, Index width, Out outData) {
  const auto v = asPanel(vData, width);
  const auto out = asPanel(outData, width);
  const Bands bands(starts, out.rows, commonLength(indices, values));
  withWidth(width, [&](auto fixed) {
    constexpr int W = decltype(fixed)::value;
    Row<W> sum(width);
    bands.sweep([&](Index i, Index e, Index end) {
      const auto term = [&](Index e) { return values[e] * v.row<W>(checked(indices[e], v.rows)); };
      sum = out.row<W>(i);
      for (; e + 3 < end; e += 4) sum += (term(e) + term(e + 1)) + (term(e + 2) + term(e + 3));
      for (; e < end; ++e) sum += term(e);
      out.row<W>(i) = sum;
    });
  });
}

/** out += SᵀU. */
void observedApplyTranspose(IndicesIn starts, IndicesIn indices, In values, In uData, Index width,
                            Out outData) {
  const auto u = asPanel(uData, width);
  const auto out = asPanel(outData, width);
  const Bands bands(starts, u.rows, commonLength(indices, values));
  withWidth(width, [&](auto fixed) {
    constexpr int W = decltype(fixed)::value;
    Row<W> left(width);
    bands.sweep([&](Index i, Index e, Index end) {
      left = u.row<W>(i);
      for (; e < end; ++e) out.row<W>(checked(indices[e], out.rows)) += values[e] * left;
    });
  });
}

/** For each component uₖvₖᵀ, its inner product with S and its squared norm on the observed entries. */
void observedComponents(IndicesIn starts, IndicesIn indices, In values, In uData, In vData, Out slopes,
                        Out curvatures) {
  const Index width = commonLength(slopes, curvatures);
  const auto u = asPanel(uData, width);
  const auto v = asPanel(vData, width);
  const Bands bands(starts, u.rows, commonLength(indices, values));
  slopes.setZero();
  curvatures.setZero();
  withWidth(width, [&](auto fixed) {
    constexpr int W = decltype(fixed)::value;
    Row<W> slope(width);
    Row<W> curvature(width);
    bands.sweep([&](Index i, Index e, Index end) {
      slope.setZero();
      curvature.setZero();
      for (; e < end; ++e) {
        const auto right = v.row<W>(checked(indices[e], v.rows));
        slope += values[e] * right;
        curvature += right.cwiseAbs2();
      }
      slopes += slope.cwiseProduct(u.row<W>(i));
      curvatures += curvature.cwiseProduct(u.row<W>(i).cwiseAbs2());
    });
  });
}

/** out = (JᵀJ + diag(ridge))·d, where d stacks the panels A and B, and J·d samples AVᵀ + UBᵀ. */
void observedNormal(IndicesIn starts, IndicesIn indices, In uData, In vData, In ridge, In dData,
                    Out outData) {
  const Index width = ridge.size();
  const auto u = asPanel(uData, width);
  const auto v = asPanel(vData, width);
  const auto d = asPanel(dData, width);
  const auto out = asPanel(outData, width);
  require(d.rows == u.rows + v.rows && out.rows == d.rows, "one row for each row and column");
  const Bands bands(starts, u.rows, indices.size());
  withWidth(width, [&](auto fixed) {
    constexpr int W = decltype(fixed)::value;
    const Row<W> damping = ridge;
    Row<W> left(width);
    Row<W> move(width);
    Row<W> sum(width);
    for (Index j = 0; j < d.rows; ++j) out.row<W>(j) = d.row<W>(j).cwiseProduct(damping);
    bands.sweep([&](Index i, Index e, Index end) {
      left = u.row<W>(i);
      move = d.row<W>(i);
      sum = out.row<W>(i);
      for (; e < end; ++e) {
        const Index j = checked(indices[e], v.rows);
        const double entry = (move.cwiseProduct(v.row<W>(j)) + left.cwiseProduct(d.row<W>(u.rows + j))).sum();
        sum += entry * v.row<W>(j);
        out.row<W>(u.rows + j) += entry * left;
      }
      out.row<W>(i) = sum;
    });
  });
}

/**
 * ADMM's update on the observed entries, from the samples x: y = b + θ(x + u − b) and u ← factor·(x + u − y),
 * where θ projects onto the ball. Writes y − u − x.
 */
void observedDual(In x, In b, double radius, double factor, Out dual, Out out) {
  commonLength(x, b, dual, out);
  const double share = radius > 0 ? std::min(1.0, radius / (x + dual - b).norm()) : 0;
  for (Index e = 0; e < x.size(); ++e) {
    const double excess = x[e] + dual[e] - b[e];
    dual[e] = factor * (1 - share) * excess;
    out[e] = b[e] - x[e] + share * excess - dual[e];
  }
}

}  // namespace

extern constexpr Kernel kObservedKernels[] = {
    kernel<observedSample>("observedSample"),
    kernel<observedApply>("observedApply"),
    kernel<observedApplyTranspose>("observedApplyTranspose"),
    kernel<observedComponents>("observedComponents"),
    kernel<observedNormal>("observedNormal"),
    kernel<observedDual>("observedDual"),
    kEndOfTable,
};

}  // namespace quasinorm::QUASINORM_VARIANT
