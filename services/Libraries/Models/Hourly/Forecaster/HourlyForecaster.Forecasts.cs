using Forecasting.Series;
using MathNet.Numerics.Distributions;
using NodaTime;

namespace Forecasting.Models;

public sealed partial class HourlyForecaster
{
    /// <summary>The longest that a forecast may reach past the last reading.</summary>
    private const int LongestReachDays = 400;

    /// <summary>How far one day of misses moves the bands' width, in logarithms.</summary>
    private const double RecalibrationRate = 0.08;

    private const double WidestLogScale = 2;

    /// <summary>The normal score of the 90th percentile.</summary>
    private const double Z90 = 1.2815515655446004;

    [ThreadStatic]
    private static HourlyWindow? s_window;

    /// <exception cref="ForecastingException">No recent load is known, or the origin is too long after it.</exception>
    public HourlyForecast Forecast(IHourlySource source, HourlyRequest request)
    {
        var wanted = request.Horizon.From(request.Origin, _info.Zone);
        if ((wanted.End - End).TotalDays > LongestReachDays)
        {
            throw new ForecastingException("DATA_TOO_OLD", $"The last reading ends at {_info.Zone.Stamp(End)}, over {LongestReachDays} days before the hours wanted. Add newer readings, or move the origin.", Fault.NotReady);
        }

        // An origin inside an hour forecasts from that hour on.
        var skipped = (int)(wanted.Start - End).TotalHours;
        var count = Math.Max(1, (int)(wanted.End - End).TotalHours - skipped);
        var findings = new List<Finding>();
        _recent.Describe(findings);
        var outlook = Predict(source, back: 0, skipped + count, (request.WeatherAsOf ?? request.Origin).ToUnixTimeSeconds(), findings)
            ?? throw new ForecastingException("NO_RECENT_LOAD", $"The series '{_info.Id}' has no usable load in the four weeks before {_info.Zone.Stamp(End)}. Add readings, or move the origin.", Fault.NotReady);

        var (window, levels) = (outlook.Window, request.Levels);
        var (quantiles, deviations) = (new double[count * levels.Count], new double[count]);
        var scores = levels.Values.Select(level => Normal.InvCDF(0, 1, level)).ToArray();
        for (var h = 0; h < count; h++)
        {
            for (var q = 0; q < scores.Length; q++)
            {
                quantiles[(h * scores.Length) + q] = Quantile(outlook, skipped + h, scores[q]);
            }

            deviations[h] = (Quantile(outlook, skipped + h, Z90) - Quantile(outlook, skipped + h, -Z90)) / (2 * Z90);
        }

        if (request.Explain)
        {
            findings.Add(Finding.Info("NO_EXPLANATION", "This method cannot split its forecast into parts. The method auto can."));
        }

        var first = window.Origin + skipped;
        var forecast = new HourlyForecast(window.TimeAt(first), [.. window.Load[first..]], quantiles, findings)
        {
            IsFallback = outlook.IsFallback,
            Price = Model.HasPrice ? ForecastPrices(window)[skipped..] : null,
        };
        return DailyPeaks.Add(forecast, window, first, deviations, levels);
    }

    /// <summary>The point forecast of the next hours and the level that its errors are shares of, for calibration.</summary>
    internal (double[] Load, double Level, bool SawIssuedWeather)? Trial(IHourlySource source, int hours) =>
        Predict(source, back: 0, hours, _recent.End, findings: null, widen: false) is { IsFallback: false } outlook
            ? ([.. outlook.Window.Load[outlook.Window.Origin..]], outlook.Level, outlook.SawIssuedWeather)
            : null;

    private static double[] ForecastPrices(HourlyWindow window)
    {
        var trend = Prices.Trend(window);
        for (var t = window.Origin; t < window.Count; t++)
        {
            Prices.Step(window, t, trend);
        }

        return [.. window.Input(InputNames.Price)[window.Origin..]];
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
        var (window, history) = (s_window ??= new(), Model.WindowHours - RecentHours.ReviewedHours);
        window.Reset(_info, _calendar, End - Duration.FromHours(back + history), history, history + hours, Model.Inputs);
        _recent.CopyTo(window, back);
        return window;
    }

    private Outlook? Predict(IHourlySource source, int back, int hours, long asOf, List<Finding>? findings, bool widen = true)
    {
        var (window, weatherErrors) = (Window(back, hours), new double[hours]);
        var level = LevelOf(window.Load[..window.Origin]);
        if (double.IsNaN(level))
        {
            return null;
        }

        var sawIssued = FutureWeather.Fill(Model, window, source, asOf, weatherErrors, findings);
        if (widen && weatherErrors.AsSpan().ContainsAnyExcept(0))
        {
            // Half the difference between a warmer and a colder run turns degrees into load.
            var (warmer, colder) = (Shifted(1), Shifted(-1));
            FutureWeather.Fill(Model, Window(back, hours), source, asOf, weatherErrors, null);
            for (var h = 0; h < hours; h++)
            {
                weatherErrors[h] = Math.Abs(warmer[h] - colder[h]) / 2 is var error && double.IsFinite(error) ? error : 0;
            }
        }

        Model.Model.Forecast(_state, window);
        var unanswered = 0;
        foreach (var load in window.Load[window.Origin..])
        {
            unanswered += double.IsFinite(load) ? 0 : 1;
        }

        if (unanswered > 0)
        {
            SeasonalNaiveMethod.FillGaps(window);
            findings?.Add(Finding.Warning("MODEL_FALLBACK", $"The model lacks the readings that it needs for {unanswered} h, so last week's load stands in there."));
        }

        return new(window, level, weatherErrors, unanswered > 0, sawIssued);

        double[] Shifted(int sign)
        {
            FutureWeather.Fill(Model, Window(back, hours), source, asOf, weatherErrors, null);
            for (var h = 0; h < hours; h++)
            {
                window.Input(InputNames.Temperature)[window.Origin + h] += sign * weatherErrors[h];
            }

            Model.Model.Forecast(_state, window);
            return [.. window.Load[window.Origin..]];
        }
    }

    private double Quantile(Outlook outlook, int hour, double z)
    {
        var (t, calibration) = (outlook.Window.Origin + hour, outlook.IsFallback ? Calibration.Assumed : Model.Calibration);
        var median = outlook.Level * calibration.Error(hour + 1, outlook.Window.Hour(t), 0);
        var own = Math.Exp(_logScale) * ((outlook.Level * calibration.Error(hour + 1, outlook.Window.Hour(t), z)) - median);
        return outlook.Window.Load[t] + median + (Math.Sign(z) * double.Hypot(own, z * outlook.WeatherErrors[hour]));
    }

    /// <summary>Forecasts the day just ended again, from its start, and moves the bands toward holding 80% of it.</summary>
    private void Recalibrate(IHourlySource source)
    {
        const int Day = 24;
        if (End - Duration.FromHours(Day) < Model.TrainedUntil || Predict(source, Day, Day, _recent.End - (Day * 3600), findings: null) is not { IsFallback: false } outlook)
        {
            return;
        }

        var actual = _recent.Load[^Day..];
        var excess = 0.0;
        for (var h = 0; h < Day; h++)
        {
            excess += double.IsNaN(actual[h]) ? 0 : actual[h] < Quantile(outlook, h, -Z90) || actual[h] > Quantile(outlook, h, Z90) ? 0.8 : -0.2;
        }

        _logScale = Math.Clamp(_logScale + (RecalibrationRate * excess / Day), -WidestLogScale, WidestLogScale);
    }

    /// <summary>A point forecast in its window, with what its bands are made from.</summary>
    private sealed record Outlook(HourlyWindow Window, double Level, double[] WeatherErrors, bool IsFallback, bool SawIssuedWeather);
}
