#include "binding/core/call.h"
#include "kernels/measure/regions.h"
#include "kernels/measure/statistics.h"

namespace graticule::binding {
namespace {

// The first two arguments: a one-channel image, and its runs unless all of it is meant.
Selection SelectionOf(const Call& call) {
  const ImageView image = call[0].Image();
  RequireFormat(image, 1, image.depth);
  if (!call[1].IsGiven()) return {image, std::nullopt};
  return {image, call[1].Runs(image.width, image.height)};
}

Selection RunsOf(const Call& call) {
  Require(call[1].IsGiven(), "runs are needed");
  return SelectionOf(call);
}

}  // namespace

GRATICULE_FUNCTION(summarizeSamples) {
  const auto [count, mean, scatter, min, max] =
      SummarizeSamples(SelectionOf(call), call[2].AnyNumber(), call[3].AnyNumber());
  return call.Array(std::vector{count, mean, scatter, min, max});
}

GRATICULE_FUNCTION(countValues) {
  const Selection selection = SelectionOf(call);
  const auto counts = call[2].Array<uint32_t>();
  const size_t bytes = SampleBytes(selection.image.depth);
  Require(bytes <= 2 && counts.size == size_t{1} << 8 * bytes, "each value needs a count");
  (bytes == 1 ? CountByteValues : CountWordValues)(selection, counts.data);
  return call.Nothing();
}

GRATICULE_FUNCTION(countInBins) {
  const Selection selection = SelectionOf(call);
  const auto counts = call[2].Array<uint32_t>();
  Require(counts.size >= 1 && counts.size <= 1 << 24, "there are 1 to 2^24 bins");
  const Binning binning{call[3].Number(-1e100, 1e100), call[4].Number(-1e100, 1e100),
                        call[5].Number(1e-100, 1e101)};
  CountInBins(selection, binning, counts);
  return call.Nothing();
}

GRATICULE_FUNCTION(findLabelRuns) {
  const ImageView labels = call[0].Image();
  RequireFormat(labels, 1, labels.depth);
  const auto place = [&](const char* key) { return call[1][key].Integer(-(1 << 30), 1 << 30); };
  const LabelRuns found =
      FindLabelRuns(labels, place("x"), place("y"), place("width"), place("height"));
  auto object = Napi::Object::New(call.env());
  object.Set("runs", call.Array(found.runs));
  object.Set("labels", call.Array(found.labels));
  object.Set("owners", call.Array(found.owners));
  return object;
}

GRATICULE_FUNCTION(summarizeOwners) {
  const auto [image, runs] = RunsOf(call);
  const auto owners = call[2].Array<const uint32_t>();
  const uint32_t count = call[3].Integer(0, runs->size);
  const auto is_known = [&](uint32_t owner) { return owner < count; };
  Require(owners.size == runs->size && std::all_of(owners.begin(), owners.end(), is_known),
          "each run needs an owner");
  const auto summaries = SummarizeOwners(image, *runs, owners.data, count);
  static_assert(sizeof(SampleSummary) == 5 * sizeof(double));
  return call.Array(reinterpret_cast<const double*>(summaries.data()), 5 * summaries.size());
}

GRATICULE_FUNCTION(sumMoments) {
  const auto [image, runs] = RunsOf(call);
  const auto [mass, x, y] = SumMoments(image, *runs);
  return call.Array(std::vector{mass, x, y});
}

GRATICULE_FUNCTION(projectRuns) {
  const auto [image, runs] = RunsOf(call);
  if (runs->size == 0) return call.Array(std::vector<double>());
  int32_t left = INT32_MAX, right = 0;
  for (const Run& run : *runs) left = std::min(left, run.begin), right = std::max(right, run.end);
  const int32_t top = (*runs)[0].y, bottom = (*runs)[runs->size - 1].y + 1;
  return call.Array(ProjectRuns(image, *runs, left, top, right - left, bottom - top));
}

}  // namespace graticule::binding
