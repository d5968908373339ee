// Row-major dense matrices. A matrix is the start of its array; the vectors beside it give its shape.
#include "kernels/kernel.h"

namespace quasinorm::QUASINORM_VARIANT {
namespace {

void denseApply(In data, In x, Out out) { out.noalias() = asMatrix(data, out.size(), x.size()) * x; }

void denseApplyTranspose(In data, In y, Out out) {
  out.noalias() = asMatrix(data, y.size(), out.size()).transpose() * y;
}

/** out = op(A)·op(B), rows × cols, where op transposes if its flag is set. */
void denseProduct(In a, Index transposeA, In b, Index transposeB, Index rows, Index inner, Index cols,
                  Out out) {
  auto product = asMatrix(out, rows, cols);
  const auto timesB = [&](const auto& left) {
    if (transposeB != 0) {
      product.noalias() = left * asMatrix(b, cols, inner).transpose();
    } else {
      product.noalias() = left * asMatrix(b, inner, cols);
    }
  };
  if (transposeA != 0) {
    timesB(asMatrix(a, inner, rows).transpose());
  } else {
    timesB(asMatrix(a, rows, inner));
  }
}

void denseTranspose(In data, Index rows, Index cols, Out out) {
  const auto matrix = asMatrix(data, rows, cols);
  auto transposed = asMatrix(out, cols, rows);
  constexpr Index kTile = 16;
  for (Index top = 0; top < rows; top += kTile) {
    for (Index j = 0; j < cols; ++j) {
      for (Index i = top; i < std::min(rows, top + kTile); ++i) transposed(j, i) = matrix(i, j);
    }
  }
}

void denseColumn(In data, Index cols, Index column, Out out) {
  require(column < cols, "a column of the matrix");
  out = asMatrix(data, out.size(), cols).col(column);
}

void denseSelectColumns(In data, Index rows, Index cols, IndicesIn columns, Out out) {
  const auto matrix = asMatrix(data, rows, cols);
  auto selected = asMatrix(out, rows, columns.size());
  for (Index i = 0; i < rows; ++i) {
    for (Index k = 0; k < columns.size(); ++k) selected(i, k) = matrix(i, checked(columns[k], cols));
  }
}

/** Copies A into a matrix of `outCols` columns: cut short, or padded with zeros. */
void denseCopyColumns(In data, Index rows, Index cols, Index outCols, Out out) {
  const auto matrix = asMatrix(data, rows, cols);
  auto copy = asMatrix(out, rows, outCols);
  for (Index i = 0; i < rows && outCols > 0; ++i) {
    for (Index j = 0; j < outCols; ++j) copy(i, j) = j < cols ? matrix(i, j) : 0;
  }
}

void denseRowNorms(In data, Index cols, Out out) {
  const auto matrix = asMatrix(data, out.size(), cols);
  for (Index i = 0; i < out.size(); ++i) out[i] = safeNorm(matrix.row(i));
}

/** The column norms of diag(rowScale)·A. */
void denseColumnNorms(In data, In rowScale, Out out) {
  const auto matrix = asMatrix(data, rowScale.size(), out.size());
  out.setZero();
  for (Index i = 0; i < matrix.rows(); ++i) out += (rowScale[i] * matrix.row(i).transpose()).cwiseAbs2();
  // Summing by rows streams the matrix. The rare column whose squares left the range of doubles is redone.
  for (Index j = 0; j < out.size(); ++j) {
    const bool inRange = out[j] > 1e-280 && out[j] < 1e280;
    out[j] = inRange ? std::sqrt(out[j]) : safeNorm(matrix.col(j).cwiseProduct(rowScale));
  }
}

/** A ← diag(rowScale)·A·diag(colScale). */
void denseScale(Out data, In rowScale, In colScale) {
  auto matrix = asMatrix(data, rowScale.size(), colScale.size());
  for (Index i = 0; i < matrix.rows(); ++i) {
    matrix.row(i) = (rowScale[i] * matrix.row(i)).cwiseProduct(colScale.transpose());
  }
}

/** The upper triangle of BᵀB for B = diag(rowScale)·A, built from panels of B that stay in cache. */
void denseGram(In data, In rowScale, Index cols, Out out) {
  const auto matrix = asMatrix(data, rowScale.size(), cols);
  auto gram = asMatrix(out, cols, cols);
  gram.setZero();
  if (cols == 0) return;
  constexpr Index kPanel = 192;
  RowMajor<double> panel;
  for (Index top = 0; top < matrix.rows(); top += kPanel) {
    const Index height = std::min(kPanel, matrix.rows() - top);
    panel = rowScale.segment(top, height).asDiagonal() * matrix.middleRows(top, height);
    gram.selfadjointView<Eigen::Upper>().rankUpdate(panel.transpose());
  }
}

/** The upper triangle of AAᵀ. */
void denseRowGram(In data, Index rows, Index cols, Out out) {
  const auto matrix = asMatrix(data, rows, cols);
  auto gram = asMatrix(out, rows, rows);
  gram.setZero();
  if (matrix.size() > 0) gram.selfadjointView<Eigen::Upper>().rankUpdate(matrix);
}

}  // namespace

extern constexpr Kernel kDenseKernels[] = {
    kernel<denseApply>("denseApply"),
    kernel<denseApplyTranspose>("denseApplyTranspose"),
    kernel<denseProduct>("denseProduct"),
    kernel<denseTranspose>("denseTranspose"),
    kernel<denseColumn>("denseColumn"),
    kernel<denseSelectColumns>("denseSelectColumns"),
    kernel<denseRowNorms>("denseRowNorms"),
    kernel<denseColumnNorms>("denseColumnNorms"),
    kernel<denseScale>("denseScale"),
    kernel<denseGram>("denseGram"),
    kernel<denseRowGram>("denseRowGram"),
    kernel<denseCopyColumns>("denseCopyColumns"),
    kEndOfTable,
};

}  // namespace quasinorm::QUASINORM_VARIANT
