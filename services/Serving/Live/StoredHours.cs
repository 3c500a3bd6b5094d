using Forecasting.Hosting.Contracts;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Serving.Stations;
using Forecasting.Serving.Store;
using Forecasting.Storage;
using NodaTime;

namespace Forecasting.Serving.Live;

/// <summary>A stretch of a series' stored readings and weather, as a Forecaster's source.</summary>
internal sealed class StoredHours(StationHours stations) : IHourlySource
{
    private const int BytesPerReading = 200;
    private const int BytesPerWeatherValue = 60;

    /// <summary>
    /// Issued weather is kept this long behind the readings, for the forecaster to look back at what it was told.
    /// </summary>
    private static readonly Duration s_weatherKept = Duration.FromDays(8);

    private readonly Dictionary<Instant, ReadingRow> _rows = [];

    /// <summary>The earliest time that was read from the store.</summary>
    private Instant _from;

    public StationHours Stations { get; } = stations;

    public WeatherArchive Issued { get; } = new([]);

    /// <summary>The time of the newest issue of weather.</summary>
    public Instant LatestIssue { get; private set; } = Instant.MinValue;

    public int Bytes => (_rows.Count * BytesPerReading) + ((Issued.Count + Stations.Count) * BytesPerWeatherValue);

    /// <summary>Everything from a time on.</summary>
    public static StoredHours Read(Session session, SeriesRow series, Instant from)
    {
        var readings = ReadingTable.Between(session, series, from, Instant.MaxValue);
        var weather = WeatherTable.Between(session, series, from - s_weatherKept, Instant.MaxValue);
        var hours = new StoredHours(new(series, StationTable.Of(session, series))) { _from = from };
        hours.Add(readings, weather);
        hours.Stations.ReadMeasured(session, from, Instant.MaxValue);
        foreach (var value in hours.Stations.ReadIssued(session, from - s_weatherKept))
        {
            hours.LatestIssue = Instant.Max(hours.LatestIssue, value.Issued);
            hours.Issued.Add(value);
        }

        return hours;
    }

    public ReadingRow? Row(Instant start) => _rows.GetValueOrDefault(start);

    public double Load(Instant start) => Row(start)?.Values.LoadOrGap() ?? double.NaN;

    public double Input(string name, Instant start)
    {
        var atStation = Stations.Input(name, start);
        return double.IsNaN(atStation) ? Row(start)?.Values.Input(name) ?? double.NaN : atStation;
    }

    /// <summary>
    /// These hours as a source that reads earlier ones when it is asked for them, as it is after a long outage.
    /// </summary>
    public IHourlySource ReachingBack(Database database, SeriesRow series) => new BackFilling(this, database, series);

    public void Add(IEnumerable<ReadingRow> readings, IEnumerable<WeatherRow> weather)
    {
        foreach (var row in readings)
        {
            _rows[row.Start] = row;
        }

        foreach (var row in weather)
        {
            LatestIssue = Instant.Max(LatestIssue, row.Issued);
            foreach (var value in row.ToValues())
            {
                Issued.Add(value);
            }
        }
    }

    /// <summary>Lets go of what a Forecaster that has observed up to a time will not ask for again.</summary>
    public void DropBefore(Instant end)
    {
        var held = _rows.Count;
        foreach (var start in _rows.Keys)
        {
            if (start < end)
            {
                _rows.Remove(start);
            }
        }

        // Building a state reads weeks of rows, and the dictionary would keep the room for them.
        if (_rows.Count < held / 4)
        {
            _rows.TrimExcess();
        }

        Stations.DropBefore(end);
        Issued.DropBefore(end - s_weatherKept);
    }

    private sealed class BackFilling(StoredHours hours, Database database, SeriesRow series) : IHourlySource
    {
        private static readonly Duration s_readAtOnce = Duration.FromDays(60);

        public WeatherArchive Issued => hours.Issued;

        public double Load(Instant start) => From(start).Load(start);

        public double Input(string name, Instant start) => From(start).Input(name, start);

        private StoredHours From(Instant start)
        {
            if (start < hours._from)
            {
                var from = start - s_readAtOnce;
                var rows = database.Read(session =>
                {
                    hours.Stations.ReadMeasured(session, from, hours._from);
                    return ReadingTable.Between(session, series, from, hours._from);
                });
                foreach (var row in rows)
                {
                    // A row that is already here is about to replace the stored one.
                    hours._rows.TryAdd(row.Start, row);
                }

                hours._from = from;
            }

            return hours;
        }
    }
}
