using Forecasting.Cli.Input;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.V1;

namespace Forecasting.Cli.Reports;

/// <summary>One series as it was read, drawn with few enough points for a small page.</summary>
internal sealed class HistoryCharts
{
    private const int MostPoints = 800;

    private readonly List<SeriesData> _parts;
    private readonly List<(double Time, Reading Reading)> _readings;

    public HistoryCharts(ReadResult read, string seriesId)
    {
        _parts = [.. read.Parts.Where(part => part.Series.Id == seriesId)];
        Zone = Zones.Parse(_parts[0].Series.TimeZone);
        _readings =
        [
            .. _parts
                .SelectMany(part => part.Readings)
                .Where(reading => reading.HasLoad)
                .Select(reading => (At(reading.StartTime), reading)),
        ];
    }

    public NodaTime.DateTimeZone Zone { get; }

    public string Unit => _parts[0].Series.Unit;

    public double At(Google.Protobuf.WellKnownTypes.Timestamp time) => Chart.At(time.ToInstant(), Zone);

    public Trace Years() =>
        new(
            "actual",
            Mark.Line,
            Chart.Ink,
            _parts
                .SelectMany(part => part.Years)
                .Select(year => ((double)year.Year, year.HasLoad ? year.Load : double.NaN))
        );

    /// <summary>The readings from one time until another.</summary>
    public Trace Hours(double from, double to) =>
        new(
            "actual",
            Mark.Line,
            Chart.Ink,
            Broken(
                _readings.Where(one => one.Time >= from && one.Time < to).Select(one => (one.Time, one.Reading.Load)),
                step: 2.5 / 24
            )
        );

    /// <summary>Each day's peak from one time until another.</summary>
    public Trace DailyPeaks(double from, double to) =>
        new(
            "daily peak",
            Mark.Line,
            Chart.Ink,
            Peaks(_readings.Where(one => one.Time >= from && one.Time < to), days: 1)
        );

    /// <summary>The whole history: years, or the peaks of days or of weeks.</summary>
    public Chart Whole()
    {
        if (_readings.Count == 0)
        {
            return new($"History{Report.In(Unit)}", "", Scale.Whole, [Years()]) { Wide = true };
        }

        var span = _readings[^1].Time - _readings[0].Time;
        var days = span <= MostPoints ? 1 : 7 * (int)Math.Ceiling(span / 7 / MostPoints);
        var title = $"History: the peak of {(days == 1 ? "each day" : $"every {days} days")}{Report.In(Unit)}";
        return new(title, "", Scale.Time, [new("peak", Mark.Line, Chart.Ink, Peaks(_readings, days))]) { Wide = true };
    }

    public Chart AgainstTemperature(params IEnumerable<Trace> more)
    {
        var days = _readings
            .Where(one => one.Reading.HasTemperatureCelsius)
            .GroupBy(one => Math.Floor(one.Time), one => one.Reading)
            .TakeLast(365)
            .Select(day => (day.Average(reading => reading.TemperatureCelsius), day.Average(reading => reading.Load)));
        return new(
            $"Load against temperature{Report.In(Unit)}",
            "°C",
            Scale.Number,
            [
                new(
                    _parts[0].Series.Resolution == Resolution.Day ? "a day's peak" : "a day's mean",
                    Mark.Dots,
                    Chart.Blue,
                    days
                ),
                .. more,
            ]
        )
        {
            Note = "The last 365 days at most.",
        };
    }

    private static IEnumerable<(double, double)> Peaks(
        IEnumerable<(double Time, Reading Reading)> readings,
        int days
    ) =>
        Broken(
            readings
                .GroupBy(one => Math.Floor(one.Time / days) * days)
                .Select(period => (period.Key, period.Max(one => one.Reading.Load))),
            step: days
        );

    /// <summary>Breaks the line wherever neighbours are more than a step apart, so that a gap shows as one.</summary>
    private static IEnumerable<(double, double)> Broken(IEnumerable<(double X, double Y)> points, double step)
    {
        var previous = double.NaN;
        foreach (var point in points)
        {
            if (point.X - previous > step)
            {
                yield return (point.X, double.NaN);
            }

            previous = point.X;
            yield return point;
        }
    }
}
