using Forecasting.Models.Hourly;
using Forecasting.Models.Weather;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;

namespace Forecasting.Models.Outlooks.Fitting;

/// <summary>
/// A series as an outlook sees it: screened, cut at the origin, and laid out by local day and clock hour.
/// </summary>
internal sealed class History
{
    /// <summary>The history that the method is made for: three years, less a few days.</summary>
    public const int FullDays = (3 * 365) - WeatherYears.SpareDays;

    /// <summary>Every season must have been seen, with load and temperature, but for a few weeks of gaps.</summary>
    private const int FewestDays = 330;

    /// <summary>The longest gaps that get a straight line. Temperature moves more smoothly than load.</summary>
    private const int BridgedLoadHours = 2;
    private const int BridgedWeatherHours = 6;

    /// <summary>With fewer years of weather, a peak that comes one year in ten has probably not been seen.</summary>
    private const int FewestYearsFor90 = 10;

    private static readonly string[] s_irradianceWords = ["irradiance", "radiation", "ghi"];

    /// <summary>Reads what was known at a plan's origin.</summary>
    /// <exception cref="ForecastingException">There is no temperature, or under a year of it with load.</exception>
    public History(HourlySeries series, OutlookPlan plan)
    {
        Info = series.Info;
        var known = plan.Origin is { } origin
            ? series.Slice(0, series.IndexOf(Info.Zone.StartOf(new(origin, 1, 1))))
            : series;
        var (screened, screening) = plan.Screen && known.LoadCount > 0 ? Screener.Screen(known) : (known, []);
        Stations = StationChoice.Of(screened);
        screened = Stations.Apply(screened);
        var window = HourlyWindow.Of(screened);
        var temperature = ClockDays.Of(window, window.Input(InputNames.Temperature), unit: 1, BridgedWeatherHours);
        Unit = screened.Load.Where(double.IsFinite).DefaultIfEmpty().Average(Math.Abs);
        Metered = ClockDays.Of(window, window.Load, Unit, BridgedLoadHours);
        Load = WithoutAbnormalDays(Metered, Info);
        Days = Enumerable.Range(First, End - First).Count(day => Load.IsWhole(day) && temperature.IsWhole(day));
        Weather = new(temperature);
        RequireAYear(plan, temperature);

        IrradianceName = screened.Inputs.Keys.FirstOrDefault(name =>
            s_irradianceWords.Any(word => name.Contains(word, StringComparison.OrdinalIgnoreCase))
        );
        Irradiance = ClockDays.Of(window, window.Input(IrradianceName ?? ""), unit: 1, BridgedLoadHours);
        OtherInputs = [.. screened.Inputs.Keys.Where(name => name != InputNames.Temperature)];
        LastWholeYear = LocalDays.FromDayNumber(End + WeatherYears.SpareDays).Year - 1;
        Findings = [.. screening, .. Shortcomings()];
    }

    public SeriesInfo Info { get; }

    public StationMix Stations { get; }

    /// <summary>The mean size of the load, which its tables are in units of.</summary>
    public double Unit { get; }

    public ClockDays Metered { get; }

    /// <summary>The metered load, without the days that were declared abnormal.</summary>
    public ClockDays Load { get; }

    public WeatherYears Weather { get; }

    /// <summary>In W/m². It is empty where the series has none.</summary>
    public ClockDays Irradiance { get; }

    public string? IrradianceName { get; }

    /// <summary>The names of the inputs other than temperature.</summary>
    public IReadOnlyList<string> OtherInputs { get; }

    /// <summary>The first day with load.</summary>
    public int First => Load.First;

    /// <summary>The day after the last with load.</summary>
    public int End => Load.End;

    /// <summary>The days that have both load and temperature throughout.</summary>
    public int Days { get; }

    public int LastWholeYear { get; }

    public IReadOnlyList<Finding> Findings { get; }

    private static ClockDays WithoutAbnormalDays(ClockDays load, SeriesInfo info) =>
        load with
        {
            Values =
            [
                .. load.Values.Select(
                    (day, index) => info.IsAbnormal(LocalDays.FromDayNumber(load.First + index)) ? float.NaN : day
                ),
            ],
        };

    private void RequireAYear(OutlookPlan plan, ClockDays temperature)
    {
        const string Instead = "or use `FORECAST_TASK_ANNUAL`, which needs only yearly values.";
        var before = plan.Origin is { } origin ? $" before {origin}" : "";
        if (temperature.Values.Length == 0 && Load.Values.Length > 0)
        {
            throw new ForecastingException(
                Codes.NoWeather,
                $"The series '{Info.Id}' has no temperature{before}, and an outlook replays past weather. "
                    + $"Add a temperature column or `FILE_ROLE_WEATHER`, {Instead}"
            );
        }

        if (Days < FewestDays || Weather.Years.Count == 0)
        {
            throw new ForecastingException(
                Codes.SeriesTooShort,
                $"The series '{Info.Id}' has {Days} whole days of load with temperature{before}. "
                    + "An outlook needs a year "
                    + $"of them, and three to be dependable. Add hours, {Instead}"
            );
        }
    }

    private IEnumerable<Finding> Shortcomings()
    {
        if (Days < FullDays)
        {
            var growth =
                Days < OutlookModel.FewestDaysForTrend ? "cannot be estimated and is taken as zero" : "is barely known";
            yield return Finding.Warning(
                Codes.HistoryShort,
                $"There are {Days} whole days of load with temperature, under the three years that an outlook is made "
                    + $"for. Growth {growth}, and the response to extreme weather rests on few days. "
                    + "Give `growth_percent`, and compare with `FORECAST_TASK_ANNUAL` on a longer record."
            );
        }

        if (Weather.Years.Count < FewestYearsFor90)
        {
            yield return Finding.Warning(
                Codes.WeatherYearsFew,
                $"There {(Weather.Years.Count == 1 ? "is 1 year" : $"are {Weather.Years.Count} years")} of "
                    + "weather, too "
                    + "few to show a year in ten, so the 90/10 is probably too low. "
                    + "Give more years in `FILE_ROLE_WEATHER`: they need no load."
            );
        }

        if (Weather.LeftOut.Count > 0)
        {
            var message =
                $"The weather of {string.Join(", ", Weather.LeftOut)} has too many gaps, and is not simulated.";
            yield return Finding.Warning(Codes.WeatherMissing, message) with
            {
                Years = Weather.LeftOut,
            };
        }

        if (Weather.FilledDays > WeatherYears.SpareDays)
        {
            var message =
                $"{Weather.FilledDays} days lack temperatures, so the same dates of a neighbouring year stand in.";
            yield return Finding.Info(Codes.WeatherInterpolated, message);
        }

        if (!Info.Calendar.HasHolidays)
        {
            yield return Finding.Info(
                Codes.CalendarMissing,
                "No holidays are known, so they count as ordinary days. Give `calendar` a code such as US or CA-ON."
            );
        }
    }
}
