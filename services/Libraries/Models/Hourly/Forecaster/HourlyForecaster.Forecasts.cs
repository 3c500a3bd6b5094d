using System.Numerics.Tensors;
using Forecasting.Models.Numerics;
using Forecasting.Series.Calendars;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using MathNet.Numerics.Distributions;
using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

public sealed partial class HourlyForecaster
{
    /// <summary>The longest that a forecast may reach past the last reading.</summary>
    private const int LongestReachDays = 400;

    /// <summary>
    /// A forecast may always leave the recent range by this share of the load, however flat that was.
    /// </summary>
    private const double PlausibleShare = 0.1;

    /// <exception cref="ForecastingException">No recent load is known, or the origin is too long after it.</exception>
    public HourlyForecast Forecast(IHourlySource source, HourlyRequest request)
    {
        var wanted = request.Horizon.From(request.Origin, _info.Zone);
        if (wanted.End - End > Duration.FromDays(LongestReachDays))
        {
            throw DataTooOld();
        }

        // An origin inside an hour forecasts from that hour on.
        var skipped = Math.Max(0, _info.Step.Between(End, wanted.Start));
        var count = Math.Max(1, _info.Step.Between(End, wanted.End) - skipped);
        var findings = new List<Finding>();
        _recent.Describe(findings);

        var asked = new PredictionRequest(Back: 0, skipped + count, request.WeatherAsOf ?? request.Origin);
        using var prediction = _predictor.Predict(source, _state, asked, findings) ?? throw NoRecentLoad();
        var window = prediction.Window;
        var first = window.Origin + skipped;
        double[] load = [.. window.Load.Slice(first, count)];
        CheckPlausibility(window.Load[..window.Origin], load, findings);

        var bands = new Band[count];
        for (var hour = 0; hour < count; hour++)
        {
            bands[hour] = prediction.IssuedBand(skipped + hour, _scales);
        }

        var forecast = new HourlyForecast(window.TimeAt(first), load, Quantiles(bands, request.Levels), findings)
        {
            IsFallback = prediction.IsFallback,
            Price = Model.HasPrice ? [.. Prices.Forecast(window).Slice(first, count)] : null,
            Explanations = request.Explain ? Explain(prediction, findings)?[skipped..(skipped + count)] : null,
        };
        return DailyPeaks.Add(forecast, window, first, Array.ConvertAll(bands, band => band.Deviation), request.Levels);
    }

    /// <summary>The point forecast of the next hours, for calibration.</summary>
    internal Prediction? Rehearse(IHourlySource source, int hours) =>
        _predictor.Predict(source, _state, new(Back: 0, hours, End) { IgnoresWeatherError = true });

    /// <summary>Hour after hour, one value for each level.</summary>
    private static double[] Quantiles(Band[] bands, QuantileLevels levels)
    {
        var quantiles = new double[bands.Length * levels.Count];
        for (var q = 0; q < levels.Count; q++)
        {
            var score = Normal.InvCDF(0, 1, levels[q]);
            for (var hour = 0; hour < bands.Length; hour++)
            {
                quantiles[(hour * levels.Count) + q] = bands[hour].At(score);
            }
        }

        return quantiles;
    }

    /// <summary>Flags a forecast that leaves the recent range by more than that range's width.</summary>
    private static void CheckPlausibility(
        ReadOnlySpan<double> past,
        ReadOnlySpan<double> forecast,
        List<Finding> findings
    )
    {
        var least = TensorPrimitives.MinNumber(past);
        var most = TensorPrimitives.MaxNumber(past);
        var margin = Math.Max(most - least, PlausibleShare * Math.Abs(most));
        var lowest = TensorPrimitives.Min(forecast);
        var highest = TensorPrimitives.Max(forecast);
        if (lowest < least - margin || highest > most + margin)
        {
            var message =
                $"The forecast runs from {lowest:G5} to {highest:G5}, far outside the recent {least:G5} to {most:G5}. "
                + "Check the weather, and that the model was trained on load of this size.";
            findings.Add(Finding.Warning(Codes.ImplausibleForecast, message));
        }
    }

    private Explanation[]? Explain(Prediction prediction, List<Finding> findings)
    {
        var parts = prediction.IsFallback ? null : Model.Model.Explain(_state, prediction.Window);
        if (parts is null)
        {
            var message = "This forecast cannot be split into parts. Those of auto can, after two weeks of history.";
            findings.Add(Finding.Info(Codes.NoExplanation, message));
        }

        return parts;
    }

    private ForecastingException DataTooOld() =>
        new(
            Codes.DataTooOld,
            $"The last reading ends at {_info.Zone.Stamp(End)}, over {LongestReachDays} days before the hours wanted. "
                + "Add newer readings, or move the origin.",
            Fault.NotReady
        );

    private ForecastingException NoRecentLoad() =>
        new(
            Codes.NoRecentLoad,
            $"The series '{_info.Id}' has no usable load in the four weeks before {_info.Zone.Stamp(End)}. "
                + "Add readings, or move the origin.",
            Fault.NotReady
        );
}
