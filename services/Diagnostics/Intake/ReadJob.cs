using System.Text;
using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Tables;
using Forecasting.Diagnostics.Tracks;
using Forecasting.Diagnostics.Weather.Feed;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;
using NodaTime;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Intake;

/// <summary>What the steps of one read share.</summary>
internal sealed class ReadJob(ReadOptions options, Limits limits, CancellationToken cancellationToken)
{
    private readonly Encoding? _encoding = options.Encoding == "" ? null : Encodings.Named(options.Encoding);

    public ReadOptions Options => options;

    public Limits Limits => limits;

    public CancellationToken CancellationToken => cancellationToken;

    /// <summary>The step of series that have times of day.</summary>
    public Step Step { get; } = Step.OfMinutes(options.StepMinutes);

    /// <summary>The stations whose weather is to be fetched, by id.</summary>
    public Dictionary<string, StationFeed> Feeds { get; } = LoadWeather.FeedsOf(options, limits);

    /// <summary>The caller's zone, if any.</summary>
    public DateTimeZone? Zone { get; } = ZoneOrNull(options.TimeZone);

    /// <summary>The caller's clock for the stamps, if any.</summary>
    public DateTimeZone? Clock { get; } = ZoneOrNull(options.Clock);

    /// <summary>The caller's clock for the stamps of weather files, if any.</summary>
    public DateTimeZone? WeatherClock { get; } = ZoneOrNull(options.WeatherClock);

    /// <summary>The zone that the load's stamps suggested, which then serves for the other files too.</summary>
    public DateTimeZone? AssumedZone { get; set; }

    /// <summary>Counts what is read.</summary>
    public CellBudget Cells { get; } = new(limits);

    /// <summary>Counts what is made of it, gaps included.</summary>
    public CellBudget Values { get; } = new(limits);

    /// <summary>Findings about whole files.</summary>
    public List<Finding> Findings { get; } = [];

    public Temperatures Temperatures => field ??= new(options.TemperatureUnit, Findings);

    public List<FileAccount> Accounts { get; } = [];

    /// <summary>The headers of every file read, for suggesting one.</summary>
    public HashSet<string> Headers { get; } = [];

    /// <summary>Whether a track's values add up over time, by the caller's word or by their unit.</summary>
    public bool IsEnergy(Track track) =>
        options.Energy || track.IsEnergy || Units.IsEnergy(options.Unit != "" ? options.Unit : track.Unit);

    /// <summary>A text file's one table, or a workbook's sheets. The caller's sheet is that of the load.</summary>
    public IReadOnlyList<(string Sheet, Table Table)> TablesOf(SourceFile file) =>
        file.IsWorkbook
            ? Workbook.Sheets(file, file.Role == FileRole.Load ? options.Sheet : "")
            : [("", TextTable.Open(file, _encoding))];

    private static DateTimeZone? ZoneOrNull(string name) => name == "" ? null : Zones.Parse(name);
}
