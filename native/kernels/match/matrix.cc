#include "kernels/match/matrix.h"

#include <algorithm>
#include <cmath>

namespace graticule::match {
namespace {

double Determinant(const Matrix3& m) {
  return m[0][0] * (m[1][1] * m[2][2] - m[1][2] * m[2][1]) -
         m[0][1] * (m[1][0] * m[2][2] - m[1][2] * m[2][0]) +
         m[0][2] * (m[1][0] * m[2][1] - m[1][1] * m[2][0]);
}

Vector3 Combine(double s, const Vector3& a, double t, const Vector3& b) {
  return {s * a[0] + t * b[0], s * a[1] + t * b[1], s * a[2] + t * b[2]};
}

}  // namespace

double Form(const Matrix3& m, const Vector3& a, const Vector3& b) {
  double sum = 0;
  for (int k = 0; k < 3; ++k) sum += a[k] * Dot(m[k], b) + b[k] * Dot(m[k], a);
  return sum / 2;
}

Vector3 Solve(const Matrix3& matrix, const Vector3& values) {
  const double scale = 1 / Determinant(matrix);
  Vector3 solution;
  for (int column = 0; column < 3; ++column) {
    Matrix3 replaced = matrix;
    for (int row = 0; row < 3; ++row) replaced[row][column] = values[row];
    solution[column] = Determinant(replaced) * scale;
  }
  return solution;
}

// Gram and Schmidt under the first form, then Jacobi's rotations under the second.
Matrix3 CommonAxes(const Matrix3& unit, const Matrix3& other) {
  Matrix3 axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  for (int i = 0; i < 3; ++i) {
    for (int k = 0; k < i; ++k)
      axes[i] = Combine(1, axes[i], -Form(unit, axes[i], axes[k]), axes[k]);
    axes[i] = Combine(1 / std::sqrt(std::max(Form(unit, axes[i], axes[i]), 1e-9)), axes[i], 0, {});
  }
  for (int round = 0; round < 15; ++round) {
    const Vector3 a = axes[round % 3], b = axes[(round + 1) % 3];
    const double angle =
        std::atan(2 * Form(other, a, b) / (Form(other, a, a) - Form(other, b, b) + 1e-30)) / 2;
    axes[round % 3] = Combine(std::cos(angle), a, std::sin(angle), b);
    axes[(round + 1) % 3] = Combine(-std::sin(angle), a, std::cos(angle), b);
  }
  return axes;
}

}  // namespace graticule::match
