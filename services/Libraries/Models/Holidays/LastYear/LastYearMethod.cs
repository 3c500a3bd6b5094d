using Forecasting.Models.Holidays.Fuzzy;
using Forecasting.Models.Holidays.Occurrences;
using Forecasting.Models.Methods;
using Forecasting.Series.Calendars;

namespace Forecasting.Models.Holidays.LastYear;

/// <summary>
/// The peak of the holiday's last occurrence. It needs no other service, so Serving falls back on it.
/// </summary>
internal sealed class LastYearMethod : OccurrenceMethod
{
    public override string Name => "last-year";

    public override string Summary =>
        "The peak of the same holiday a year earlier: the baseline that any method must beat.";

    public override bool UsesWeather => false;

    public override PeakEstimate? Estimate(
        IReadOnlyList<Occurrence> past,
        int depth,
        Structure? structure,
        Triangle[] inputs
    ) => past is [.., var last] ? new(last.Peak, $"peak = the peak of {last.Date.Iso()}") : null;

    protected override int Depth(MethodSettings settings) => 1;
}
