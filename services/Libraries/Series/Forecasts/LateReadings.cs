using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Series.Forecasts;

/// <summary>
/// A forecast starts where the load ends. These warn when that is not the time that its reader expects.
/// </summary>
public static class LateReadings
{
    /// <summary>A year's figure is often published late, so a series may be this far behind the others.</summary>
    private const int UsualLagYears = 1;

    /// <summary>Meters are read at different times, and some only after a weekend.</summary>
    private static readonly Duration s_usualLag = Duration.FromDays(3);

    /// <summary>Warns when midnight has passed since the origin, so that the day ahead is not tomorrow.</summary>
    public static Finding? DayAheadPassed(Horizon horizon, Instant origin, Instant now, DateTimeZone zone)
    {
        var forecastDay = zone.DateOf(origin).PlusDays(1);
        var today = zone.DateOf(now);
        if (horizon != Horizon.DayAhead || forecastDay > today)
        {
            return null;
        }

        return Finding.Warning(
            Codes.DayAheadPassed,
            $"The day ahead counts from the origin, {zone.Stamp(origin)}, so this forecast is for {forecastDay.Iso()}, "
                + $"and not for tomorrow, {today.PlusDays(1).Iso()}. Send newer readings, or set `origin_time` to now."
        );
    }

    /// <summary>
    /// Warns of each series whose load ends long before the newest of those that are forecast with it.
    /// </summary>
    public static IEnumerable<(LoadSeries Series, Finding Warning)> EndedEarly(IEnumerable<LoadSeries> together)
    {
        foreach (var kind in together.Where(series => series.LoadCount > 0).GroupBy(series => series is AnnualSeries))
        {
            var newest = kind.MaxBy(End)!;
            foreach (var series in kind.Where(series => IsLongBefore(series, newest)))
            {
                var message =
                    $"The load of '{series.Info.Id}' ends {Ending(series)}, "
                    + $"and that of '{newest.Info.Id}' {Ending(newest)}. "
                    + "Each is forecast from its own end, so their forecasts cover different times.";
                yield return (series, Finding.Warning(Codes.EndedEarly, message));
            }
        }
    }

    private static bool IsLongBefore(LoadSeries series, LoadSeries newest) =>
        series is AnnualSeries years
            ? LastYear((AnnualSeries)newest) - LastYear(years) > UsualLagYears
            : End(newest) - End(series) > s_usualLag;

    private static int LastYear(AnnualSeries series) => series.FirstYear + series.LoadCount - 1;

    private static Instant End(LoadSeries series) =>
        series is AnnualSeries years ? Instant.FromUtc(LastYear(years) + 1, 1, 1, 0, 0) : series.EndOfLoad();

    private static string Ending(LoadSeries series) =>
        series is AnnualSeries years ? $"in {LastYear(years)}" : $"at {series.Info.Zone.Stamp(series.EndOfLoad())}";
}
