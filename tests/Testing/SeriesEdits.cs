using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using NodaTime;

namespace Forecasting.Testing;

/// <summary>Altered copies of a series.</summary>
public static class SeriesEdits
{
    public static Instant Midnight(this LoadSeries series, int year, int month, int day) =>
        series.Info.Zone.StartOf(new(year, month, day));

    public static HourlySeries WithLoad(this HourlySeries series, Func<Instant, double, double> change) =>
        series with
        {
            Load = [.. series.Load.Select((load, t) => change(series.TimeAt(t), load))],
        };

    public static HourlySeries WithTemperature(this HourlySeries series, Func<Instant, double, double> change) =>
        series.With(
            InputNames.Temperature,
            series.Inputs[InputNames.Temperature].Select((celsius, t) => change(series.TimeAt(t), celsius))
        );

    public static HourlySeries With(this HourlySeries series, string input, IEnumerable<double> values) =>
        series with
        {
            Inputs = new Dictionary<string, double[]>(series.Inputs) { [input] = [.. values] },
        };

    public static HourlySeries WithoutWeather(this HourlySeries series) =>
        series with
        {
            Inputs = new Dictionary<string, double[]>(),
        };

    /// <summary>The series' own temperatures over two days, as a forecast issued at a time.</summary>
    public static IEnumerable<IssuedWeather> Issue(
        this HourlySeries series,
        Instant issued,
        Instant from,
        double warmer = 0
    ) =>
        Enumerable
            .Range(series.IndexOf(from), 48)
            .Select(t => new IssuedWeather(
                issued,
                series.TimeAt(t),
                InputNames.Temperature,
                series.Inputs[InputNames.Temperature][t] + warmer
            ));
}
