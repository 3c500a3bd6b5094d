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

    /// <summary>The longest lead whose errors are measured, with room for a change of clock.</summary>
    private static readonly Duration s_longestCalibrated = Duration.FromHours(Rehearsal.TwoWeeks + 2);

    private WorkCalendar Calendar => field ??= new(_info.Calendar);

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
        findings.AddRange(Calendar.FindingsBetween(_info.Zone.DateOf(End), _info.Zone.DateOf(wanted.End)));

        var asked = new PredictionRequest(Back: 0, skipped + count, request.WeatherAsOf ?? request.Origin);
        using var prediction = _predictor.Predict(source, _state, asked, findings) ?? throw NoRecentLoad();
        var window = prediction.Window;
        var first = window.Origin + skipped;
        double[] load = [.. window.Load.Slice(first, count)];
        if (wanted.End - End > s_longestCalibrated)
        {
            findings.Add(Uncalibrated(wanted));
        }

        var bands = new Band[count];
        for (var hour = 0; hour < count; hour++)
        {
            bands[hour] = prediction.IssuedBand(skipped + hour, _scales);
        }

        var quantiles = Quantiles(bands, request.Levels, prediction.Floor);
        var forecast = new HourlyForecast(window.TimeAt(first), load, quantiles, findings)
        {
            IsFallback = prediction.IsFallback,
            Price = Model.HasPrice ? [.. Prices.Forecast(window).Slice(first, count)] : null,
            Explanations = request.Explain ? Explain(prediction, findings)?[skipped..(skipped + count)] : null,
        };
        return DailyPeaks.Add(forecast, _info, Array.ConvertAll(bands, band => band.Deviation), request.Levels);
    }

    /// <summary>The point forecast of the next hours, for calibration.</summary>
    internal Prediction? Rehearse(IHourlySource source, int hours) =>
        _predictor.Predict(source, _state, new(Back: 0, hours, End) { IgnoresWeatherError = true });

    /// <summary>Hour after hour, one value for each level.</summary>
    private static double[] Quantiles(Band[] bands, QuantileLevels levels, double floor)
    {
        var quantiles = new double[bands.Length * levels.Count];
        for (var q = 0; q < levels.Count; q++)
        {
            var score = Normal.InvCDF(0, 1, levels[q]);
            for (var hour = 0; hour < bands.Length; hour++)
            {
                quantiles[(hour * levels.Count) + q] = Math.Max(floor, bands[hour].At(score));
            }
        }

        return quantiles;
    }

    private Finding Uncalibrated(Interval wanted)
    {
        var from = _info.Step.After(End, Rehearsal.TwoWeeks);
        var message =
            $"Errors are measured up to 14 days past the last reading. From {_info.Zone.Stamp(from)} on, "
            + "the forecast may drift and its bands are too narrow. Shorten `horizon`, or add newer readings.";
        return Finding.Warning(Codes.HorizonUncalibrated, message) with
        {
            Start = Instant.Max(from, wanted.Start),
            End = wanted.End,
        };
    }

    private Explanation[]? Explain(Prediction prediction, List<Finding> findings)
    {
        var parts = prediction.IsFallback ? null : _predictor.Explain(_state, prediction.Window);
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
