using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Series.Data;
using NodaTime;

namespace Forecasting.Models.Hourly.Steps;

/// <summary>A source of finer steps, seen by the hour.</summary>
internal sealed class HourSource(IHourlySource steps, Step step) : IHourlySource
{
    public WeatherArchive Issued => field ??= steps.Issued.ByHour(step);

    /// <summary>A source as the hourly forecaster needs it.</summary>
    public static IHourlySource Of(IHourlySource source, Step step) =>
        step == Step.Hour ? source : new HourSource(source, step);

    public double Load(Instant start)
    {
        Span<double> values = stackalloc double[step.PerHour];
        for (var k = 0; k < values.Length; k++)
        {
            values[k] = steps.Load(step.After(start, k));
        }

        return HourMeans.Mean(values);
    }

    public double Input(string name, Instant start)
    {
        Span<double> values = stackalloc double[step.PerHour];
        for (var k = 0; k < values.Length; k++)
        {
            values[k] = steps.Input(name, step.After(start, k));
        }

        return HourMeans.Mean(values, name);
    }

    public bool MayStandIn(string name, Instant start, Instant origin) => steps.MayStandIn(name, start, origin);

    public bool IsOnRecord(Instant start) => steps.IsOnRecord(start);
}
