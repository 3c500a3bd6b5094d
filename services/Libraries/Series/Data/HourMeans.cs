using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Series.Data;

/// <summary>Turns steps shorter than an hour into hours, which is what screening and the methods work on.</summary>
/// <remarks>An hour is the mean of its known steps, also where they are energy, so it keeps their size.</remarks>
public static class HourMeans
{
    /// <summary>
    /// Hours follow the zone's offset at this one time, so that they stay even where the clocks move by half an hour.
    /// </summary>
    private static readonly Instant s_offsetTime = Instant.FromUtc(2020, 1, 1, 0, 0);

    /// <summary>The start of the hour that holds the step which starts at a time.</summary>
    public static Instant HourOf(this SeriesInfo info, Instant stepStart)
    {
        var clock = DateTimeZone.ForOffset(info.Zone.GetUtcOffset(s_offsetTime));
        var stepsBefore = info.Step.Between(Step.Hour.StartOf(stepStart, clock), stepStart);
        return info.Step.After(stepStart, -stepsBefore);
    }

    /// <summary>A series at hourly steps, if it has finer ones, and otherwise the series itself.</summary>
    public static LoadSeries AtLeastHourly(this LoadSeries series) =>
        series is HourlySeries steps ? steps.ToHours() : series;

    /// <summary>The series by the hour. An hour in which the load ends is not over, and has no load yet.</summary>
    public static HourlySeries ToHours(this HourlySeries series)
    {
        if (series.Step == Step.Hour)
        {
            return series;
        }

        var perHour = series.Step.PerHour;
        var start = series.Info.HourOf(series.Start);
        var missing = series.Step.Between(start, series.Start);
        var load = ByHour(series.Load, input: "");
        load.AsSpan((missing + series.LoadCount) / perHour).Fill(double.NaN);
        var issued = series.IssuedWeather.GroupBy(
            value => value with { Start = series.Info.HourOf(value.Start), Value = 0 },
            (hour, values) => hour with { Value = Mean([.. values.Select(value => value.Value)], hour.Input) }
        );
        return series with
        {
            Info = series.Info with { Step = Step.Hour },
            Start = start,
            Load = load,
            Inputs = series.Inputs.ToDictionary(input => input.Key, input => ByHour(input.Value, input.Key)),
            IssuedWeather = [.. issued],
        };

        double[] ByHour(double[] steps, string input)
        {
            var hours = new double[(missing + steps.Length + perHour - 1) / perHour];
            for (var hour = 0; hour < hours.Length; hour++)
            {
                var first = (hour * perHour) - missing;
                hours[hour] = Mean(steps.AsSpan(Math.Max(0, first)..Math.Min(steps.Length, first + perHour)), input);
            }

            return hours;
        }
    }

    /// <summary>
    /// The mean of the known values, or NaN. Impossible weather stands for its whole hour, since a mean would hide it
    /// from screening.
    /// </summary>
    public static double Mean(ReadOnlySpan<double> steps, string input = "")
    {
        var sum = 0.0;
        var count = 0;
        foreach (var value in steps)
        {
            if (double.IsNaN(value))
            {
                continue;
            }

            if (input.Length > 0 && !WeatherRules.IsPossible(input, value))
            {
                return value;
            }

            sum += value;
            count++;
        }

        return sum / count;
    }
}
