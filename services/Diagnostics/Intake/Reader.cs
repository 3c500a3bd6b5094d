using Forecasting.Diagnostics.Planning;
using Forecasting.Diagnostics.Tables;
using Forecasting.Diagnostics.Weather.Feed;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;
using NodaTime;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Intake;

/// <summary>A series as it was read.</summary>
internal sealed record ReadSeries(LoadSeries Series)
{
    /// <summary>When each year's peak fell, for years derived from finer readings.</summary>
    public IReadOnlyDictionary<int, Instant> PeakTimes { get; init; } = new Dictionary<int, Instant>();

    /// <summary>The hours that its years were made from, and how other hours would be made into years alike.</summary>
    public (HourlySeries Hours, Func<HourlySeries, ReadSeries> ToYears)? Source { get; init; }

    /// <summary>The drivers that stood beside its load.</summary>
    public IReadOnlyList<DriverValue> Drivers { get; init; } = [];
}

/// <summary>All that a read gives. A finding about a whole file has an empty id.</summary>
internal sealed record ReadOutcome(
    IReadOnlyList<ReadSeries> Series,
    IReadOnlyList<(string Id, Finding Finding)> Findings,
    IReadOnlyList<FileAccount> Files,
    Assumptions Assumptions,
    IReadOnlyList<V1.Membership> Memberships
)
{
    /// <summary>The parts of the stations that the series refer to.</summary>
    public IEnumerable<SeriesData> Stations { get; init; } = [];
}

/// <summary>Turns files into series. One that cannot be read does not stop the others.</summary>
internal static class Reader
{
    /// <exception cref="ForecastingException">A file cannot be read, or none of its series can.</exception>
    public static ReadOutcome Read(
        IEnumerable<SourceFile> sources,
        ReadOptions options,
        Limits limits,
        CancellationToken cancellationToken
    )
    {
        var job = new ReadJob(options, limits, cancellationToken);
        var (files, reader) = Open(sources, job);
        return Finish(files, reader, job);
    }

    /// <summary>Reads the files, and fetches the weather that the options ask for.</summary>
    /// <exception cref="ForecastingException">A file cannot be read, or the weather cannot be had.</exception>
    public static async Task<ReadOutcome> ReadAsync(
        IEnumerable<SourceFile> sources,
        ReadOptions options,
        Limits limits,
        StationFetcher fetcher,
        CancellationToken cancellationToken
    )
    {
        var job = new ReadJob(options, limits, cancellationToken);
        var (files, reader) = Open(sources, job);
        if (job.Feeds.Count > 0)
        {
            reader.Fetched = await LoadWeather.FetchAsync(fetcher, job, reader.LoadSpans());
        }

        return Finish(files, reader, job);
    }

    private static bool HasSeries(ILookup<FileRole, SourceFile> files) =>
        files.Contains(FileRole.Load) || files.Contains(FileRole.Weather);

    private static (ILookup<FileRole, SourceFile> Files, SeriesReader Reader) Open(
        IEnumerable<SourceFile> sources,
        ReadJob job
    )
    {
        var files = sources
            .SelectMany(file => file.Unpack(job.Limits, job.CancellationToken))
            .ToLookup(file => file.Role);
        if (!HasSeries(files) && !AssumptionReader.Roles.Any(files.Contains))
        {
            throw new ForecastingException(
                Codes.NoFile,
                "No file of load, weather or assumptions was sent. Send at least one."
            )
            {
                Field = "files",
            };
        }

        return (files, new(files, CalendarOf(files[FileRole.Holidays], job), job));
    }

    private static ReadOutcome Finish(ILookup<FileRole, SourceFile> files, SeriesReader reader, ReadJob job)
    {
        var isOfStations = reader.TryReadStationsAlone();
        var series = new List<ReadSeries>();
        var seriesFindings = new List<(string, Finding)>();
        ForecastingException? firstFault = null;
        foreach (var id in isOfStations ? [] : reader.Ids)
        {
            job.CancellationToken.ThrowIfCancellationRequested();
            try
            {
                var findings = new List<Finding>();
                var read = reader.Read(id, findings);
                series.Add(read);
                seriesFindings.AddRange(findings.Select(finding => (read.Series.Info.Id, finding)));
            }
            catch (ForecastingException error) when (error.Fault != Fault.LimitExceeded)
            {
                firstFault ??= error;
                seriesFindings.Add((id, error.ToFinding()));
            }
        }

        if (series.Count == 0 && HasSeries(files) && !isOfStations)
        {
            throw firstFault!;
        }

        var units = series.Select(read => read.Series.Info.Unit).ToHashSet();
        var sideReader = new AssumptionReader(job, units);
        var memberships = sideReader.Memberships(files);
        if (job.Options.Year?.Measure != Measure.Energy)
        {
            series.AddRange(CoincidentPeaks.OfParents(memberships, series));
        }

        var assumptions = sideReader.Read(files);
        assumptions.Drivers.AddRange(series.SelectMany(read => read.Drivers));

        var unused = new UnusedInputs(job, files, series);
        unused.CheckGivenColumnsExist();
        var fileFindings = job.Findings.Concat(unused.Findings()).DistinctBy(finding => finding.Message);
        var allFindings = fileFindings.Select(finding => ("", finding)).Concat(seriesFindings);
        return new(series, [.. allFindings], job.Accounts, assumptions, memberships)
        {
            Stations = reader.SharedStations.SelectMany(station =>
                station.ToParts(job.Feeds.GetValueOrDefault(station.Id))
            ),
        };
    }

    private static CalendarSpec CalendarOf(IEnumerable<SourceFile> holidayFiles, ReadJob job)
    {
        var given = new V1.Series { Id = "calendar", Calendar = job.Options.Calendar }
            .ToInfo()
            .Calendar;
        var listed = holidayFiles.SelectMany(file => CalendarInput.Holidays(file, job));
        var calendar = given with { Holidays = [.. given.Holidays, .. listed] };

        // Refuses an unknown code before the long part of the work.
        _ = new WorkCalendar(calendar);
        return calendar;
    }
}
