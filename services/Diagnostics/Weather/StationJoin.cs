using Forecasting.Diagnostics.Intake;
using Forecasting.Diagnostics.Tracks;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Diagnostics.Weather;

/// <summary>Gives series the weather of stations. Series of one span share the stations' columns in memory.</summary>
internal sealed class StationJoin(ReadJob job)
{
    private readonly Dictionary<(Track First, Instant Start, Step Step, int Count), HourlySeries> _placed = [];

    public LoadSeries Join(LoadSeries series, IReadOnlyList<IGrouping<string, Track>> stations, List<Finding> findings)
    {
        if (series is DailySeries daily)
        {
            return WithMeanTemperature(daily, stations, findings);
        }

        var hourly = (HourlySeries)series;
        var joined = hourly.WithStations([.. stations.Select(station => Place(station, hourly))]);
        job.Values.Spend((long)joined.Count * (joined.Inputs.Count - hourly.Inputs.Count), "The stations' weather");
        return joined;
    }

    /// <summary>A station's weather at a series' steps.</summary>
    private HourlySeries Place(IGrouping<string, Track> station, HourlySeries series)
    {
        var key = (station.First(), series.Start, series.Step, series.LoadCount);
        if (!_placed.TryGetValue(key, out var placed))
        {
            var findings = new List<Finding>();
            var bare = new HourlySeries(series.Info with { Id = station.Key }, series.Start, series.Load);
            placed = (HourlySeries)new SideFiles(job, findings).WithWeather(bare, [.. station], isForYears: false);
            job.Findings.AddRange(findings.Select(finding => About(station.Key, finding)));
            _placed.Add(key, placed);
        }

        return placed;
    }

    private DailySeries WithMeanTemperature(
        DailySeries series,
        IReadOnlyList<IGrouping<string, Track>> stations,
        List<Finding> findings
    )
    {
        var bare = series with { TemperatureCelsius = Array.ConvertAll(series.Load, _ => double.NaN) };
        var sources = new List<DailySeries> { series };
        foreach (var station in stations)
        {
            var found = new List<Finding>();
            sources.Add((DailySeries)new SideFiles(job, found).WithWeather(bare, [.. station], isForYears: false));
            job.Findings.AddRange(found.Select(finding => About(station.Key, finding)));
        }

        var message = $"Daily peaks take one temperature, which is the mean of the {stations.Count} stations'";
        var own = series.TemperatureCelsius.Any(double.IsFinite) ? " and their own" : "";
        findings.Add(Finding.Info(Codes.StationsAveraged, $"{message}{own}."));
        var longest = sources.MaxBy(source => source.Count)!;
        return longest with { TemperatureCelsius = [.. Enumerable.Range(0, longest.Count).Select(MeanOn)] };

        double MeanOn(int day) =>
            sources
                .Where(source => day < source.Count)
                .Select(source => source.TemperatureCelsius[day])
                .Where(double.IsFinite)
                .DefaultIfEmpty(double.NaN)
                .Average();
    }

    private static Finding About(string station, Finding finding) =>
        finding with
        {
            Message = $"Station '{station}': {finding.Message}",
        };
}
