using Forecasting.Models.Holidays.Occurrences;
using Forecasting.Models.Methods;

namespace Forecasting.Models.Holidays.Fuzzy;

/// <summary>
/// The baselines of Li et al. (2024): fuzzy regressions whose terms are given. A term whose input is absent is dropped.
/// </summary>
internal sealed class FixedFuzzyMethod(string name, string summary, string terms) : OccurrenceMethod
{
    public static Setting Occurrences { get; } =
        new("occurrences", "8", "How many of a holiday's latest occurrences it is fitted to, from 4 to 100.");

    public override string Name => name;

    public override string Summary => summary;

    public override IReadOnlyList<Setting> Settings => [Occurrences];

    public override bool UsesWeather =>
        Structure.Parse(terms).Terms.Any(term => term.Contains(Occurrence.HolidayTemperature));

    public static int DepthOf(MethodSettings settings) => settings.Whole(Occurrences.Name, 4, 100);

    public override PeakEstimate? Estimate(
        IReadOnlyList<Occurrence> past,
        int depth,
        Structure? structure,
        Triangle[] inputs
    )
    {
        var table = new FuzzyTable(past, depth);
        return table.Estimate(new(Structure.Parse(terms).Terms.Where(term => term.All(table.Inputs.Contains))), inputs);
    }

    protected override int Depth(MethodSettings settings) => DepthOf(settings);
}
