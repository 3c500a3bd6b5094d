using Forecasting.Models.Weather;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>Fills in a window's weather from its origin on, as it was known, and says how wrong it may be.</summary>
/// <param name="model">The model, for its stations and its normals.</param>
/// <param name="source">The weather.</param>
/// <param name="errors">What has been learnt of issued forecasts.</param>
/// <param name="request">The hours wanted. In a replay, a window already holds what was measured.</param>
internal sealed class FutureWeather(
    CalibratedModel model,
    IHourlySource source,
    ForecastErrors errors,
    PredictionRequest request
)
{
    /// <summary>The day-ahead error assumed of an issued temperature, until its own has been learnt.</summary>
    private const double TypicalErrorCelsius = 1.5;

    /// <summary>That of another variable, as a share of its usual departure from normal.</summary>
    private const double TypicalErrorShare = 0.5;

    /// <summary>A weather forecast's error grows by its day-ahead error in this many hours.</summary>
    private const double HoursToDouble = 5 * NodaConstants.HoursPerDay;

    /// <summary>Where that line starts, so that it passes 1 a day ahead.</summary>
    private const double GrowthAtOrigin = 0.8;

    private readonly BlendedWeather _weather = new(model.Stations, source);
    private readonly Instant _asOf = request.WeatherAsOf;

    /// <summary>Whether any issued weather was used.</summary>
    public bool SawIssued { get; private set; }

    /// <summary>For each hour wanted, the least certain source among its inputs.</summary>
    public WeatherUncertainty[] Uncertainty { get; } = new WeatherUncertainty[request.Hours];

    /// <summary>The inputs that may be wrong beyond what calibration holds, with each hour's standard error.</summary>
    public List<(string Input, double[] Errors)> Uncertain { get; } = [];

    /// <summary>Fills the hours wanted. Later hours of the window get only the weather that is known.</summary>
    public void Fill(HourlyWindow window, List<Finding>? findings)
    {
        foreach (var normal in model.Normals)
        {
            var missing = Fill(window, normal);
            if (findings is null)
            {
                continue;
            }

            if (missing.Count > 0)
            {
                findings.Add(Missing(normal.Input, missing, window));
            }

            findings.AddRange(BridgedStations(normal.Input, window));
        }
    }

    /// <summary>A weather forecast's error as a multiple of its day-ahead error.</summary>
    private static double Growth(Duration lead) =>
        lead < Duration.Zero ? 0 : Math.Max(1, GrowthAtOrigin + (lead.TotalHours / HoursToDouble));

    private static Finding Missing(string input, List<int> hours, HourlyWindow window)
    {
        var start = window.TimeAt(hours[0]);
        var message =
            $"There is no {input} for {hours.Count} h, the first at {window.Info.Zone.Stamp(start)}. "
            + "Normal weather stands in, with wider bands. Add later rows with the load empty, or `weather_forecasts`.";
        return Finding.Warning(Codes.WeatherMissing, message) with
        {
            Start = start,
            End = window.TimeAt(hours[^1] + 1),
        };
    }

    /// <summary>Fills one input, and returns the hours in which normal weather had to stand in.</summary>
    private List<int> Fill(HourlyWindow window, NormalWeather normal)
    {
        var column = window.Input(normal.Input);
        var missing = new List<int>();
        var (lastError, persistence) = LastError(window, normal);
        double[]? standardErrors = null;
        for (var t = window.Origin; t < window.Count; t++)
        {
            lastError *= persistence;
            var known = Known(window, normal, t, lastError);
            var hour = t - window.Origin;
            if (hour < request.Hours && !double.IsFinite(known.Value))
            {
                known = new(normal.At(window, t), normal.DeviationAt(window, t), WeatherSource.Normal);
                missing.Add(t);
            }

            column[t] = known.Value;
            if (hour < request.Hours && known.Source > Uncertainty[hour].Source)
            {
                Uncertainty[hour] = new(known.Source);
            }

            if (hour < request.Hours && known.Error > 0)
            {
                standardErrors ??= new double[request.Hours];
                standardErrors[hour] = known.Error;
            }
        }

        if (standardErrors is not null)
        {
            Uncertain.Add((normal.Input, standardErrors));
        }

        return missing;
    }

    /// <summary>The issued forecast of an hour, or else what was given or measured, or else NaN.</summary>
    private HourOfWeather Known(HourlyWindow window, NormalWeather normal, int t, double carriedError)
    {
        var start = window.TimeAt(t);
        var given = Given(normal, start, measured: window.Input(normal.Input)[t]);
        var wasMeasured = double.IsFinite(given) && window.TimeAt(t + 1) <= _asOf;
        if (!wasMeasured && IssuedFor(window, normal, t) is { } issued)
        {
            SawIssued = true;
            var corrected = errors.Corrected(normal.Input, issued) + carriedError;
            var value = normal.IsPossible(corrected) ? corrected : issued.Value;
            return new(value, IssuedError(normal, issued, start, window.Info), WeatherSource.Recorded);
        }

        var declared = normal.Input == InputNames.Temperature ? window.Info.WeatherErrorCelsius : 0;
        var error = Grown(declared, start, normal.Deviation);
        var isRecorded = error == 0 || source.IsOnRecord(start);
        return new(given, error, isRecorded ? WeatherSource.Recorded : WeatherSource.Provisional);
    }

    private IssuedValue? IssuedFor(HourlyWindow window, NormalWeather normal, int t) =>
        _weather.Issued(normal.Input, window.TimeAt(t), _asOf) is var (value, lead)
            ? normal.Describe(value, lead, window.Date(t), window.Hour(t))
            : null;

    /// <summary>
    /// How wrong the corrected forecast of the last hour measured was, and how much of that lasts an hour.
    /// </summary>
    private (double Error, double Persistence) LastError(HourlyWindow window, NormalWeather normal)
    {
        var last = window.Origin - 1;
        if (!model.CorrectsWeather || IssuedFor(window, normal, last) is not { Deviation: > 0 } issued)
        {
            return default;
        }

        var error = window.Input(normal.Input)[last] - errors.Corrected(normal.Input, issued);
        var bounded = Math.Clamp(error, -issued.Deviation, issued.Deviation);
        return double.IsFinite(error) ? (bounded, errors.Persistence(normal.Input, issued.Lead)) : default;
    }

    /// <summary>The part of an issued value's error that the calibration has not seen.</summary>
    private double IssuedError(NormalWeather normal, IssuedValue issued, Instant start, SeriesInfo info)
    {
        var celsius = info.WeatherErrorCelsius > 0 ? info.WeatherErrorCelsius : TypicalErrorCelsius;
        var assumed =
            normal.Input == InputNames.Temperature
                ? Grown(celsius, start, normal.Deviation)
                : Grown(TypicalErrorShare * issued.Deviation, start, issued.Deviation);
        return errors.StandardError(normal.Input, issued, assumed) * Math.Sqrt(1 - model.Calibration.IssuedShare);
    }

    /// <summary>No forecast is worse than normal weather, unless the caller has said so.</summary>
    private double Grown(double dayAheadError, Instant start, double normalError) =>
        Math.Min(dayAheadError * Growth(start - _asOf), Math.Max(dayAheadError, normalError));

    private double Given(NormalWeather normal, Instant start, double measured)
    {
        if (!_weather.MayStandIn(normal.Input, start, _asOf))
        {
            return double.NaN;
        }

        var value = request.Back > 0 ? measured : _weather.Given(normal.Input, start);
        return normal.IsPossible(value) ? value : double.NaN;
    }

    /// <summary>Names the chosen stations that lack hours which others have.</summary>
    private IEnumerable<Finding> BridgedStations(string variable, HourlyWindow window)
    {
        var starts = Enumerable.Range(window.Origin, request.Hours).Select(window.TimeAt);
        foreach (var input in model.Stations.ChosenFor(variable))
        {
            var bridged = starts
                .Where(start => !Has(input, start) && model.Stations.InputsOf(variable).Any(other => Has(other, start)))
                .ToList();
            if (bridged.Count > 0)
            {
                var message =
                    $"There is no {variable} from {StationMix.NameOf(input)} for {bridged.Count} h, the first at "
                    + $"{window.Info.Zone.Stamp(bridged[0])}. The other stations stand in, moved by their usual "
                    + "difference.";
                yield return Finding.Warning(Codes.StationBridged, message) with
                {
                    Start = bridged[0],
                    End = window.Info.Step.After(bridged[^1]),
                };
            }
        }

        bool Has(string input, Instant start) =>
            double.IsFinite(source.Issued.Find(input, start, _asOf))
            || (double.IsFinite(source.Input(input, start)) && _weather.MayStandIn(variable, start, _asOf));
    }

    private readonly record struct HourOfWeather(double Value, double Error, WeatherSource Source);
}
