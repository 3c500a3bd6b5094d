using Forecasting.Cli.Input;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.V1;

namespace Forecasting.Cli.Reports;

/// <summary>One series as it was read, drawn with few enough points for a small page.</summary>
internal sealed class HistoryCharts
{
    private const int MostPoints = 800;
    private const int DaysAgainstTemperature = 365;

    /// <summary>In days. When the clocks go forward, neighbouring hours lie two apart on the chart.</summary>
    private const double LongestStepBetweenHours = 2.5 / NodaTime.NodaConstants.HoursPerDay;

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

    public Trace Years()
    {
        var years = _parts.SelectMany(part => part.Years);
        return Trace.Of("actual", Mark.Line, Chart.Ink, years, year =>
            (year.Year, year.HasLoad ? year.Load : double.NaN)
        );
    }

    /// <summary>The readings from one time until another.</summary>
    public Trace Hours(double from, double to)
    {
        var points = Between(from, to).Select(one => (one.Time, one.Reading.Load));
        return new("actual", Mark.Line, Chart.Ink, Broken(points, LongestStepBetweenHours));
    }

    /// <summary>Each day's peak from one time until another.</summary>
    public Trace DailyPeaks(double from, double to) =>
        new("daily peak", Mark.Line, Chart.Ink, Peaks(Between(from, to), days: 1));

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
            .TakeLast(DaysAgainstTemperature)
            .Select(day => (day.Average(reading => reading.TemperatureCelsius), day.Average(reading => reading.Load)));
        var name = _parts[0].Series.Resolution == Resolution.Day ? "a day's peak" : "a day's mean";
        var dots = new Trace(name, Mark.Dots, Chart.Blue, days);
        return new($"Load against temperature{Report.In(Unit)}", "°C", Scale.Number, [dots, .. more])
        {
            Note = $"The last {DaysAgainstTemperature} days at most.",
        };
    }

    private static IEnumerable<(double, double)> Peaks(IEnumerable<(double Time, Reading Reading)> readings, int days)
    {
        var periods = readings.GroupBy(one => Math.Floor(one.Time / days) * days, one => one.Reading.Load);
        return Broken(periods.Select(period => (period.Key, period.Max())), step: days);
    }

    private IEnumerable<(double Time, Reading Reading)> Between(double from, double to) =>
        _readings.Where(one => one.Time >= from && one.Time < to);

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
