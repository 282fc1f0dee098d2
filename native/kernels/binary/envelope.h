// The lower envelope of parabolas, which turns distances along columns into Euclidean ones.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace graticule::binary {

// Finds the nearest of some sites for each pixel of a stretch of one row, in linear time.
class Envelope {
 public:
  struct Site {
    int64_t x;
    int64_t square;  // of its distance from the row
    uint32_t label;  // the lower wins a tie
    int64_t from = 0;
  };

  void Clear() { sites_.clear(); }

  // Sites come from left to right.
  void Add(Site site) {
    for (; !sites_.empty(); sites_.pop_back()) {
      const Site& last = sites_.back();
      const int64_t gap = site.x - last.x;
      // Twice the gap times the column at which both are equally far.
      const int64_t even = gap * (site.x + last.x) + site.square - last.square;
      const int64_t last_wins = even - (site.label < last.label);
      if (last_wins < 2 * gap * last.from) continue;
      // Within an image, the quotient is far too small for rounding to reach the next integer.
      site.from = std::min(static_cast<double>(last_wins) / (2 * gap), 1e9) + 1;
      break;
    }
    sites_.push_back(site);
  }

  // Calls visit(site, from, to) for the parts of [begin, end), each with its nearest site.
  template <class Visit>
  void ForEachPart(int64_t begin, int64_t end, const Visit& visit) const {
    for (size_t i = 0; i < sites_.size(); ++i) {
      const int64_t to = i + 1 < sites_.size() ? std::min(sites_[i + 1].from, end) : end;
      const int64_t from = std::max(sites_[i].from, begin);
      if (from < to) visit(sites_[i], from, to);
    }
  }

 private:
  std::vector<Site> sites_;
};

}  // namespace graticule::binary
