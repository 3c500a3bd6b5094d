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
        var stations = files.Ids.SelectMany(files.StationsOf).ToHashSet(StringComparer.OrdinalIgnoreCase);
        HasStationsBySeries = files.Ids.Any(id => id != "" && files.StationsOf(id).Any(station => station != ""));
        _areStationsSeries = seriesIds.All(stations.Contains);
    }

    /// <summary>Whether some rows name both a series and a station, which is then that series' alone.</summary>
    public bool HasStationsBySeries { get; }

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

    /// <summary>Each station's rows, in a read that has no load.</summary>
    /// <exception cref="ForecastingException">Some rows name a series, or no station.</exception>
    public IEnumerable<IGrouping<string, Track>> StationsAlone()
    {
        if (_files.Ids.Any(id => id != "") || _files.StationsOf("").Contains(""))
        {
            throw new ForecastingException(
                Codes.InvalidStation,
                "Each row of the weather must name its station, and no series. Add a column headed 'station', "
                    + "or name one with `columns={role: station, name: NAME}`."
            );
        }

        return Unnamed().GroupBy(track => track.Station);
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
