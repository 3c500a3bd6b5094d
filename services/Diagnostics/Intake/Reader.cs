using Forecasting.Diagnostics.Layouts;
using Forecasting.Diagnostics.Tables;
using Forecasting.Diagnostics.Times;
using Forecasting.Hosting;
using Forecasting.Hosting.Contracts;
using Forecasting.Models.Numerics;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using Forecasting.V1;
using NodaTime;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Intake;

/// <summary>A series as it was read.</summary>
internal sealed record ReadSeries(LoadSeries Series)
{
    /// <summary>When each year's peak fell, for years derived from finer readings.</summary>
    public IReadOnlyDictionary<int, Instant> PeakTimes { get; init; } = new Dictionary<int, Instant>();
}

/// <summary>All that a read gives. A finding about a whole file has an empty id.</summary>
internal sealed record ReadOutcome(
    IReadOnlyList<ReadSeries> Series,
    IReadOnlyList<(string Id, Finding Finding)> Findings,
    IReadOnlyList<FileAccount> Files
);

/// <summary>Turns files into series.</summary>
internal sealed class Reader
{
    private readonly ReadJob job;
    private readonly ReadOptions options;

    private Reader(ReadJob job) => (this.job, options) = (job, job.Options);

    /// <exception cref="ForecastingException">A file cannot be read, or none of its series can.</exception>
    public static ReadOutcome Read(
        IEnumerable<SourceFile> files,
        ReadOptions options,
        Limits limits,
        CancellationToken cancellationToken
    ) =>
        new Reader(new(options, limits, cancellationToken)).Read(
            files.SelectMany(file => file.Unpack(limits, cancellationToken)).ToLookup(file => file.Role)
        );

    private ReadOutcome Read(ILookup<FileRole, SourceFile> files)
    {
        if (!files[FileRole.Load].Any() && !files[FileRole.Weather].Any())
        {
            throw new ForecastingException(Codes.NoFile, "No file of load or weather was sent. Send at least one.")
            {
                Field = "files",
            };
        }

        var calendar = new V1.Series { Id = "calendar", Calendar = options.Calendar }
            .ToInfo()
            .Calendar;
        calendar = calendar with
        {
            Holidays =
            [
                .. calendar.Holidays,
                .. files[FileRole.Holidays].SelectMany(file => CalendarInput.Holidays(file, job)),
            ],
        };

        // Refuses an unknown code before the long part of the work.
        _ = new WorkCalendar(calendar);
        var loads = new History(files[FileRole.Load], job);
        var sides = new Lazy<(History Weather, History Incumbent)>(() =>
            (new(files[FileRole.Weather], job), new(files[FileRole.Incumbent], job))
        );
        var (series, findings, faults) = (
            new List<ReadSeries>(),
            new List<(string, Finding)>(),
            new List<ForecastingException>()
        );
        foreach (var id in loads.Ids.Count > 0 ? loads.Ids : sides.Value.Weather.Ids)
        {
            job.CancellationToken.ThrowIfCancellationRequested();
            var own = new List<Finding>();
            try
            {
                series.Add(
                    loads.Ids.Count > 0
                        ? WithLoad(id, Track.Join(loads[id]), calendar, sides.Value, own)
                        : WeatherAlone(id, sides.Value.Weather[id], calendar, own)
                );
                findings.AddRange(own.Select(finding => (series[^1].Series.Info.Id, finding)));
            }
            catch (ForecastingException error) when (error.Fault != Fault.LimitExceeded)
            {
                faults.Add(error);
                findings.Add((id, error.ToFinding()));
            }
        }

        if (series.Count == 0)
        {
            throw faults[0];
        }

        CheckGivenColumnsWereFound();
        return new(
            series,
            [.. job.Findings.DistinctBy(finding => finding.Message).Select(finding => ("", finding)), .. findings],
            job.Accounts
        );
    }

    private ReadSeries WithLoad(
        string id,
        Track track,
        CalendarSpec calendar,
        (History Weather, History Incumbent) sides,
        List<Finding> findings
    )
    {
        var info = Describe(id, track, calendar);
        return Finish(
            Build(info, track.Settle(options.Duplicates, info.Zone, findings), findings),
            track.Grain,
            sides,
            findings
        );
    }

    private ReadSeries WeatherAlone(
        string id,
        IReadOnlyList<Track> tracks,
        CalendarSpec calendar,
        List<Finding> findings
    ) => new(SideFiles.WeatherAlone(Describe(id == "" ? "weather" : id, tracks[0], calendar), tracks, job, findings));

    /// <summary>An input may be in the load's file or in the weather's, so only now is it known to be in neither.</summary>
    private void CheckGivenColumnsWereFound()
    {
        var found = job.Accounts.SelectMany(file => file.Columns).ToList();
        foreach (
            var choice in options.Columns.Where(choice =>
                choice.Role is "input" or "issued" or InputNames.Temperature or InputNames.Humidity or InputNames.Price
            )
        )
        {
            if (
                !found.Exists(column =>
                    column.Role == choice.Role
                    && column.Name.StartsWith(
                        new ColumnName(choice.Name.Trim()).Text,
                        StringComparison.OrdinalIgnoreCase
                    )
                ) && !int.TryParse(choice.Name, out _)
            )
            {
                throw new ForecastingException(
                    Codes.UnknownColumn,
                    $"No file has a column '{choice.Name}' for --column {choice.Role}. {Suggestion.For(choice.Name, job.Headers.Take(40))}"
                );
            }
        }
    }

    private SeriesInfo Describe(string id, Track track, CalendarSpec calendar)
    {
        var wanted = options.Resolution;
        if (
            (wanted == Resolution.Hour && track.Grain != Grain.Hour)
            || (wanted == Resolution.Day && track.Grain > Grain.Day)
        )
        {
            throw new ForecastingException(
                Codes.WrongResolution,
                $"{track.PlaceOf(0).Table.Name} has a row a {track.Grain.ToString().ToLowerInvariant()}, and {(wanted == Resolution.Hour ? "hours" : "hours or days")} are needed. "
                    + (
                        track.Grain == Grain.Day
                            ? "If a column holds the hour, name it with --column hour=NAME."
                            : "'forecast annual' takes such a file."
                    )
            );
        }

        var forForecast =
            wanted is Resolution.Hour or Resolution.Day
            || (wanted == Resolution.Unspecified && job.Options.DeferScreening);
        var zone = job.Zone
            ?? (
                track.Grain == Grain.Hour
                    ? ZoneGuess.From(track.Offsets, track.Clock, forForecast, job.Findings)
                    : DateTimeZone.Utc
            );
        job.AssumedZone ??= zone;
        return new(id)
        {
            Unit = options.Unit != "" ? options.Unit : track.Unit,
            Zone = zone,
            Calendar = calendar,
            Abnormal = [.. options.AbnormalPeriods.Select(text => CalendarInput.Period(text, zone, job))],
        };
    }

    private LoadSeries Build(SeriesInfo info, Track track, List<Finding> findings)
    {
        var rows = track.Times.Length;
        track = Trim(track, info.Id);
        if (track.Times.Length < rows)
        {
            findings.Add(
                Finding.Info(
                    Codes.EndsTrimmed,
                    $"Rows without load at the start or the end were left out: {rows - track.Times.Length:N0}."
                )
            );
        }

        var start = track.Grain == Grain.Hour ? Resampling.FirstHour(track, info.Zone) : track.Times[0];
        var places =
            track.Grain == Grain.Hour
                ? Resampling.Hours(track, start)
                : Array.ConvertAll(track.Times, time => (int)(time - start));
        var count = places[^1] + 1;
        var (years, setting, limit) =
            track.Grain == Grain.Year
                ? (count, nameof(Limits.AnnualSpanYears), job.Limits.AnnualSpanYears)
                : (
                    count / (track.Grain == Grain.Hour ? 8766.0 : 365.25),
                    nameof(Limits.HourlySpanYears),
                    job.Limits.HourlySpanYears
                );
        if (years > limit)
        {
            throw Limits.Exceeded(setting, limit, $"The series '{info.Id}' spans {years:N0} years");
        }

        job.Values.Spend((long)count * track.Columns.Count, $"The series '{info.Id}'");
        var inputs = track
            .Columns.Where(column => column.Key != Track.Load && Array.Exists(column.Value, double.IsFinite))
            .ToDictionary(column => column.Key, column => Resampling.Average(column.Value, places, count).Means);
        if (track.Grain == Grain.Hour)
        {
            if (Resampling.Rounding(track, start) > 0)
            {
                findings.Add(
                    Finding.Warning(
                        Codes.StampsRounded,
                        "The stamps lie off the hour, and each was moved to the nearest one."
                    )
                );
            }

            var hours = Resampling.Load(
                track,
                start,
                places,
                count,
                options.Energy || info.Unit.EndsWith("Wh", StringComparison.Ordinal),
                info.Zone,
                findings
            );
            return new HourlySeries(info, Instant.FromUnixTimeSeconds(start), hours) { Inputs = inputs };
        }

        var load = Resampling.Average(track.Columns[Track.Load], places, count).Means;
        var incumbent = inputs.Where(input => input.Key == InputNames.Incumbent).ToDictionary();
        return track.Grain == Grain.Year
            ? new AnnualSeries(info, (int)start, load) { Inputs = incumbent }
            : new DailySeries(
                info,
                Dates.DateOf(start),
                load,
                inputs.GetValueOrDefault(InputNames.Temperature) ?? [.. load.Select(_ => double.NaN)]
            )
            {
                Inputs = incumbent,
            };
    }

    /// <summary>Drops the rows before the first load, and the empty ones at the end. Those with weather alone are the future's.</summary>
    private static Track Trim(Track track, string id)
    {
        var from = Array.FindIndex(track.Columns[Track.Load], double.IsFinite);
        var to = track.Columns.Values.Max(values => Array.FindLastIndex(values, double.IsFinite)) + 1;
        return from < 0
                ? throw new ForecastingException(
                    Codes.NoLoad,
                    $"{track.PlaceOf(0).Table.At(track.PlaceOf(0).Row)}: '{id}' has no load in this row or any other. Check --column load=NAME."
                )
            : to - from == track.Times.Length ? track
            : track with
            {
                Times = track.Times[from..to],
                Columns = track.Columns.ToDictionary(column => column.Key, column => column.Value[from..to]),
            };
    }

    private ReadSeries Finish(
        LoadSeries series,
        Grain grain,
        (History Weather, History Incumbent) sides,
        List<Finding> findings
    )
    {
        var toYears = grain == Grain.Month || (grain != Grain.Year && options.Resolution == Resolution.Year);
        if (sides.Weather.Ids.Count > 0)
        {
            series = SideFiles.WithWeather(series, sides.Weather.For(series.Info.Id), job, findings);
        }

        findings.AddRange(
            grain == Grain.Month || (grain == Grain.Year && options.DeferScreening) ? [] : Screener.Gaps(series)
        );
        if (!options.NoScreen)
        {
            series = Screen(series, toYears, findings);
        }

        var read = toYears ? AnnualValues.From(series, grain, options, findings) : new(series);
        if (grain == Grain.Year && options.Year is { } year && !year.Equals(new()))
        {
            findings.Add(
                Finding.Warning(
                    Codes.YearDefinitionUnused,
                    "The file already has one value a year, so --season, --year-start and --measure change nothing."
                )
            );
        }

        return sides.Incumbent.Ids.Count == 0
            ? read
            : read with
            {
                Series = SideFiles.WithIncumbent(read.Series, sides.Incumbent.For(series.Info.Id), job, findings),
            };
    }

    private LoadSeries Screen(LoadSeries series, bool toYears, List<Finding> findings)
    {
        if (series is HourlySeries hourly)
        {
            var (screened, found) = options.DeferScreening && !toYears ? (hourly, []) : Screener.Screen(hourly);
            findings.AddRange([.. found, .. Screener.ComingWeather(screened)]);
            return screened;
        }

        findings.AddRange(Screener.Leaps(series));
        if (
            series is not DailySeries daily
            || Array.FindIndex(daily.TemperatureCelsius, value =>
                !WeatherRules.IsPossible(InputNames.Temperature, value)
            )
                is not (>= 0 and var day)
        )
        {
            return series;
        }

        findings.Add(
            Finding.Warning(
                Codes.ImpossibleWeather,
                $"The temperature on {daily.DateAt(day).Iso()} cannot be {daily.TemperatureCelsius[day]}. It and any like it are treated as gaps."
            )
        );
        return daily with
        {
            TemperatureCelsius = Array.ConvertAll(daily.TemperatureCelsius, value =>
                WeatherRules.IsPossible(InputNames.Temperature, value) ? value : double.NaN
            ),
        };
    }
}
