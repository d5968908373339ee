// Coordinate descent on ½·Σ hᵢ(zᵢ − aᵢ·x − c)² + Σ κⱼLⱼ|xⱼ|ᵖ, over a working set of columns.
//
// A design is (starts, indices, values): compressed columns or, with no starts, dense ones end to end. An
// empty h is all ones. The state is s = h∘(z − Ax). The intercept c is kept at its optimum without touching
// s, by centring each column on its weighted mean, so a sparse design stays sparse.
#include "kernels/compressed.h"

namespace quasinorm::QUASINORM_VARIANT {
namespace {

class DenseColumns {
 public:
  DenseColumns(In values, Index rows) : values_(values), rows_(rows) {}

  [[nodiscard]] In column(std::int32_t j) const {
    return {values_.data() + checked(j, values_.size() / rows_) * rows_, rows_};
  }
  [[nodiscard]] double dot(std::int32_t j, In s) const { return column(j).dot(s); }

  void add(std::int32_t j, double factor, In h, Out s) const {
    if (h.size() == 0) {
      s += factor * column(j);
    } else {
      s += factor * column(j).cwiseProduct(h);
    }
  }

  /** Σ hᵢ(aᵢ − mean)². */
  [[nodiscard]] double spread(std::int32_t j, double mean, In h, double /*total*/) const {
    return (column(j).array() - mean).square().matrix().dot(h);
  }

 private:
  In values_;
  Index rows_;
};

class SparseColumns {
 public:
  SparseColumns(IndicesIn starts, IndicesIn indices, In values)
      : pattern_(starts, starts.size() - 1, commonLength(indices, values)),
        indices_(indices),
        values_(values) {}

  [[nodiscard]] double dot(std::int32_t j, In s) const {
    double sum = 0;
    each(j, s.size(), [&](Index i, double entry) { sum += entry * s[i]; });
    return sum;
  }

  void add(std::int32_t j, double factor, In h, Out s) const {
    each(j, s.size(), [&](Index i, double entry) { s[i] += factor * entry * (h.size() == 0 ? 1 : h[i]); });
  }

  [[nodiscard]] double spread(std::int32_t j, double mean, In h, double total) const {
    double sum = 0;
    double covered = 0;
    each(j, h.size(), [&](Index i, double entry) {
      sum += h[i] * (entry - mean) * (entry - mean);
      covered += h[i];
    });
    return sum + (total - covered > 1e-13 * total ? (total - covered) * mean * mean : 0);
  }

 private:
  template <class Visit>
  void each(std::int32_t j, Index rows, const Visit& visit) const {
    for (auto [e, end] = pattern_.range(checked(j, pattern_.starts.size() - 1)); e < end; ++e)
      visit(checked(indices_[e], rows), values_[e]);
  }

  CompressedRows pattern_;
  IndicesIn indices_;
  In values_;
};

template <class Work>
void withColumns(IndicesIn starts, IndicesIn indices, In values, Index rows, const Work& work) {
  require(rows > 0, "at least one row");
  if (starts.size() == 0) return work(DenseColumns(values, rows));
  work(SparseColumns(starts, indices, values));
}

/** The prox of κ|x|ᵖ at v, whose dead zone is τ. Newton starts from `last`, which is usually one step away.
 */
double proxNear(double v, double kappa, double tau, double p, double last) {
  const double size = std::abs(v);
  if (!(size > tau)) return 0;
  if (p == 1 || tau == 0) return std::copysign(size - tau, v);
  const bool isUsable =
      last * v > 0 && std::abs(last) < size && std::abs(last) * (2 - p) >= 2 * (1 - p) * tau;
  double x = isUsable ? std::abs(last) : size;
  for (int round = 0; round < 50; ++round) {
    const double pull = kappa * p * (p == 0.5 ? 1 / std::sqrt(x) : std::pow(x, p - 1));
    const double step = (x - size + pull) / (1 + (p - 1) * pull / x);
    x -= step;
    if (!(std::abs(step) > 1e-3 * x)) break;
  }
  return std::copysign(x, v);
}

/** One pass over the set. `total` is Σh, and the means are 0 if there is no intercept. Returns Σ Lⱼ·moveⱼ².
 */
double coordinateSweep(IndicesIn starts, IndicesIn indices, In values, IndicesIn set, In h, double total,
                       In means, In curvatures, In kappas, In deadZones, double p, Out x, Out s) {
  const Index count = commonLength(set, means, curvatures, kappas, deadZones, x);
  if (h.size() > 0) commonLength(h, s);
  const In state(s.data(), s.size());
  double sum = means.isZero(0) ? 0 : state.dot(Eigen::VectorXd::Ones(s.size()));
  double moved = 0;
  withColumns(starts, indices, values, s.size(), [&](const auto& columns) {
    for (Index k = 0; k < count; ++k) {
      const double slope = columns.dot(set[k], state) - means[k] * sum;
      const double next =
          curvatures[k] > 0 ? proxNear(x[k] + slope / curvatures[k], kappas[k], deadZones[k], p, x[k]) : x[k];
      const double move = next - x[k];
      if (move == 0) continue;
      x[k] = next;
      columns.add(set[k], -move, h, s);
      sum -= move * means[k] * total;
      moved += curvatures[k] * move * move;
    }
  });
  return moved;
}

/** out += A·x on the set. */
void coordinateApply(IndicesIn starts, IndicesIn indices, In values, IndicesIn set, In x, Out out) {
  withColumns(starts, indices, values, out.size(), [&](const auto& columns) {
    for (Index k = 0, count = commonLength(set, x); k < count; ++k) {
      if (x[k] != 0) columns.add(set[k], x[k], In(nullptr, 0), out);
    }
  });
}

/** Each column's mean under the weights h, if `isCentred`, and its weighted squared norm about that. */
void coordinateMoments(IndicesIn starts, IndicesIn indices, In values, IndicesIn set, In h, Index isCentred,
                       Out means, Out curvatures) {
  const double total = h.dot(Eigen::VectorXd::Ones(h.size()));
  withColumns(starts, indices, values, h.size(), [&](const auto& columns) {
    for (Index k = 0, count = commonLength(set, means, curvatures); k < count; ++k) {
      means[k] = isCentred != 0 ? columns.dot(set[k], h) / total : 0;
      curvatures[k] = columns.spread(set[k], means[k], h, total);
    }
  });
}

/** Lists the j with |slopeⱼ| > level·zoneⱼ, and their ratios |slopeⱼ|/zoneⱼ. Returns how many there are. */
Index coordinateScreen(In slopes, In zones, double level, IndicesOut chosen, Out ratios) {
  Index count = 0;
  for (Index j = 0, n = commonLength(slopes, zones, chosen, ratios); j < n; ++j) {
    if (!(std::abs(slopes[j]) > level * zones[j])) continue;
    chosen[count] = static_cast<std::int32_t>(j);
    ratios[count++] = std::min(std::abs(slopes[j]) / zones[j], 1e300);
  }
  return count;
}

/**
 * Scales each column to unit norm, about its mean if `isCentred`; a dense one is also moved to that mean.
 * Writes the means, those norms, and the standard deviations. A column that is constant, if centred, becomes
 * zero.
 */
void coordinateNormalise(IndicesIn starts, Out values, Index rows, Index isCentred, Out means, Out norms,
                         Out deviations) {
  const Index cols = commonLength(means, norms, deviations);
  const bool isDense = starts.size() == 0;
  require(rows > 0 && (!isDense || rows * cols <= values.size()), "an array that holds the columns");
  const auto height = static_cast<double>(rows);
  for (Index j = 0; j < cols; ++j) {
    const auto [begin, end] =
        isDense ? std::pair(j * rows, (j + 1) * rows) : CompressedRows(starts, cols, values.size()).range(j);
    Out column(values.data() + begin, end - begin);
    const double norm = safeNorm(column);
    means[j] = column.dot(Eigen::VectorXd::Constant(column.size(), 1 / height));
    const double ofZeros = std::sqrt(std::max(0.0, height - static_cast<double>(column.size()))) * means[j];
    const double around = std::hypot(safeNorm((column.array() - means[j]).matrix()), ofZeros);
    const double spread = around > 1e-13 * norm ? around : 0;
    deviations[j] = spread / std::sqrt(height);
    norms[j] = isCentred != 0 ? spread : norm;
    if (!(norms[j] > 1e-300)) norms[j] = 0;
    column =
        (column.array() - (isDense && isCentred != 0 ? means[j] : 0)) * (norms[j] > 0 ? 1 / norms[j] : 0);
  }
}

}  // namespace

extern constexpr Kernel kCoordinateKernels[] = {
    kernel<coordinateSweep>("coordinateSweep"),         kernel<coordinateApply>("coordinateApply"),
    kernel<coordinateMoments>("coordinateMoments"),     kernel<coordinateScreen>("coordinateScreen"),
    kernel<coordinateNormalise>("coordinateNormalise"), kEndOfTable,
};

}  // namespace quasinorm::QUASINORM_VARIANT
