// Parsing these takes most of a file's compile time, so the sanitizer build does it once.
#include <napi.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <functional>
#include <memory>
#include <numeric>
#include <vector>

#include "kernels/core/targets.h"
// The order matters.
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
