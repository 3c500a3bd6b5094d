using Forecasting.Hosting.Contracts;
using Forecasting.Models.Backtesting;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Serving.Store;
using Forecasting.Storage;
using NodaTime;

namespace Forecasting.Serving.Live;

/// <summary>A stretch of a series' stored readings and weather, as a Forecaster's source.</summary>
internal sealed class StoredHours : IHourlySource
{
    /// <summary>Issued weather is kept this long behind the readings, for the Forecaster to look back at what it was told.</summary>
    private const long WeatherBehindSeconds = 8 * 24 * 3600;

    private readonly Dictionary<long, ReadingRow> _rows = [];

    public WeatherArchive Issued { get; } = new([]);

    /// <summary>The time of the newest issue of weather.</summary>
    public long LatestIssue { get; private set; } = long.MinValue;

    public int Bytes => (_rows.Count * 200) + (Issued.Count * 60);

    /// <summary>Everything from a time on.</summary>
    public static StoredHours Read(Session session, long series, long from)
    {
        var hours = new StoredHours();
        hours.Add(
            ReadingTable.Between(session, series, from),
            WeatherTable.Between(session, series, from - WeatherBehindSeconds)
        );
        return hours;
    }

    public ReadingRow? Row(long start) => _rows.GetValueOrDefault(start);

    public double Load(Instant start) => Row(start.ToUnixTimeSeconds())?.Values.LoadOrGap() ?? double.NaN;

    public double Input(string name, Instant start) => Row(start.ToUnixTimeSeconds())?.Values.Input(name) ?? double.NaN;

    public void Add(IEnumerable<ReadingRow> readings, IEnumerable<WeatherRow> weather)
    {
        foreach (var row in readings)
        {
            _rows[row.Start] = row;
        }

        foreach (var row in weather)
        {
            LatestIssue = Math.Max(LatestIssue, row.Issued);
            foreach (var value in row.ToValues())
            {
                Issued.Add(value);
            }
        }
    }

    /// <summary>Lets go of what a Forecaster that has observed up to a time will not ask for again.</summary>
    public void DropBefore(long end)
    {
        var held = _rows.Count;
        foreach (var start in _rows.Keys)
        {
            if (start < end)
            {
                _rows.Remove(start);
            }
        }

        if (_rows.Count < held / 4)
        {
            _rows.TrimExcess();
        }

        Issued.DropBefore(Instant.FromUnixTimeSeconds(end - WeatherBehindSeconds));
    }
}
