using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Intake;

/// <summary>Gives parents without a meter their yearly peaks, which only their members' hours can show.</summary>
internal static class CoincidentPeaks
{
    /// <summary>None unless every series' years were made from hours.</summary>
    /// <exception cref="ForecastingException">The hierarchy does not fit the series.</exception>
    public static List<ReadSeries> OfParents(List<V1.Membership> memberships, List<ReadSeries> series)
    {
        if (series.Count == 0 || series.Exists(read => read.Source is null))
        {
            return [];
        }

        var hierarchy = memberships.ToHierarchy(series.Select(read => read.Series.Info.Id))!;
        var loads = new HierarchyLoads(hierarchy, series.Select(read => read.Source!.Value.Hours));
        return [.. loads.Unmetered.Select(YearsOf).OfType<ReadSeries>()];

        ReadSeries? YearsOf(HourlySeries hours)
        {
            try
            {
                return series[0].Source!.Value.ToYears(hours);
            }
            catch (ForecastingException)
            {
                // The members share no whole year. The forecast says that the parent has no peaks of its own.
                return null;
            }
        }
    }
}
