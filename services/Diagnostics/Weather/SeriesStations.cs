using Forecasting.Diagnostics.Intake;
using Forecasting.Diagnostics.Tracks;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using Forecasting.Series.Weather;
using NodaTime;

namespace Forecasting.Diagnostics.Weather;

/// <summary>Makes each station of a read once, and gives series its values or a reference to it.</summary>
internal sealed class SeriesStations(ReadJob job)
{
    private const string Owner = "The stations' weather";

    private readonly Dictionary<Track, Station> _made = new(ReferenceEqualityComparer.Instance);
    private readonly OrderedDictionary<string, Station> _shared = [];

    // Joined values are counted for each series, since each series' parts repeat them.
    private readonly StationJoin _join = new(job.Options.KeepAllWeather, spend: _ => { });

    /// <summary>The stations that series refer to, in place of holding their values.</summary>
    public IReadOnlyCollection<Station> Shared => _shared.Values;

    /// <summary>The station that some rows make.</summary>
    public Station Of(IGrouping<string, Track> tracks, DateTimeZone zone)
    {
        if (!_made.TryGetValue(tracks.First(), out var station))
        {
            var findings = new List<Finding>();
            var weather = new SideFiles(job, findings).WeatherAlone(new(tracks.Key) { Zone = zone }, [.. tracks]);
            station = Station.Of((HourlySeries)weather);
            Report(tracks.Key, findings);
            _made.Add(tracks.First(), station);
        }

        return station;
    }

    public void Share(Station station) => _shared.TryAdd(station.Id, station);

    /// <param name="series">The series.</param>
    /// <param name="stations">Its stations.</param>
    /// <param name="mayShare">False where their names mean something else for another series.</param>
    /// <param name="findings">Receives the series' findings.</param>
    public HourlySeries Join(HourlySeries series, List<Station> stations, bool mayShare, List<Finding> findings)
    {
        var wanted = new Interval(series.Start, series.LoadEnd + StationJoin.Future);
        foreach (var station in stations.Where(station => !Overlaps(station, wanted) && !job.Options.KeepAllWeather))
        {
            var message =
                $"The station '{station.Id}' covers neither the load's time nor the days after it. Check its dates.";
            findings.Add(Finding.Warning(Codes.WeatherUnused, message));
        }

        if (mayShare && job.Options is { ShareStations: true, DeferScreening: true })
        {
            foreach (var station in stations.Where(station => _shared.TryAdd(station.Id, station)))
            {
                var coming = station.MeasuredWithin(new(series.LoadEnd, null));
                job.Findings.AddRange(Screener.ComingWeather(_join.Join(series with { Inputs = Nothing }, [coming])));
            }

            return series with
            {
                Info = series.Info with { Stations = stations.ConvertAll(station => station.Id) },
            };
        }

        var joined = _join.Join(series, stations);
        var columns = joined.Inputs.Count - series.Inputs.Count;
        job.Values.Spend(((long)joined.Count * columns) + joined.IssuedWeather.Count, Owner);
        return joined;
    }

    /// <summary>Daily peaks with the mean of their own temperature, the files' stations' and the feed's.</summary>
    public DailySeries WithMeanTemperature(
        DailySeries series,
        IReadOnlyList<IGrouping<string, Track>> stations,
        IReadOnlyList<Station> fetched,
        List<Finding> findings
    )
    {
        var bare = series with { TemperatureCelsius = Array.ConvertAll(series.Load, _ => double.NaN) };
        var sources = new List<DailySeries> { series };
        foreach (var station in stations)
        {
            var found = new List<Finding>();
            sources.Add((DailySeries)new SideFiles(job, found).WithWeather(bare, [.. station], isForYears: false));
            Report(station.Key, found);
        }

        sources.AddRange(fetched.Select(station => DaysOf(station, series)));
        var own = series.TemperatureCelsius.Any(double.IsFinite) ? " and their own" : "";
        var message = $"Daily peaks take one temperature, which is the mean of the stations'{own}.";
        findings.Add(Finding.Info(Codes.StationsAveraged, message));
        var count = sources.Max(source => source.Count);
        return series with
        {
            Load = Padded(series.Load),
            TemperatureCelsius = [.. Enumerable.Range(0, count).Select(MeanOn)],
            Inputs = series.Inputs.ToDictionary(input => input.Key, input => Padded(input.Value)),
        };

        double[] Padded(double[] values) => [.. values, .. Enumerable.Repeat(double.NaN, count - values.Length)];

        double MeanOn(int day) =>
            sources
                .Where(source => day < source.Count)
                .Select(source => source.TemperatureCelsius[day])
                .Where(double.IsFinite)
                .DefaultIfEmpty(double.NaN)
                .Average();
    }

    private static Dictionary<string, double[]> Nothing => [];

    private static bool Overlaps(Station station, Interval time) =>
        station.Issued.Any(value => time.Contains(value.Start))
        || station.Measured.Values.Any(samples =>
            samples.Length > 0 && samples[0].Start < time.End && samples[^1].Start >= time.Start
        );

    /// <summary>A station's mean temperatures, from the first day of a series.</summary>
    private static DailySeries DaysOf(Station station, DailySeries series)
    {
        var start = series.Info.Zone.AtStartOfDay(series.FirstDate).ToInstant();
        var grid = new HourlySeries(series.Info, start, new double[Step.Hour.Between(start, series.EndOfLoad())]);
        var joined = new StationJoin(keepsAllWeather: false, spend: _ => { }).Join(grid, [station]);
        var celsius = joined.Inputs.GetValueOrDefault(InputNames.At(InputNames.Temperature, station.Id), []);
        var inputs = new Dictionary<string, double[]> { [InputNames.Temperature] = celsius };
        return (joined with { Inputs = inputs }).ToDays();
    }

    private void Report(string station, List<Finding> findings) =>
        job.Findings.AddRange(
            findings.Select(finding => finding with { Message = $"Station '{station}': {finding.Message}" })
        );
}
