using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Layouts;
using Forecasting.Diagnostics.Tables;
using Forecasting.Diagnostics.Times;
using Forecasting.Diagnostics.Tracks;
using Forecasting.Diagnostics.Weather;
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

    private readonly OrderedDictionary<string, List<Track>> _tracks = [];
    private readonly Dictionary<string, ForecastingException> _faults = [];
    private readonly ReadJob _job;

    /// <summary>The name of the first file's only series, which later files with one series each continue.</summary>
    private string? _soleId;

    public History(IEnumerable<SourceFile> files, ReadJob job)
    {
        _job = job;
        var raw = files.Select(file => FileReader.Read(file, job)).ToList();
        var timeColumns =
            from file in raw
            from rows in file.Groups
            from times in new[] { rows.Times, rows.Issued }
            select (file.Table, times);
        var dates = new Dates(timeColumns, job.Options, job.Findings);
        job.Temperatures.ToCelsius(raw);
        raw.ForEach(file => Add(file, dates));
    }

    public IReadOnlyCollection<string> Ids => _tracks.Keys;

    public IEnumerable<string> StationsOf(string id) => _tracks[id].Select(track => track.Station);

    /// <summary>The tracks of each series whose rows could be read.</summary>
    public IEnumerable<List<Track>> Readable =>
        _tracks.Where(series => !_faults.ContainsKey(series.Key)).Select(series => series.Value);

    /// <summary>A series' track in each file that has it.</summary>
    /// <exception cref="ForecastingException">Its rows could not be read.</exception>
    public IReadOnlyList<Track> this[string id] => _faults.TryGetValue(id, out var fault) ? throw fault : _tracks[id];

    /// <summary>The tracks that belong with a series of load: those of the same name, or else the only ones.</summary>
    public IReadOnlyList<Track> For(string id)
    {
        var match = Ids.FirstOrDefault(own => Ids.Count == 1 || own.Equals(id, StringComparison.OrdinalIgnoreCase));
        return match is null ? [] : this[match];
    }

    private void Add(RawFile file, Dates dates)
    {
        _job.Findings.AddRange(file.Findings);
        _job.Headers.UnionWith(file.Layout.Preview.Names.Select(name => name.Text));
        var jitter = ClockJitter.Remove([.. file.Groups.Select(group => group.Times)]);
        var fileClock = new FileClock(file, _job);
        var namedClock = fileClock.Settle();
        var clock = namedClock ?? _job.Zone ?? _job.AssumedZone ?? DateTimeZone.Utc;
        var scheme = new DaySchemeSearch(file, jitter, _job.Findings).Find(GivenStamps(file.Layout));
        var timeline = new Timeline(file.Table, dates, scheme, new(clock)) { ClockField = fileClock.Field };
        var grain = Grain.Year;
        foreach (var group in file.Groups)
        {
            _job.CancellationToken.ThrowIfCancellationRequested();
            var (track, fault) = Place(file, group, timeline, scheme);
            grain = fault is null ? track.Grain : grain;
            AddSeries(file.Layout, group, track with { Clock = namedClock }, fault);
        }

        _job.Findings.AddRange(timeline.Findings);
        if (grain == Grain.Hour && jitter.Count > 0)
        {
            var reading = scheme.AreEnds ? "ends" : "starts";
            var message =
                $"{file.Table.At(jitter.FirstRow)}: stamps that lie a moment off a round time ({jitter.Count:N0} "
                + "in all) "
                + $"were snapped to it. They are read as the {reading} of their intervals.";
            _job.Findings.Add(Finding.Info(Codes.StampsSnapped, message));
        }

        _job.Accounts.Add(Account(file, [.. dates.Account(), .. TimesInWords(file, grain, scheme, clock)]));
    }

    /// <summary>An incumbent's file is stamped like the load's, unless its own header says otherwise.</summary>
    private Stamps GivenStamps(Layout layout) =>
        layout.Role switch
        {
            FileRole.Weather => _job.Options.WeatherStamps,
            FileRole.Incumbent when layout.Time.Stamps != Stamps.Unspecified => Stamps.Unspecified,
            _ => _job.Options.Stamps,
        };

    /// <summary>A group's times and inputs, or the reason why its times cannot be placed.</summary>
    private (Track Track, ForecastingException? Fault) Place(
        RawFile file,
        RawGroup group,
        Timeline timeline,
        DayScheme scheme
    )
    {
        var inputs = new Dictionary<string, double[]>();
        foreach (
            var (column, values) in file.Layout.Values.Zip(group.Values).Where(pair => pair.First.Input is not null)
        )
        {
            inputs[column.Input!] = [.. values];
        }

        var table = file.Table;
        var rows = group.Times.ConvertAll(time => time.Row);
        var unplaced = new Track(Grain.Year, [], inputs, row => new(table, rows[row]));
        try
        {
            var (grain, times) = timeline.Place(group, _job.Zone);
            foreach (var column in file.Layout.Values.Where(column => column.Input is not null))
            {
                WeatherUnits.Convert(column, inputs[column.Input!], times, table.Name, _job.Findings);
            }

            var needsOffsets = grain == Grain.Hour && _job.Zone is null && !scheme.OffsetsAreRanges;
            var track = unplaced with
            {
                Grain = grain,
                Times = times,
                WasStampedAtEnds = scheme.AreEnds && grain == Grain.Hour,
                Issued = file.Layout.Issued == ColumnChoices.None ? null : [.. group.Issued.Select(timeline.Moment)],
                Offsets = needsOffsets ? ZoneGuess.Offsets(group.Times, times, scheme.AreEnds) : [],
            };
            return (track, null);
        }
        catch (ForecastingException error) when (error.Fault != Fault.LimitExceeded)
        {
            return (unplaced, error);
        }
    }

    private void AddSeries(Layout layout, RawGroup group, Track track, ForecastingException? fault)
    {
        if (layout.Role == FileRole.Weather)
        {
            Keep(group.Id, track with { Station = new ColumnName(group.Station).Text }, fault);
            return;
        }

        var loads = layout.Values.Index().Where(value => value.Item.Input is null).ToList();
        foreach (var (index, column) in loads)
        {
            var series = track.WithLoad([.. group.Values[index]]) with
            {
                Unit = UnitOf(column, group, layout),
                Header = column.Name.Text,
            };
            Keep(IdOf(group.Id, column, isOnlyLoad: loads.Count == 1), series, fault ?? group.Faults[index]);
        }
    }

    /// <summary>The unit in the header, or else in a column of units, or else in the lines above the header.</summary>
    private string UnitOf(ValueColumn load, RawGroup group, Layout layout)
    {
        if (load.Name.Unit != "")
        {
            return load.Name.Unit;
        }

        var inColumn = Units.OfCell(group.UnitCell);
        var unit = inColumn != "" || group.UnitCell != "" ? inColumn : layout.TitleUnit;
        if (unit != "" && _job.Options.Unit == "")
        {
            var source = inColumn != "" ? "its rows say" : "the lines above its data say";
            var message = $"{layout.Table.Name}: the unit is {unit}, as {source}. `unit` changes that.";
            _job.Findings.Add(Finding.Info(Codes.UnitFromFile, message));
        }

        return unit;
    }

    /// <summary>Files with one series each are one history, whatever their headers call it.</summary>
    private string IdOf(string groupId, ValueColumn load, bool isOnlyLoad)
    {
        var unnamed = isOnlyLoad ? "load" : $"load {load.Column + 1}";
        var header = load.Name.Text != "" ? load.Name.Text : unnamed;
        if (groupId == "" && isOnlyLoad)
        {
            _soleId ??= header;
        }

        var name = (groupId, isOnlyLoad) switch
        {
            ("", true) => _soleId!,
            ("", false) => header,
            (_, true) => groupId,
            (_, false) => $"{groupId} {header}",
        };
        var id = new ColumnName(name).Text;
        if (id.Length > LongestId)
        {
            var message = $"The series {CellText.Quote(id)} has a name of over {LongestId} characters. Shorten it.";
            throw new ForecastingException(Codes.InvalidSeriesId, message);
        }

        return id;
    }

    private void Keep(string id, Track track, ForecastingException? fault)
    {
        _tracks.TryAdd(id, []);
        _tracks[id].Add(track);
        if (fault is not null)
        {
            _faults.TryAdd(id, fault);
        }
    }

    private static string[] TimesInWords(RawFile file, Grain grain, DayScheme scheme, DateTimeZone clock)
    {
        if (grain != Grain.Hour)
        {
            return [$"a row a {grain.ToString().ToLowerInvariant()}"];
        }

        var hasOffsets = scheme.HasOffset(file.Groups.First().Times[0].Clock);
        return
        [
            scheme.AreEnds ? "stamps end their intervals" : "stamps start their intervals",
            hasOffsets ? "with their own offsets" : $"on the clock of {Zones.Name(clock)}",
        ];
    }

    private static FileAccount Account(RawFile file, string[] times) =>
        new()
        {
            Name = file.Table.Name,
            Format = file.Table.Format,
            HeaderRow = file.Layout.Preview.Header.Number,
            RowCount = file.RowCount,
            Columns = { file.Layout.Account() },
            Times = string.Join("; ", times),
        };
}
