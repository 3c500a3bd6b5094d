using System.Numerics.Tensors;
using Forecasting.Models.Hourly.SeasonalNaive;
using Forecasting.Models.Numerics;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using MathNet.Numerics.Distributions;
using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

public sealed partial class HourlyForecaster
{
    /// <summary>The longest that a forecast may reach past the last reading.</summary>
    private const int LongestReachDays = 400;

    [ThreadStatic]
    private static HourlyWindow? s_window;

    /// <exception cref="ForecastingException">No recent load is known, or the origin is too long after it.</exception>
    public HourlyForecast Forecast(IHourlySource source, HourlyRequest request)
    {
        var wanted = request.Horizon.From(request.Origin, _info.Zone);
        if ((wanted.End - End).TotalDays > LongestReachDays)
        {
            throw new ForecastingException(
                Codes.DataTooOld,
                $"The last reading ends at {_info.Zone.Stamp(End)}, over {LongestReachDays} days before the hours wanted. Add newer readings, or move the origin.",
                Fault.NotReady
            );
        }

        // An origin inside an hour forecasts from that hour on.
        var skipped = (int)(wanted.Start - End).TotalHours;
        var count = Math.Max(1, (int)(wanted.End - End).TotalHours - skipped);
        var findings = new List<Finding>();
        _recent.Describe(findings);
        var outlook = Predict(
            source,
            _state,
            back: 0,
            skipped + count,
            (request.WeatherAsOf ?? request.Origin).ToUnixTimeSeconds(),
            findings
        )
            ?? throw new ForecastingException(
                Codes.NoRecentLoad,
                $"The series '{_info.Id}' has no usable load in the four weeks before {_info.Zone.Stamp(End)}. Add readings, or move the origin.",
                Fault.NotReady
            );

        var (window, levels) = (outlook.Window, request.Levels);
        var (quantiles, deviations, scores) = (
            new double[count * levels.Count],
            new double[count],
            new double[levels.Count]
        );
        for (var q = 0; q < scores.Length; q++)
        {
            scores[q] = Normal.InvCDF(0, 1, levels[q]);
        }

        for (var h = 0; h < count; h++)
        {
            var band = outlook.Issued(skipped + h, _scales);
            deviations[h] = band.Deviation;
            for (var q = 0; q < scores.Length; q++)
            {
                quantiles[(h * scores.Length) + q] = band.At(scores[q]);
            }
        }

        var first = window.Origin + skipped;
        Doubt(window.Load[..window.Origin], window.Load.Slice(first, count), findings);
        var forecast = new HourlyForecast(
            window.TimeAt(first),
            [.. window.Load.Slice(first, count)],
            quantiles,
            findings
        )
        {
            IsFallback = outlook.IsFallback,
            Price = Model.HasPrice ? [.. ForecastPrices(window).Slice(first, count)] : null,
            Explanations =
                request.Explain && !outlook.IsFallback
                    ? Model.Model.Explain(_state, window)?[skipped..(skipped + count)]
                    : null,
        };
        if (request.Explain && forecast.Explanations is null)
        {
            findings.Add(
                Finding.Info(
                    Codes.NoExplanation,
                    "This forecast cannot be split into parts. Those of auto can, after two weeks of history."
                )
            );
        }

        return DailyPeaks.Add(forecast, window, first, deviations, levels);
    }

    /// <summary>The point forecast of the next hours, for calibration. It lasts until this thread's next one.</summary>
    internal HourlyOutlook? Trial(IHourlySource source, int hours) =>
        Predict(source, _state, back: 0, hours, _recent.End, findings: null, widen: false);

    /// <summary>Flags a forecast that leaves the recent range by more than its width, and by a tenth of the load.</summary>
    private static void Doubt(ReadOnlySpan<double> past, ReadOnlySpan<double> forecast, List<Finding> findings)
    {
        var (least, most) = (TensorPrimitives.MinNumber(past), TensorPrimitives.MaxNumber(past));
        var (lowest, highest, room) = (
            TensorPrimitives.Min(forecast),
            TensorPrimitives.Max(forecast),
            Math.Max(most - least, 0.1 * Math.Abs(most))
        );
        if (lowest < least - room || highest > most + room)
        {
            var message =
                $"The forecast runs from {lowest:G5} to {highest:G5}, far outside the recent {least:G5} to {most:G5}. Check the weather, and that the model was trained on load of this size.";
            findings.Add(Finding.Warning(Codes.ImplausibleForecast, message));
        }
    }

    private static Span<double> ForecastPrices(HourlyWindow window)
    {
        var trend = Prices.Trend(window);
        for (var t = window.Origin; t < window.Count; t++)
        {
            Prices.Step(window, t, trend);
        }

        return window.Input(InputNames.Price);
    }

    /// <summary>The mean size of the load over the last week that has any.</summary>
    private static double LevelOf(ReadOnlySpan<double> load)
    {
        var (sum, count) = (0.0, 0);
        for (var t = load.Length - 1; t >= 0 && count < 168; t--)
        {
            (sum, count) = double.IsFinite(load[t]) ? (sum + Math.Abs(load[t]), count + 1) : (sum, count);
        }

        return sum / count;
    }

    /// <summary>This thread's window, with its origin <paramref name="back"/> hours before the end and room for <paramref name="hours"/> after it.</summary>
    private HourlyWindow Window(int back, int hours)
    {
        var (window, history, origin) = (
            s_window ??= new(),
            Model.WindowHours - RecentHours.ReplayedHours,
            End - Duration.FromHours(back)
        );
        if (hours > 0 && Model.Model.ReadsWholeDays)
        {
            var lastDay = _info.Zone.DateOf(origin + Duration.FromHours(hours - 1));
            hours = Math.Max(hours, (int)(_info.Zone.StartOf(lastDay.PlusDays(1)) - origin).TotalHours);
        }

        window.Reset(_info, _calendar, origin - Duration.FromHours(history), history, history + hours, Model.Inputs);
        _recent.CopyTo(window, back);
        return window;
    }

    private HourlyOutlook? Predict(
        IHourlySource source,
        double[] state,
        int back,
        int hours,
        long asOf,
        List<Finding>? findings,
        bool widen = true
    )
    {
        var (window, doubts) = (Window(back, hours), new WeatherDoubt[hours]);
        var level = LevelOf(window.Load[..window.Origin]);
        if (double.IsNaN(level))
        {
            return null;
        }

        var sawIssued = FutureWeather.Fill(Model, window, source, asOf, isReplay: back > 0, doubts, findings);
        if (widen && Array.Exists(doubts, doubt => doubt.Celsius > 0))
        {
            // A run with the weather off by its standard error turns degrees into load. Hours past those wanted are off as the last is.
            var temperature = window.Input(InputNames.Temperature)[window.Origin..];
            for (var h = 0; h < temperature.Length; h++)
            {
                temperature[h] += doubts[Math.Min(h, hours - 1)].Celsius;
            }

            Model.Model.Forecast(state, window);
            var warmer = window.Load.Slice(window.Origin, hours).ToArray();
            FutureWeather.Fill(Model, Window(back, hours), source, asOf, isReplay: back > 0, doubts, null);
            Model.Model.Forecast(state, window);
            for (var h = 0; h < hours; h++)
            {
                doubts[h] = doubts[h] with
                {
                    Load =
                        Math.Abs(warmer[h] - window.Load[window.Origin + h]) is var error && double.IsFinite(error)
                            ? error
                            : 0,
                };
            }
        }
        else
        {
            Model.Model.Forecast(state, window);
        }

        var unanswered = 0;
        foreach (var load in window.Load.Slice(window.Origin, hours))
        {
            unanswered += double.IsFinite(load) ? 0 : 1;
        }

        if (unanswered > 0)
        {
            SeasonalNaiveMethod.FillGaps(window);
            window.Spread[window.Origin..].Fill(1);
            findings?.Add(
                Finding.Warning(
                    Codes.ModelFallback,
                    $"The model lacks the readings that it needs for {unanswered} h, so last week's load stands in there."
                )
            );
        }

        return new(
            window,
            level,
            doubts,
            unanswered > 0 ? Calibration.Assumed : Model.Calibration,
            unanswered > 0,
            sawIssued
        );
    }
}
