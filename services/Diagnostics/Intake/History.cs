using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Layouts;
using Forecasting.Diagnostics.Tables;
using Forecasting.Diagnostics.Times;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using Forecasting.V1;
using NodaTime;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Intake;

/// <summary>The files of one role, read together, as each series' tracks.</summary>
internal sealed class History
{
    private const int LongestId = 200;

    private readonly OrderedDictionary<string, (List<Track> Tracks, ForecastingException? Fault)> series = [];
    private readonly ReadJob job;
    private readonly ReadOptions options;
    private string? soleId;

    public History(IEnumerable<SourceFile> files, ReadJob job)
    {
        (this.job, options) = (job, job.Options);
        var raw = files
            .Select(file => new RawFile(job.LayoutOf(file), options.DecimalMark, job.Cells, job.CancellationToken))
            .ToList();
        var dates = new Dates(
            raw.SelectMany(file =>
                file.Groups.SelectMany(group => new[] { (file.Table, group.Stamps), (file.Table, group.Issued) })
            ),
            options,
            job.Findings
        );
        job.Temperatures.ToCelsius(raw);
        raw.ForEach(file => Add(file, dates));
    }

    public IReadOnlyCollection<string> Ids => series.Keys;

    /// <summary>A series' track in each file that has it.</summary>
    /// <exception cref="ForecastingException">Its rows could not be read.</exception>
    public IReadOnlyList<Track> this[string id] => series[id].Fault is { } fault ? throw fault : series[id].Tracks;

    /// <summary>The tracks that belong with a series of load: those of the same name, or else the only ones.</summary>
    public IReadOnlyList<Track> For(string id) =>
        Ids.FirstOrDefault(own => Ids.Count == 1 || own.Equals(id, StringComparison.OrdinalIgnoreCase)) is { } match
            ? this[match]
            : [];

    private void Add(RawFile file, Dates dates)
    {
        var (layout, isWeather) = (file.Layout, file.Layout.Role == FileRole.Weather);
        job.Findings.AddRange(file.Findings);
        job.Headers.UnionWith(layout.Preview.Names.Select(name => name.Text));
        var scheme = DayScheme.Of(
            file,
            isWeather ? options.WeatherStamps
                : layout.Role == FileRole.Load || layout.Time.Stamps == default ? options.Stamps
                : default,
            job.Findings
        );
        var named =
            isWeather && options.WeatherClock != "" ? Zones.Parse(options.WeatherClock)
            : layout.Role == FileRole.Load ? job.Clock ?? layout.Time.Clock
            : layout.Time.Clock ?? job.Clock;
        var clock = named ?? job.Zone ?? job.AssumedZone ?? DateTimeZone.Utc;
        var timeline = new Timeline(file.Table, dates, scheme, new(clock), isWeather ? "--weather-clock" : "--clock");
        var grain = Grain.Year;
        foreach (var group in file.Groups)
        {
            job.CancellationToken.ThrowIfCancellationRequested();
            var (times, fault) = (Array.Empty<long>(), default(ForecastingException));
            try
            {
                (grain, times) = timeline.Place(group, job.Zone, job.Limits);
            }
            catch (ForecastingException error) when (error.Fault != Fault.LimitExceeded)
            {
                fault = error;
            }

            var values = layout.Values.Index().ToList();
            var inputs = values
                .Where(value => value.Item.Input is not null)
                .ToDictionary(value => value.Item.Input!, value => group.Values[value.Index].ToArray());
            var rows = group.Stamps.ConvertAll(stamp => stamp.Row);
            var table = file.Table;
            var track = new Track(grain, times, inputs, row => (table, rows[row]))
            {
                Clock = named,
                Issued = layout.Issued >= 0 ? [.. group.Issued.Select(timeline.Moment)] : null,
                Offsets =
                    fault is null && grain == Grain.Hour && job.Zone is null && !scheme.OffsetsAreRanges
                        ? ZoneGuess.Offsets(group.Stamps, times, scheme.AreEnds)
                        : [],
            };
            var loads = values.FindAll(value => value.Item.Input is null);
            if (isWeather)
            {
                Keep(group.Id, track, fault);
            }

            foreach (var (index, load) in loads)
            {
                var columns = new Dictionary<string, double[]>(inputs) { [Track.Load] = [.. group.Values[index]] };
                Keep(
                    IdOf(group.Id, load, loads.Count),
                    track with
                    {
                        Columns = columns,
                        Unit = load.Name.Unit,
                    },
                    fault ?? group.Faults[index]
                );
            }
        }

        var hasOffsets = file.Groups.First().Stamps[0].Has(StampTraits.HasOffset) && !scheme.OffsetsAreRanges;
        string[] words =
            grain != Grain.Hour
                ? [$"a row a {grain.ToString().ToLowerInvariant()}"]
                :
                [
                    scheme.AreEnds ? "stamps end their intervals" : "stamps start their intervals",
                    hasOffsets ? "with their own offsets" : $"on the clock of {Zones.Name(clock)}",
                ];
        job.Accounts.Add(
            new()
            {
                Name = file.Table.Name,
                Format = file.Table.Format,
                HeaderRow = layout.Preview.HeaderRow,
                RowCount = file.RowCount,
                Columns = { layout.Roles },
                Times = string.Join("; ", dates.Account.Concat(words)),
            }
        );
    }

    /// <summary>Files with one series each are one history, whatever their headers call it.</summary>
    private string IdOf(string groupId, ValueColumn load, int loadCount)
    {
        var header =
            load.Name.Text != "" ? load.Name.Text
            : loadCount == 1 ? "load"
            : $"load {load.Column + 1}";
        var id = new ColumnName(
            groupId == "" ? (loadCount == 1 ? soleId ??= header : header)
            : loadCount == 1 ? groupId
            : $"{groupId} {header}"
        ).Text;
        return id.Length <= LongestId
            ? id
            : throw new ForecastingException(
                Codes.InvalidSeriesId,
                $"The series {CellText.Quote(id)} has a name of over {LongestId} characters. Shorten it."
            );
    }

    private void Keep(string id, Track track, ForecastingException? fault)
    {
        var (tracks, earlier) = series.TryGetValue(id, out var known) ? known : ([], null);
        tracks.Add(track);
        series[id] = (tracks, earlier ?? fault);
    }
}
