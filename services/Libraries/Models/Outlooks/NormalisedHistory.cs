using Forecasting.Models.Hourly.Auto;
using Forecasting.Models.Outlooks.Fitting;
using Forecasting.Models.Outlooks.Simulation;
using Forecasting.Series.Calendars;
using Forecasting.Series.Forecasts;

namespace Forecasting.Models.Outlooks;

/// <summary>The history's whole years and seasons, as they were and as normal weather would have made them.</summary>
/// <param name="past">A simulator at the history's own level, with the additions that were built.</param>
/// <param name="gross">The load that the model was fitted on, which lacks those additions.</param>
internal sealed class NormalisedHistory(Simulator past, ClockDays gross)
{
    /// <summary>A period with a smaller share of its days metered is left out.</summary>
    private const double LeastKnownShare = 0.95;

    private readonly History _history = past.Model.History;

    /// <summary>The periods whose gaps the model has filled.</summary>
    public List<int> YearsWithGaps { get; } = [];

    public List<PastPeriod> Of(IReadOnlyList<Season> seasons, ParallelOptions parallel)
    {
        var periods = new List<PastPeriod>();
        for (var year = LocalDays.FromDayNumber(_history.First).Year; ClockDays.StartOf(year) < _history.End; year++)
        {
            var whole = seasons.Prepend(Season.Year).Where(season => IsWhole(year, season)).ToList();
            if (whole.Count > 0)
            {
                var simulated = past.Year(year, whole, parallel);
                periods.AddRange(whole.SelectMany(season => Normalise(simulated, season)));
            }
        }

        return periods;
    }

    private static (int First, int End) DaysOf(int year, Season season) =>
        (ClockDays.StartOf(year, season.Offsets.Start.Value), ClockDays.StartOf(year, season.Offsets.End.Value));

    private bool IsWhole(int year, Season season)
    {
        var (first, end) = DaysOf(year, season);
        return _history.Metered.WholeDays(first, end) >= LeastKnownShare * (end - first);
    }

    private IEnumerable<PastPeriod> Normalise(SimulatedYear simulated, Season season)
    {
        var summaries = simulated.Summarise(season, QuantileLevels.Default, rating: null).ToList();
        var peak = summaries.Single(summary => summary.Measure == LoadMeasure.Peak);
        var energy = summaries.Single(summary => summary.Measure == LoadMeasure.Energy);

        var highest = double.NegativeInfinity;
        var actualEnergy = 0.0;
        var weatherEnergy = 0.0;
        foreach (var month in simulated.MonthsOf(season))
        {
            for (var index = 0; index < month.Clock.Days; index++)
            {
                var day = month.Clock.FirstDay + index;
                var (asItWas, inNormalWeather) = Modelled(day, month.Clock.FirstDayOfYear + index);
                var load = _history.Metered[day];
                highest = Math.Max(highest, load.FillGaps(float.NegativeInfinity).Highest);
                if (!_history.Metered.IsWhole(day))
                {
                    YearsWithGaps.Add(simulated.Year);
                    load = load.FillGaps(asItWas + BuiltAround(day));
                }

                actualEnergy += EnergyOf(load, month.Clock.RealHours[index]);
                weatherEnergy += EnergyOf(asItWas - inNormalWeather, month.Clock.RealHours[index]);
            }
        }

        return
        [
            new(
                simulated.Year,
                season,
                LoadMeasure.Peak,
                highest * _history.Unit,
                peak.WeatherOnly.P50,
                peak.Additions
            ),
            new(
                simulated.Year,
                season,
                LoadMeasure.Energy,
                actualEnergy,
                actualEnergy - weatherEnergy,
                energy.Additions
            ),
        ];
    }

    private double EnergyOf(Profile load, Profile realHours) =>
        (double)(load * realHours).Mean * Profile.Hours * _history.Unit;

    /// <summary>What the additions drew on the nearest metered day.</summary>
    private Profile BuiltAround(int day)
    {
        var nearest = Enumerable
            .Range(gross.First, gross.Values.Length)
            .Where(gross.IsWhole)
            .MinBy(other => Math.Abs(other - day));
        return _history.Metered[nearest] - gross[nearest];
    }

    /// <summary>
    /// The model's load on a day, in the weather that it had and in the mean of all that it might have had.
    /// </summary>
    private (Profile AsItWas, Profile InNormalWeather) Modelled(int day, int dayOfYear)
    {
        var level = past.Level(day);
        var date = past.DateEffect(day, level);
        var factor = (float)Math.Exp(level.Log);
        var normal = past.Paths.NormalWeather(dayOfYear).On(date) * factor;
        var isMeasured = _history.Weather.Measured.IsWhole(day);
        return (isMeasured ? past.Model.Shape.Weather(day).On(date) * factor : normal, normal);
    }
}
