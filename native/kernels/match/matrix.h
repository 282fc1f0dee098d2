// Linear algebra in three dimensions: x, y and angle.
#pragma once

#include <array>

namespace graticule::match {

using Vector3 = std::array<double, 3>;
using Matrix3 = std::array<Vector3, 3>;

inline double Dot(const Vector3& a, const Vector3& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

// a' m b, for the symmetric part of m.
double Form(const Matrix3& m, const Vector3& a, const Vector3& b);

// The solution of matrix * x = values.
Vector3 Solve(const Matrix3& matrix, const Vector3& values);

// Three directions that are at right angles under both forms, and of length 1 under the first.
Matrix3 CommonAxes(const Matrix3& unit, const Matrix3& other);

}  // namespace graticule::match
