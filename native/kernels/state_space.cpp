// Linear systems with one input and one output: convolutions, Hankel matrices and state-space recursions.
#include <complex>

#include "kernels/kernel.h"

namespace quasinorm::QUASINORM_VARIANT {
namespace {

/** outₜ = Σⱼ tapsⱼ·signalₜ₊ₙ₋₁₋ⱼ: the outputs for which all n inputs are known. */
void convolve(In signal, In taps, Out out) {
  const Index n = taps.size();
  require(signal.size() == out.size() + n - 1, "a signal that covers every tap of every output");
  constexpr Index kBlock = 1024;
  out.setZero();
  for (Index top = 0; top < out.size(); top += kBlock) {
    const Index height = std::min(kBlock, out.size() - top);
    for (Index j = 0; j < n; ++j)
      out.segment(top, height) += taps[j] * signal.segment(top + n - 1 - j, height);
  }
}

/** outᵢⱼ = offsetᵢⱼ + tapsᵢ₊ⱼ. */
void hankelAdd(In taps, Index rows, In offset, Out out) {
  require(rows <= taps.size(), "no more rows than taps");
  const Index cols = taps.size() - rows + 1;
  const auto base = asMatrix(offset, rows, cols);
  auto sum = asMatrix(out, rows, cols);
  for (Index i = 0; i < rows; ++i) sum.row(i) = base.row(i) + taps.segment(i, cols).transpose();
}

/** The sum of each antidiagonal. */
void hankelSums(In data, Index rows, Out out) {
  require(rows <= out.size(), "no more rows than sums");
  const auto matrix = asMatrix(data, rows, out.size() - rows + 1);
  out.setZero();
  for (Index i = 0; i < rows; ++i) out.segment(i, matrix.cols()) += matrix.row(i).transpose();
}

/**
 * The matrix of the quadratic form δ ↦ Σₐ ratiosₐ·‖uₐᵀH‖² + Σ_{a≤b} couplingsₐᵦ·(uₐᵀHwᵦ + uᵦᵀHwₐ)², where H
 * is the Hankel matrix of δ, and uₐ and wₐ are the rows of `left` and `right`. a runs over `ratios` only.
 */
void hankelCurvature(In left, In right, Index rows, Index cols, In ratios, In couplings, Out out) {
  require(rows > 0 && cols > 0 && ratios.size() <= rows, "a matrix, and at most one ratio for each row");
  const auto u = asMatrix(left, rows, rows);
  const auto w = asMatrix(right, rows, cols);
  const auto weights = asMatrix(couplings, ratios.size(), rows);
  const Index size = rows + cols - 1;
  auto form = asMatrix(out, size, size);
  form.setZero();
  Eigen::MatrixXd projector = Eigen::MatrixXd::Zero(rows, rows);
  Eigen::MatrixXd shifts = Eigen::MatrixXd::Zero(size, rows + cols);
  Eigen::MatrixXd partners(rows + cols, rows);
  Eigen::MatrixXd convolutions(size, rows);
  for (Index a = 0; a < ratios.size(); ++a) {
    const Index count = rows - a;
    for (Index i = 0; i < rows; ++i) {
      projector.col(i) += ratios[a] * u(a, i) * u.row(a).transpose();
      shifts.col(i).segment(i, cols) = w.row(a).transpose();
    }
    for (Index j = 0; j < cols; ++j) shifts.col(rows + j).segment(j, rows) = u.row(a).transpose();
    for (Index b = a; b < rows; ++b) {
      const double root = std::sqrt(std::max(0.0, weights(a, b)));
      partners.col(b).head(rows) = root * u.row(b).transpose();
      partners.col(b).tail(cols) = root * w.row(b).transpose();
    }
    convolutions.leftCols(count).noalias() = shifts * partners.rightCols(count);
    form.noalias() += convolutions.leftCols(count) * convolutions.leftCols(count).transpose();
  }
  for (Index j = 0; j < cols; ++j) form.block(j, j, rows, rows) += projector.transpose();
}

/**
 * Adds observations to the n × n triangle R of a QR factorisation, by Householder reflections. Each of the
 * n rows of `columns` holds `height` new entries of one column, and is overwritten.
 */
void foldIntoTriangle(Out triangle, Index n, Out columns, Index height) {
  auto r = asMatrix(triangle, n, n);
  auto block = asMatrix(columns, n, height);
  for (Index i = 0; i < n; ++i) {
    const double below = block.row(i).squaredNorm();
    if (below < 1e-290) continue;
    const double pivot = -std::copysign(std::sqrt(r(i, i) * r(i, i) + below), r(i, i));
    const double head = r(i, i) - pivot;
    const double scale = 1 / (pivot * head);
    for (Index j = i + 1; j < n; ++j) {
      const double share = scale * (head * r(i, j) + block.row(i).dot(block.row(j)));
      r(i, j) += share * head;
      block.row(j) += share * block.row(i);
    }
    r(i, i) = pivot;
  }
}

/** outₜ = c·xₜ with xₜ₊₁ = Axₜ + b·inputₜ. `state` goes from the first x to the one after the last. */
void stateResponse(In a, In b, In c, In input, Out state, Out out) {
  const Index n = commonLength(b, c, state);
  const auto matrix = asMatrix(a, n, n);
  Eigen::VectorXd current = state;
  Eigen::VectorXd next(n);
  for (Index t = 0; t < commonLength(input, out); ++t) {
    double output = 0;
    for (Index i = 0; i < n; ++i) {
      double sum = b[i] * input[t];
      for (Index j = 0; j < n; ++j) sum += matrix(i, j) * current[j];
      next[i] = sum;
      output += c[i] * current[i];
    }
    out[t] = output;
    current.swap(next);
  }
  state = current;
}

/**
 * Runs zₜ₊₁ = Aᵀzₜ + c·signalₜ three times at once: on `first`, on `second` and on no signal. `states` is
 * n × 3 and is carried on; row 3i + k of `out` is the history of entry i in run k.
 */
void adjointStates(In a, In c, In first, In second, Out states, Out out) {
  const Index n = c.size();
  const Index height = commonLength(first, second);
  const auto matrix = asMatrix(a, n, n);
  auto carried = asMatrix(states, n, 3);
  auto history = asMatrix(out, 3 * n, height);
  using Lanes = Eigen::Matrix<double, 4, Eigen::Dynamic>;
  Lanes current = Lanes::Zero(4, n);
  Lanes next(4, n);
  // A run that has died away is cut off, since arithmetic on subnormal numbers is very slow.
  for (Index i = 0; i < n; ++i) {
    for (Index k = 0; k < 3; ++k) current(k, i) = std::abs(carried(i, k)) < 1e-60 ? 0 : carried(i, k);
  }
  for (Index t = 0; t < height; ++t) {
    const Eigen::Vector4d drive(first[t], second[t], 0, 0);
    for (Index i = 0; i < n; ++i) {
      Eigen::Vector4d sum = c[i] * drive;
      for (Index j = 0; j < n; ++j) sum += matrix(j, i) * current.col(j);
      next.col(i) = sum;
      for (Index k = 0; k < 3; ++k) history(3 * i + k, t) = current(k, i);
    }
    current.swap(next);
  }
  carried = current.topRows(3).transpose();
}

using Complex = std::complex<double>;

/** The similarity, by a rotation of rows and columns i and i + 1, that takes (x, y) to (length, 0). */
void rotate(Eigen::MatrixXcd& m, Index i, Complex x, Complex y) {
  if (y == 0.0) return;
  const double length = std::hypot(std::abs(x), std::abs(y));
  const Complex cosine = x / length;
  const Complex sine = y / length;
  for (Index k = 0; k < m.rows(); ++k) {
    const Complex upper = m(i, k);
    m(i, k) = std::conj(cosine) * upper + std::conj(sine) * m(i + 1, k);
    m(i + 1, k) = cosine * m(i + 1, k) - sine * upper;
  }
  for (Index k = 0; k < m.rows(); ++k) {
    const Complex before = m(k, i);
    m(k, i) = cosine * before + sine * m(k, i + 1);
    m(k, i + 1) = std::conj(cosine) * m(k, i + 1) - std::conj(sine) * before;
  }
}

/** Clears entry (i + 1, j) with the one above it. */
void eliminate(Eigen::MatrixXcd& m, Index i, Index j) {
  rotate(m, i, m(i, j), m(i + 1, j));
  m(i + 1, j) = 0;
}

/** The eigenvalue of the 2 × 2 block ending at `last` that is nearer its final entry. */
Complex wilkinsonShift(const Eigen::MatrixXcd& m, Index last) {
  const Complex half = 0.5 * (m(last - 1, last - 1) - m(last, last));
  const Complex root = std::sqrt(half * half + m(last - 1, last) * m(last, last - 1));
  return m(last, last) + (std::abs(half + root) < std::abs(half - root) ? half + root : half - root);
}

/** The eigenvalues of a real matrix, by the shifted QR iteration. Returns false if that fails. */
bool eigenvalues(In data, Out real, Out imag) {
  const Index n = commonLength(real, imag);
  const auto matrix = asMatrix(data, n, n);
  const double size = std::max(safeNorm(data.head(n * n)), 1e-300);
  Eigen::MatrixXcd m = (matrix / size).cast<Complex>();
  for (Index j = 0; j + 2 < n; ++j) {
    for (Index i = n - 2; i > j; --i) eliminate(m, i, j);
  }
  for (Index last = n - 1, sweeps = 0; last >= 0;) {
    // Repeated eigenvalues converge slowly, and are blurred by rounding in any case.
    const double negligible = 2e-16 * std::pow(2.0, static_cast<double>(sweeps) / 20);
    Index first = last;
    while (first > 0 && !(std::abs(m(first, first - 1)) <= negligible)) --first;
    if (first > 0) m(first, first - 1) = 0;
    if (first == last) {
      real[last] = size * m(last, last).real();
      imag[last] = size * m(last, last).imag();
      --last;
      sweeps = 0;
      continue;
    }
    if (++sweeps > 500) return false;
    // An occasional odd shift breaks the cycles of matrices such as permutations.
    const Complex nudge = sweeps % 10 == 0 ? Complex(0.6, 0.4) * m(last, last - 1) : 0.0;
    rotate(m, first, m(first, first) - wilkinsonShift(m, last) - nudge, m(first + 1, first));
    for (Index i = first + 1; i < last; ++i) eliminate(m, i, i - 1);
  }
  return true;
}

}  // namespace

extern constexpr Kernel kStateSpaceKernels[] = {
    kernel<convolve>("convolve"),
    kernel<hankelAdd>("hankelAdd"),
    kernel<hankelSums>("hankelSums"),
    kernel<hankelCurvature>("hankelCurvature"),
    kernel<foldIntoTriangle>("foldIntoTriangle"),
    kernel<stateResponse>("stateResponse"),
    kernel<adjointStates>("adjointStates"),
    kernel<eigenvalues>("eigenvalues"),
    kEndOfTable,
};

}  // namespace quasinorm::QUASINORM_VARIANT
