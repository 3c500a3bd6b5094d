using Forecasting.Hosting.Contracts;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using Forecasting.Series.Weather;
using Forecasting.Serving.Readings;
using Forecasting.Serving.Store;
using NodaTime;

namespace Forecasting.Serving.Stations;

/// <summary>The values of one request for a station that may be stored, and what is to be said of the rest.</summary>
internal sealed class StationValues
{
    private const int DaysPerYear = 365;

    /// <summary>How far a sender's clock may be ahead.</summary>
    private static readonly Duration s_clockSkew = Duration.FromMinutes(10);

    private readonly string _station;
    private readonly Instant _now;
    private readonly Limits _limits;
    private readonly V1.Receipt _receipt = new();

    public StationValues(V1.AppendStationWeatherRequest request, Instant now, Limits limits)
    {
        _station = StationContract.CheckedId(request.StationId, "station_id");
        _now = now;
        _limits = limits;
        Readings = [.. Accepted(request.Readings, "readings", issueFault: null)];
        foreach (var (index, forecast) in request.WeatherForecasts.Index())
        {
            var field = $"weather_forecasts[{index}]";
            foreach (var (start, values) in Accepted(forecast.Hours, $"{field}.hours", IssueFault(forecast, field)))
            {
                var issued = forecast.IssueTime?.ToInstant().AsStored() ?? now;
                Weather.Add(new(start, issued, values) { IsUndated = forecast.IssueTime is null });
            }
        }
    }

    /// <summary>Each reading's start, and its values without their time.</summary>
    public List<(Instant Start, V1.Reading Values)> Readings { get; }

    public List<WeatherRow> Weather { get; } = [];

    /// <param name="storedCount">How many of the values were new or changed.</param>
    public V1.Receipt ToReceipt(int storedCount) =>
        new(_receipt) { StoredCount = storedCount, UnchangedCount = Readings.Count + Weather.Count - storedCount };

    private IEnumerable<(Instant Start, V1.Reading Values)> Accepted(
        IEnumerable<V1.Reading> readings,
        string list,
        ForecastingException? issueFault
    )
    {
        foreach (var (index, reading) in readings.Index())
        {
            var values = new V1.Reading(reading);
            values.ClearLoad();
            values.ClearPrice();
            var refusal = issueFault
                ?? values.Fault(list, index)
                ?? TimeFault(values.StartTime.ToInstant(), $"{list}[{index}]")
                ?? ValueLimits.Fault(values, list, index);
            if (refusal is not null)
            {
                _receipt.RefusedCount++;
                Say(refusal.ToFinding());
                continue;
            }

            WarnOfImpossible(values, $"{list}[{index}]");
            values.StartTime = null;
            yield return (reading.StartTime.ToInstant(), values);
        }
    }

    private ForecastingException? IssueFault(V1.WeatherForecast forecast, string field) =>
        forecast.IssueTime is not { } issued || (issued.IsValid() && issued.ToInstant() <= _now + s_clockSkew)
            ? null
            : new(
                Codes.IssueTimeInFuture,
                $"{field}.issue_time is not a time in the past. Give when it became known, or leave it unset for now."
            );

    private ForecastingException? TimeFault(Instant start, string field)
    {
        if (start > _now + StationJoin.Future)
        {
            return new(Codes.ReadingInFuture, $"{field} is over {StationJoin.Future.Days} days ahead. Check its date.");
        }

        var years = (_now - start).TotalDays / DaysPerYear;
        var limit = _limits.HourlySpanYears;
        return years > limit
            ? Limits.Exceeded(nameof(Limits.HourlySpanYears), limit, $"{field} lies {(int)years} years back")
            : null;
    }

    /// <summary>Impossible weather is stored as it came, and forecasts pass over it.</summary>
    private void WarnOfImpossible(V1.Reading values, string field)
    {
        foreach (var (name, value) in values.Inputs().Where(input => !WeatherRules.IsInRange(input.Name, input.Value)))
        {
            if (!_receipt.Findings.Any(finding => finding.Code == Codes.ImpossibleWeather))
            {
                var message =
                    $"{field} has a {name} of {value:G7}, which cannot be, so forecasts ignore it and any others "
                    + "like it. Send °C, W/m², m/s, and humidity and cloud in %.";
                Say(Finding.Warning(Codes.ImpossibleWeather, message));
            }
        }
    }

    private void Say(Finding finding)
    {
        if (_receipt.Findings.Count < VettedValues.MostFindings)
        {
            _receipt.Findings.Add((finding with { Message = $"Station '{_station}': {finding.Message}" }).ToContract());
        }
    }
}
