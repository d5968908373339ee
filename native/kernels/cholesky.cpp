// Symmetric positive definite matrices, held as the upper triangle of a row-major array. Read by columns
// that is a lower triangle, the layout in which Eigen factorises fastest.
#include <Eigen/Cholesky>

#include "kernels/kernel.h"

namespace quasinorm::QUASINORM_VARIANT {
namespace {

/** M ← M + weight·vvᵀ. */
void addOuterProduct(Out data, double weight, In v) {
  auto matrix = asMatrix(data, v.size(), v.size());
  for (Index i = 0; i < v.size(); ++i) {
    matrix.row(i).tail(v.size() - i) += weight * v[i] * v.tail(v.size() - i).transpose();
  }
}

/** Mᵢᵢ ← factor·Mᵢᵢ + shiftᵢ. */
void shiftDiagonal(Out data, double factor, In shift) {
  auto matrix = asMatrix(data, shift.size(), shift.size());
  for (Index i = 0; i < shift.size(); ++i) matrix(i, i) = factor * matrix(i, i) + shift[i];
}

/** Overwrites M with its factor. Returns the least pivot over the largest, or 0 if M is not definite. */
double choleskyFactor(Out data, Index n) {
  asMatrix(data, n, n);
  if (n == 0) return 1;
  Eigen::Map<Eigen::MatrixXd> lower(data.data(), n, n);
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factor(lower);
  if (factor.info() != Eigen::Success || !lower.diagonal().allFinite()) return 0;
  return lower.diagonal().minCoeff() / lower.diagonal().maxCoeff();
}

/** v ← M⁻¹v. */
void choleskySolve(In factor, Out v) {
  const auto upper = asMatrix(factor, v.size(), v.size());
  if (v.size() == 0) return;
  // A copy, so that the sums in the substitution do not depend on how v is aligned.
  Eigen::VectorXd solution = v;
  upper.transpose().triangularView<Eigen::Lower>().solveInPlace(solution);
  upper.triangularView<Eigen::Upper>().solveInPlace(solution);
  v = solution;
}

/** B ← L⁻¹B, for M = LLᵀ and an n × cols matrix B. */
void choleskyWhiten(In factor, Index n, Index cols, Out data) {
  const auto upper = asMatrix(factor, n, n);
  auto matrix = asMatrix(data, n, cols);
  if (matrix.size() > 0) upper.transpose().triangularView<Eigen::Lower>().solveInPlace(matrix);
}

}  // namespace

extern constexpr Kernel kCholeskyKernels[] = {
    kernel<addOuterProduct>("addOuterProduct"), kernel<shiftDiagonal>("shiftDiagonal"),
    kernel<choleskyFactor>("choleskyFactor"),   kernel<choleskySolve>("choleskySolve"),
    kernel<choleskyWhiten>("choleskyWhiten"),   kEndOfTable,
};

}  // namespace quasinorm::QUASINORM_VARIANT
