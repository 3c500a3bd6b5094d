using Forecasting.Diagnostics.Intake;
using Forecasting.Diagnostics.Tracks;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Weather;

/// <summary>Says which rows of the weather files are a series' own, and which are stations for it to weigh.</summary>
internal sealed class WeatherSources
{
    private readonly History _files;

    /// <summary>Whether each series has a station of its own name, which is then its only weather.</summary>
    private readonly bool _areStationsSeries;

    public WeatherSources(History files, IReadOnlyCollection<string> seriesIds)
    {
        _files = files;
        var stations = files.Stations.ToHashSet(StringComparer.OrdinalIgnoreCase);
        _areStationsSeries = seriesIds.All(stations.Contains);
    }

    public bool IsEmpty => _files.Ids.Count == 0;

    /// <summary>The series of a read that has no load. Where rows name no series, each station is one.</summary>
    public IReadOnlyCollection<string> Ids =>
        [.. _files.Ids.SelectMany(id => id == "" ? _files[id].Select(track => track.Station) : [id]).Distinct()];

    /// <summary>The rows of one of <see cref="Ids"/>.</summary>
    public IReadOnlyList<Track> Alone(string id)
    {
        IEnumerable<Track> named = id != "" && _files.Ids.Contains(id) ? _files[id] : [];
        return [.. Unnamed().Where(track => track.Station == id).Concat(named)];
    }

    /// <summary>A series' weather. A lone station leaves nothing to choose, and counts as its own.</summary>
    /// <exception cref="ForecastingException">Some of the rows could not be read.</exception>
    public (IReadOnlyList<Track> Own, IReadOnlyList<IGrouping<string, Track>> Stations) For(string id)
    {
        var names = _files.Ids.Where(name => name != "").ToList();
        var match = names.Find(name => names.Count == 1 || IsSame(name, id));
        var shared = Unnamed().Where(track => !_areStationsSeries || track.Station == "" || IsSame(track.Station, id));
        var tracks = shared.Concat(match is null ? [] : _files[match]).ToList();
        var stations = tracks.Where(track => track.Station != "").GroupBy(track => track.Station).ToList();
        return stations.Count > 1 ? (tracks.FindAll(track => track.Station == ""), stations) : (tracks, []);
    }

    private static bool IsSame(string name, string id) => name.Equals(id, StringComparison.OrdinalIgnoreCase);

    private IReadOnlyList<Track> Unnamed() => _files.Ids.Contains("") ? _files[""] : [];
}
