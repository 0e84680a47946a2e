// Compiled once for each instruction set, with INTONATE_KERNELS, INTONATE_SET and INTONATE_LANES from CMakeLists.txt.

#include "kernels/fft_kernels.h"
#include "kernels/grain_kernels.h"
#include "kernels/pcm_kernels.h"
#include "kernels/peak_kernels.h"
#include "kernels/sample_kernels.h"
#include "kernels/spectrum_kernels.h"
#include "kernels/tracker_kernels.h"

namespace intonate {

extern const Kernels INTONATE_KERNELS = {
    .name = INTONATE_SET,
    .sanitise = sanitise,
    .window = window,
    .multiply = multiply,
    .isSilent = isSilent,
    .energy = energy,
    .correlate = correlate,
    .decimate = decimate,
    .dotBetween = dotBetween,
    .highPass = highPass,
    .slidingEnergies = slidingEnergies,
    .weighBlocks = weighBlocks,
    .normalisePeaks = normalisePeaks,
    .compare = compare,
    .compareLags = compareLags,
    .meanNear = meanNear,
    .readDelayed = readDelayed,
    .measureCycle = measureCycle,
    .crossfade = crossfade,
    .forwardFft = forwardFft,
    .inverseFft = inverseFft,
    .addPower = addPower,
    .totalFromTop = totalFromTop,
    .sumBands = sumBands,
    .planHarmonics = planHarmonics,
    .sharesOverCeiling = sharesOverCeiling,
    .findPeaks = findPeaks,
    .addPowerAndTurn = addPowerAndTurn,
    .measurePeaks = measurePeaks,
    .moveRegions = moveRegions,
    .addProduct = addProduct,
    .fadeChange = fadeChange,
    .unpackPcm = unpackPcm,
    .peakOf = peakOf,
    .packPcm = packPcm,
};

}  // namespace intonate
