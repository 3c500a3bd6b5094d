using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using Forecasting.Serving.Live;
using Forecasting.Serving.Store;
using NodaTime;

namespace Forecasting.Serving.Intake;

/// <summary>Sorts one request's values into those that can be stored and those that are refused, one by one.</summary>
/// <param name="live">The series.</param>
/// <param name="now">The time, in Unix seconds.</param>
/// <param name="isUpload">An upload may leap over any gap; live readings may not.</param>
/// <param name="limits">The span that a series may have.</param>
internal sealed class Vetting(LiveSeries live, long now, bool isUpload, Limits limits)
{
    public const int MostFindings = 100;

    private const long Hour = 3600;
    private const long Day = 24 * Hour;

    /// <summary>How far a sender's clock may be ahead.</summary>
    private const long SkewSeconds = 600;

    private const long LongestLeapDays = 14;
    private const long FurthestWeatherDays = 60;
    private const int MostInputs = 50;
    private const int LongestInputName = 200;

    /// <summary>Beyond this size, a forecast's arithmetic could overflow.</summary>
    private const double LargestValue = 1e30;

    private readonly V1.Resolution _resolution = live.Row.Description.Resolution;
    private bool _hasImpossibleWeather;

    public V1.Receipt Receipt { get; } = new();

    public long? Phase { get; private set; } = live.Row.Phase;

    /// <summary>The readings or years that may be stored, in time order, each without its time.</summary>
    public List<(long Start, V1.Reading Values)> Readings(V1.AppendReadingsRequest request)
    {
        var accepted = new List<(long, V1.Reading)>(request.Readings.Count);
        foreach (var (index, year) in request.Years.Index().OrderBy(year => year.Item.Year))
        {
            var values = year.HasLoad ? new V1.Reading { Load = year.Load } : new();
            values.OtherInputs.AddRange(year.OtherInputs);
            if (
                Accept(
                    _resolution != V1.Resolution.Year
                        ? WrongKind("years")
                        : year.Fault(index) ?? FaultOf(year, index) ?? SizeFault(values, "years", index)
                )
            )
            {
                accepted.Add((year.Year, values));
            }
        }

        var end = live.Row.LoadEnd;
        foreach (var (index, reading) in request.Readings.Index().OrderBy(reading => reading.Item.StartTime?.Seconds))
        {
            if (
                Accept(
                    _resolution == V1.Resolution.Year
                        ? WrongKind("readings")
                        : reading.Fault("readings", index) ?? FaultOf(reading, "readings", index, end)
                )
            )
            {
                var start = reading.StartTime.Seconds;
                Screen(reading, "readings", index);
                accepted.Add((start, new(reading) { StartTime = null }));
                end = reading.HasLoad && end is not null ? Math.Max(end.Value, start) : end;
            }
        }

        return accepted;
    }

    /// <summary>The hours of weather that may be stored.</summary>
    public List<WeatherRow> Weather(V1.AppendReadingsRequest request)
    {
        var accepted = new List<WeatherRow>();
        foreach (var (issue, forecast) in request.WeatherForecasts.Index())
        {
            var (list, issued) = ($"weather_forecasts[{issue}].hours", forecast.IssueTime?.Seconds ?? now);
            var refusal =
                _resolution != V1.Resolution.Hour ? WrongKind("weather forecasts")
                : (forecast.IssueTime is null || forecast.IssueTime.IsValid()) && issued <= now + SkewSeconds ? null
                : new ForecastingException(
                    Codes.IssueTimeInFuture,
                    $"weather_forecasts[{issue}].issue_time is not a time in the past. Give when it became known, or leave it unset for now."
                );
            foreach (var (index, hour) in forecast.Hours.Index())
            {
                var values = new V1.Reading(hour);
                values.ClearLoad();
                values.ClearPrice();
                if (Accept(refusal ?? values.Fault(list, index) ?? FaultOf(values, list, index, null)))
                {
                    Screen(values, list, index);
                    accepted.Add(
                        new(hour.StartTime.Seconds, issued, new(values) { StartTime = null })
                        {
                            IsUndated = forecast.IssueTime is null,
                        }
                    );
                }
            }
        }

        return accepted;
    }

    private static long PhaseOf(long seconds) => ((seconds % Hour) + Hour) % Hour;

    private static ForecastingException? SizeFault(V1.Reading values, string list, int index) =>
        Math.Abs(values.Load) > LargestValue || values.Inputs().Any(input => Math.Abs(input.Value) > LargestValue)
            ? new(
                Codes.ValueTooLarge,
                $"{list}[{index}] has a value beyond {LargestValue}. Leave a missing value unset."
            )
        : values.OtherInputs.Count > MostInputs
        || values.OtherInputs.Any(input => input.Name.Length is 0 or > LongestInputName)
            ? new(
                Codes.InvalidInputs,
                $"{list}[{index}].other_inputs cannot be stored. Send at most {MostInputs}, each with a name of 1 to {LongestInputName} characters."
            )
        : null;

    private bool Accept(ForecastingException? refusal)
    {
        if (refusal is not null && Receipt.RefusedCount++ < MostFindings)
        {
            Receipt.Findings.Add(refusal.ToFinding().ToContract(live.Info.Id));
        }

        return refusal is null;
    }

    /// <summary>Reports a request's first impossible weather. It is stored as it came, like a bad load, and forecasts pass over it.</summary>
    private void Screen(V1.Reading reading, string list, int index)
    {
        if (
            !_hasImpossibleWeather
            && reading.Inputs().FirstOrDefault(input => !WeatherRules.IsPossible(input.Name, input.Value))
                is ({ } name, var value)
        )
        {
            var message =
                $"{list}[{index}] has a {name} of {value:G7}, which cannot be, so forecasts ignore it and any others like it. Send °C, and humidity in %.";
            Receipt.Findings.Add(Finding.Warning(Codes.ImpossibleWeather, message).ToContract(live.Info.Id));
            _hasImpossibleWeather = true;
        }
    }

    private ForecastingException WrongKind(string what) =>
        new(
            Codes.WrongResolution,
            $"The series '{live.Info.Id}' has a value each {_resolution.ToString().ToLowerInvariant()}, so it takes no {what}. Send them to a series of their own."
        );

    private ForecastingException? FaultOf(V1.YearValue year, int index)
    {
        var thisYear = Instant.FromUnixTimeSeconds(now).InUtc().Year;
        return year.Year > thisYear
                ? new(Codes.ReadingInFuture, $"years[{index}] is for {year.Year}, which has not begun. Check the year.")
            : year.Year < thisYear - limits.AnnualSpanYears + 1
                ? Limits.Exceeded(
                    nameof(Limits.AnnualSpanYears),
                    limits.AnnualSpanYears,
                    $"years[{index}] lies {thisYear - year.Year} years back"
                )
            : null;
    }

    private ForecastingException? FaultOf(V1.Reading reading, string list, int index, long? loadEnd)
    {
        var (start, zone) = (reading.StartTime.Seconds, live.Info.Zone);
        var time = Instant.FromUnixTimeSeconds(start);
        if (start > now + (reading.HasLoad ? SkewSeconds : FurthestWeatherDays * Day))
        {
            return Refusal(
                Codes.ReadingInFuture,
                "is in the future. Check the sender's clock; future weather has its load unset"
            );
        }

        // A series that was silent may resume at the present, but one wrong date must not drag its origin along.
        if (!isUpload && reading.HasLoad && start > loadEnd + (LongestLeapDays * Day) && start < now - (2 * Day))
        {
            return Refusal(
                Codes.ReadingTooFarAhead,
                $"is over {LongestLeapDays} days after the last reading, yet not current. Check its date, or send history with UploadSeries"
            );
        }

        if (start < now - (limits.HourlySpanYears * 365L * Day))
        {
            return Limits.Exceeded(
                nameof(Limits.HourlySpanYears),
                limits.HourlySpanYears,
                $"{list}[{index}] lies {(now - start) / (365 * Day)} years back"
            );
        }

        if (SizeFault(reading, list, index) is { } fault)
        {
            return fault;
        }

        if (_resolution == V1.Resolution.Day)
        {
            return start == LiveSeries.DayStart(zone, start)
                ? null
                : Refusal(
                    Codes.NotDaily,
                    $"is not the start of a day in {zone.Id}. Stamp a daily peak with its local midnight"
                );
        }

        if (
            Phase is { } phase
                ? PhaseOf(start) != phase
                : PhaseOf(start) != 0 && PhaseOf(start + zone.GetUtcOffset(time).Seconds) != 0
        )
        {
            return Refusal(
                Codes.NotHourly,
                "is not the start of one of the series' hours. Send hourly means, each stamped with its start"
            );
        }

        Phase = PhaseOf(start);
        return null;

        ForecastingException Refusal(string reason, string problem) =>
            new(reason, $"{list}[{index}], at {zone.Stamp(time)}, {problem}.");
    }
}
