using Forecasting.Models.Numerics;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>
/// Fills in a window's weather from its origin on, as it was known, and says how wrong each hour's temperature may be.
/// </summary>
/// <param name="model">The model, for its normals.</param>
/// <param name="source">The weather.</param>
/// <param name="asOf">The latest issue time allowed.</param>
/// <param name="isReplay">Whether the hours are past, so that a window already holds what was measured.</param>
internal sealed class FutureWeather(CalibratedModel model, IHourlySource source, Instant asOf, bool isReplay)
{
    /// <summary>The day-ahead error assumed of an issued forecast that calibration has not seen.</summary>
    private const double TypicalErrorCelsius = 1.5;

    /// <summary>A weather forecast's error grows by its day-ahead error in this many hours.</summary>
    private const double HoursToDouble = 5 * NodaConstants.HoursPerDay;

    /// <summary>Where that line starts, so that it passes 1 a day ahead.</summary>
    private const double GrowthAtOrigin = 0.8;

    /// <summary>Whether any issued weather was used.</summary>
    public bool SawIssued { get; private set; }

    /// <param name="window">The window.</param>
    /// <param name="uncertainty">
    /// Receives one for each hour wanted. Later hours of the window get only the weather that is known.
    /// </param>
    /// <param name="findings">Hears of normal weather.</param>
    public void Fill(HourlyWindow window, Span<WeatherUncertainty> uncertainty, List<Finding>? findings)
    {
        foreach (var normal in model.Normals)
        {
            var column = window.Input(normal.Input);
            var missing = new List<int>();
            for (var t = window.Origin; t < window.Count; t++)
            {
                var (value, error) = Known(window, normal, t, measured: column[t]);
                column[t] = value;
                var hour = t - window.Origin;
                if (hour >= uncertainty.Length)
                {
                    continue;
                }

                if (!double.IsFinite(value))
                {
                    column[t] = normal.At(window, t);
                    error = new(normal.Deviation, WeatherSource.Normal);
                    missing.Add(t);
                }

                if (normal.Input == InputNames.Temperature)
                {
                    uncertainty[hour] = error;
                }
            }

            if (missing.Count > 0)
            {
                findings?.Add(Missing(normal.Input, missing, window));
            }
        }
    }

    /// <summary>A weather forecast's error as a multiple of its day-ahead error.</summary>
    private static double Growth(Duration lead) =>
        lead < Duration.Zero ? 0 : Math.Max(1, GrowthAtOrigin + (lead.TotalHours / HoursToDouble));

    private static Finding Missing(string input, List<int> hours, HourlyWindow window)
    {
        var start = window.TimeAt(hours[0]);
        var bands = input == InputNames.Temperature ? ", with wider bands" : "";
        var message =
            $"There is no {input} for {hours.Count} h, the first at {window.Info.Zone.Stamp(start)}. "
            + $"Normal weather stands in{bands}. Add later rows with the load empty, or `weather_forecasts`.";
        return Finding.Warning(Codes.WeatherMissing, message) with
        {
            Start = start,
            End = window.TimeAt(hours[^1] + 1),
        };
    }

    /// <summary>The issued forecast of an hour, or else what was given or measured, or else NaN.</summary>
    private (double Value, WeatherUncertainty Error) Known(
        HourlyWindow window,
        NormalWeather normal,
        int t,
        double measured
    )
    {
        var start = window.TimeAt(t);
        var given = Given(normal.Input, start, measured);
        var wasMeasured = double.IsFinite(given) && window.TimeAt(t + 1) <= asOf;
        var issued = wasMeasured ? double.NaN : source.Issued.Find(normal.Input, start, asOf);
        var isIssued = double.IsFinite(issued);
        SawIssued |= isIssued;

        // No forecast is worse than normal weather, unless the caller has said so.
        var dayAhead = DayAheadError(isIssued, window.Info.WeatherErrorCelsius);
        var celsius = Math.Min(dayAhead * Growth(start - asOf), Math.Max(dayAhead, normal.Deviation));
        var isRecorded = isIssued || celsius == 0 || source.IsOnRecord(start);
        var error = new WeatherUncertainty(celsius, isRecorded ? WeatherSource.Recorded : WeatherSource.Provisional);
        return (isIssued ? issued : given, error);
    }

    private double Given(string input, Instant start, double measured)
    {
        if (!source.MayStandIn(input, start, asOf))
        {
            return double.NaN;
        }

        var value = isReplay ? measured : source.Input(input, start);
        return WeatherRules.IsPossible(input, value) ? value : double.NaN;
    }

    private double DayAheadError(bool isIssued, double declared)
    {
        if (!isIssued)
        {
            return declared;
        }

        if (model.Calibration.Saved.SawIssuedWeather)
        {
            return 0;
        }

        return declared > 0 ? declared : TypicalErrorCelsius;
    }
}
