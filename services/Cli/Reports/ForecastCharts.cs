using Forecasting.V1;

namespace Forecasting.Cli.Reports;

/// <summary>The charts of a forecast of hours or holidays.</summary>
internal static class ForecastCharts
{
    private const int DaysBeforeHours = 7;
    private const int DaysBeforeHolidays = 56;

    public static IEnumerable<Chart> Hours(Forecast forecast, HistoryCharts history)
    {
        var hours = forecast.Hours;
        if (hours.Count == 0)
        {
            yield break;
        }

        var unit = Report.In(forecast.Unit);
        var fan = Fan.OfHours(forecast.QuantileLevels, hours, history);
        var actual = history.Hours(X(hours[0]) - DaysBeforeHours, X(hours[^1]));
        yield return Chart.OverTime($"The last week and the forecast{unit}", [.. fan, actual]).Widened();

        var chances = Trace.Of("chance", Mark.Stems, Chart.Blue, hours, hour => (X(hour), hour.PeakProbability * 100));
        yield return Chart.OverTime(
            $"Chance of being the day's peak {(forecast.StepMinutes == 0 ? "hour" : "step")}, in %",
            [chances]
        );

        if (hours[0].Explanation is { } first)
        {
            Trace[] parts =
            [
                Part("calendar", Chart.Blue, parts => parts.Calendar),
                Part("weather", Chart.Red, parts => parts.Weather),
                Part("recent errors", Chart.Green, parts => parts.RecentErrors),
            ];
            var level = Report.Amount(first.Level, forecast.Unit);
            var note = $"Each is added to the recent level of the load, {level} in the first hour.";
            yield return Chart.OverTime($"What moves the forecast{unit}", parts).Noted(note);
        }

        double X(HourForecast hour) => history.At(hour.StartTime);

        Trace Part(string name, string color, Func<Explanation, double> part) =>
            Trace.Of(name, Mark.Line, color, hours, hour => (X(hour), part(hour.Explanation)));
    }

    public static IEnumerable<Chart> Holidays(Forecast forecast, HistoryCharts history)
    {
        var days = forecast
            .Holidays.Select(day => new FanStep(Chart.At(Report.DateOf(day)), day.Load, day.Quantiles))
            .ToList();
        if (days.Count == 0)
        {
            return [];
        }

        var fans = days.SelectMany(day => Fan.Of(forecast.QuantileLevels, [day]));
        var holidays = fans.GroupBy(trace => trace.Name).Select(Unjoined);
        var recent = history.DailyPeaks(history.At(forecast.OriginTime) - DaysBeforeHolidays, days[^1].X + 1);
        var title = $"The last eight weeks and the holidays{Report.In(forecast.Unit)}";
        return [Chart.OverTime(title, [recent, .. holidays]).Widened()];
    }

    /// <summary>The traces of separate days as one, in which nothing joins a day to the next.</summary>
    private static Trace Unjoined(IEnumerable<Trace> days)
    {
        var first = days.First();
        var lineBreak = (first.Points.First().X, double.NaN);
        return first with
        {
            Mark = first.Mark == Mark.Line ? Mark.Dots : Mark.Dashes,
            Points = days.SelectMany(day => day.Points.Append(lineBreak)),
        };
    }

    public static Chart Convergence(Fit fit)
    {
        var costs = Trace.Of("cost", Mark.Line, Chart.Blue, fit.Report.Convergence.Index(), cost =>
            (cost.Index, cost.Item)
        );
        return new("The optimizer's best cost", "generation", Scale.Whole, [costs])
        {
            Note = "A curve that has flattened would gain little from a longer search.",
        };
    }
}
