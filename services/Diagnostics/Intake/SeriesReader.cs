using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Planning;
using Forecasting.Diagnostics.Tables;
using Forecasting.Diagnostics.Times;
using Forecasting.Diagnostics.Tracks;
using Forecasting.Diagnostics.Weather;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using Forecasting.V1;
using NodaTime;
using Finding = Forecasting.Series.Problems.Finding;
using Station = Forecasting.Series.Weather.Station;

namespace Forecasting.Diagnostics.Intake;

/// <summary>
/// Takes one series at a time from its rows to its finished form: repaired, joined to its side files and screened.
/// </summary>
internal sealed class SeriesReader(ILookup<FileRole, SourceFile> files, CalendarSpec calendar, ReadJob job)
{
    private readonly ReadOptions _options = job.Options;
    private readonly History _loads = new(files[FileRole.Load], job);
    private readonly SeriesStations _stations = new(job);

    // Side files are read once a load has suggested the zone, which their stamps then share.
    private readonly Lazy<History> _weather = new(() => new(files[FileRole.Weather], job));
    private readonly Lazy<History> _incumbent = new(() => new(files[FileRole.Incumbent], job));

    /// <summary>The series of load, or without any, those of weather.</summary>
    public IReadOnlyCollection<string> Ids => _loads.Ids.Count > 0 ? _loads.Ids : Weather.Ids;

    /// <summary>The stations from the weather provider, which every series of hours or days gets.</summary>
    public IReadOnlyList<Station> Fetched { get; set; } = [];

    /// <summary>The stations that the series read so far refer to.</summary>
    public IReadOnlyCollection<Station> SharedStations => _stations.Shared;

    private WeatherSources Weather => field ??= new(_weather.Value, _loads.Ids);

    /// <summary>The time that the load covers, for each series that can use weather.</summary>
    public List<Interval> LoadSpans()
    {
        var spans = new List<Interval>();
        foreach (var tracks in _loads.Readable.Where(_ => _options.Resolution != Resolution.Year))
        {
            foreach (var whole in tracks.Where(track => track.Grain <= Grain.Day))
            {
                var track = _options.NoScreen ? whole : Strays.SetAside(whole, job.Zone ?? DateTimeZone.Utc, []);
                var times = track
                    .Times.Where((time, row) => time != WallClock.Skipped && double.IsFinite(track.Load[row]))
                    .ToList();
                if (times.Count > 0)
                {
                    spans.Add(
                        new(times.Min(), job.Step.After(job.Step.StartOf(times.Max(), job.Zone ?? DateTimeZone.Utc)))
                    );
                }
            }
        }

        return spans;
    }

    /// <summary>Reads the weather as stations, and not as series, if they are asked for and there is no load.</summary>
    public bool TryReadStationsAlone()
    {
        if (!_options.ShareStations || _loads.Ids.Count > 0 || !files.Contains(FileRole.Weather))
        {
            return false;
        }

        foreach (var tracks in Weather.StationsAlone())
        {
            _stations.Share(_stations.Of(tracks, job.Zone ?? DateTimeZone.Utc));
        }

        return true;
    }

    public ReadSeries Read(string id, List<Finding> findings)
    {
        var sides = new SideFiles(job, findings);
        if (_loads.Ids.Count == 0)
        {
            var weather = Weather.Alone(id);
            return new(sides.WeatherAlone(Describe(id == "" ? "weather" : id, weather[0], findings), weather));
        }

        var track = Track.Join(_loads[id]);
        if (!_options.NoScreen)
        {
            track = Strays.SetAside(track, job.Zone ?? DateTimeZone.Utc, findings);
        }

        var info = Describe(id, track, findings);
        track = new Repeats(_options.Duplicates, info.Zone, findings).Merge(track);
        track = Registers.ToLoad(track, _options.Readings, info.Zone, findings);
        (track, var drivers) = DriverFiles.Split(track, id);
        var series = new SeriesBuilder(info, job, findings).Build(track);

        var makesYears =
            track.Grain == Grain.Month || (track.Grain != Grain.Year && _options.Resolution == Resolution.Year);
        if (!Weather.IsEmpty || Fetched.Count > 0)
        {
            series = WithWeather(series, isForYears: makesYears || series is AnnualSeries, findings);
        }

        series = Screen(series, track.Grain, makesYears, findings);
        if (!makesYears && series is not AnnualSeries)
        {
            var first = info.Zone.DateOf(track.Times[0]);
            findings.AddRange(new WorkCalendar(calendar).FindingsBetween(first, info.Zone.DateOf(series.EndOfLoad())));
        }

        var read = makesYears ? new AnnualValues(track, job, findings).From(series) : new(series);
        read = read with { Drivers = drivers };
        if (makesYears && series is HourlySeries hours && files.Contains(FileRole.Hierarchy))
        {
            read = read with { Source = (hours, other => new AnnualValues(track, job, []).From(other)) };
        }

        if (track.Grain == Grain.Year && _options.Year?.Equals(new()) == false)
        {
            const string Message =
                "The file already has one value a year, so `season_first_month`, `start_month` and `measure` "
                + "change nothing.";
            findings.Add(Finding.Warning(Codes.YearDefinitionUnused, Message));
        }

        var incumbent = _incumbent.Value;
        return incumbent.Ids.Count == 0
            ? read
            : read with
            {
                Series = sides.WithIncumbent(read.Series, incumbent.For(id)),
            };
    }

    private LoadSeries WithWeather(LoadSeries series, bool isForYears, List<Finding> findings)
    {
        var (own, stations) = Weather.For(series.Info.Id);
        var hasStations = stations.Count + Fetched.Count > 0 && !isForYears;
        if (own.Count > 0 || !hasStations || (stations.Count == 0 && !Weather.IsEmpty))
        {
            series = new SideFiles(job, findings).WithWeather(series, own, isForYears);
        }

        if (!hasStations)
        {
            return series;
        }

        if (series is DailySeries daily)
        {
            return _stations.WithMeanTemperature(daily, stations, Fetched, findings);
        }

        List<Station> all = [.. stations.Select(tracks => _stations.Of(tracks, series.Info.Zone)), .. Fetched];
        return _stations.Join((HourlySeries)series, all, mayShare: !Weather.HasStationsBySeries, findings);
    }

    private SeriesInfo Describe(string id, Track track, List<Finding> findings)
    {
        CheckResolution(track);
        var wanted = _options.Resolution;
        var forForecast =
            wanted is Resolution.Hour or Resolution.Day
            || (wanted == Resolution.Unspecified && _options.DeferScreening);
        var zone = job.Zone ?? DateTimeZone.Utc;
        if (job.Zone is null && track.Grain == Grain.Hour)
        {
            zone = ZoneGuess.From(track.Offsets, track.Clock, forForecast, job.Findings);
        }

        job.AssumedZone ??= zone;
        if (_options.Unit != "" && track.Unit != "" && Units.InHeader(_options.Unit) != track.Unit)
        {
            var message =
                $"The file says {track.Unit}, and `unit` says {_options.Unit}. The values are relabelled, "
                + "and not converted.";
            findings.Add(Finding.Warning(Codes.UnitRelabelled, message));
        }

        return new(id)
        {
            Unit = _options.Unit != "" ? _options.Unit : track.Unit,
            Zone = zone,
            Step = job.Step,
            Calendar = calendar,
            Abnormal = [.. _options.AbnormalPeriods.Select(text => CalendarInput.Period(text, zone, job))],
        };
    }

    private void CheckResolution(Track track)
    {
        if (job.Step != Step.Hour && (track.Grain != Grain.Hour || _options.Resolution == Resolution.Year))
        {
            var message =
                $"{track.FileName} gives days or years, which have no steps of {job.Step.InWords}. "
                + "Leave out `step_minutes`.";
            throw new ForecastingException(Codes.InvalidStep, message);
        }

        var (coarsest, needed) = _options.Resolution switch
        {
            Resolution.Hour => (Grain.Hour, "hours"),
            Resolution.Day => (Grain.Day, "hours or days"),
            _ => (Grain.Year, ""),
        };
        if (track.Grain > coarsest)
        {
            var advice =
                track.Grain == Grain.Day
                    ? "If a column holds the hour, name it with `columns={role: hour, name: NAME}`."
                    : "An annual forecast takes such a file.";
            throw new ForecastingException(
                Codes.WrongResolution,
                $"{track.FileName} has a row a {track.GrainName}, and {needed} are needed. {advice}"
            );
        }
    }

    private LoadSeries Screen(LoadSeries series, Grain grain, bool makesYears, List<Finding> findings)
    {
        // Months are kept as days with gaps between them, and an annual fit reports its own gaps.
        if (grain != Grain.Month && !(grain == Grain.Year && _options.DeferScreening))
        {
            findings.AddRange(Screener.Gaps(series));
        }

        if (_options.NoScreen)
        {
            return series;
        }

        if (series is not HourlySeries hourly)
        {
            findings.AddRange(Screener.Leaps(series));
            return series is DailySeries daily ? WithPossibleTemperatures(daily, findings) : series;
        }

        if (makesYears || !_options.DeferScreening)
        {
            var screened = Screener.Screen(hourly);
            hourly = screened.Series;
            findings.AddRange(screened.Findings);
        }

        findings.AddRange(Screener.ComingWeather(hourly));
        return hourly;
    }

    private static DailySeries WithPossibleTemperatures(DailySeries series, List<Finding> findings)
    {
        var celsius = series.TemperatureCelsius;
        var day = Array.FindIndex(celsius, value => !WeatherRules.IsPossible(InputNames.Temperature, value));
        if (day < 0)
        {
            return series;
        }

        var message =
            $"The temperature on {series.DateAt(day).Iso()} cannot be {celsius[day]}. "
            + "It and any like it are treated as gaps.";
        findings.Add(Finding.Warning(Codes.ImpossibleWeather, message));
        return series with { TemperatureCelsius = SideFiles.Possible(InputNames.Temperature, celsius) };
    }
}
