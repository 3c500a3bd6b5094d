using System.Numerics.Tensors;
using Forecasting.Series.Data;
using MathNet.Numerics.Statistics;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.Steps;

/// <summary>
/// How load is spread within an hour: a parabola that keeps the means of the hour and its neighbours, plus what that
/// left over at the same time of day in the last four weeks. Sizes are shares of the day's mean absolute load.
/// </summary>
internal sealed class HourShape
{
    /// <summary>A working day counts this much towards the shape of a day off, and the other way round.</summary>
    private const double OtherKindWeight = 0.3;

    /// <summary>
    /// An hour that departs this many times as far as usual is a fault or a one-off, and is left out.
    /// </summary>
    private const double OutlierFactor = 8;

    /// <summary>A step's error fades at least this fast, which is about how fast errors of hours do.</summary>
    private const double MostPersistencePerHour = 0.9;

    /// <summary>A normal error's standard deviation is this many times its mean size.</summary>
    private static readonly double s_deviationPerSize = Math.Sqrt(Math.PI / 2);

    private readonly int _perHour;

    /// <summary>For days off and then working days, each step's usual departure from the parabola.</summary>
    private readonly double[] _usual;

    /// <summary>For each clock hour, the usual rise from the hour before.</summary>
    private readonly double[] _rises = new double[HoursPerDay];

    /// <summary>For each clock hour, the mean size of what the shape leaves over.</summary>
    private readonly double[] _errors = new double[HoursPerDay];

    /// <summary>For each clock hour, the mean size of that leftover's change from one step to the next.</summary>
    private readonly double[] _changes = new double[HoursPerDay];

    public HourShape(RecentSteps recent)
    {
        _perHour = recent.PerHour;
        _usual = new double[2 * HoursPerDay * _perHour];
        var levels = DayLevels(recent.Means);
        Level = levels.LastOrDefault(level => level > 0);
        var departures = Departures(recent, levels);
        var hours = OrdinaryHours(recent, departures);
        FitUsual(recent, levels, departures, hours);
        FitErrors(recent, departures, hours);
        Persistence = PersistenceOf(recent, hours);
    }

    /// <summary>The mean absolute load of the newest 24 hours that have any.</summary>
    public double Level { get; }

    /// <summary>The share of a step's error that is still there one step later.</summary>
    public double Persistence { get; }

    /// <summary>How far the parabola through three hours' means lies from the middle one's, over one step.</summary>
    public static double Parabola(double before, double mean, double after, int step, int perHour)
    {
        var width = 1.0 / perHour;
        var centre = ((step + 0.5) * width) - 0.5;
        var slope = (after - before) / 2;
        var curvature = (after - (2 * mean) + before) / 2;

        // The mean of x² over a stretch is the square of its centre plus a twelfth of the square of its width.
        return (slope * centre) + (curvature * ((centre * centre) + (((width * width) - 1) / 12)));
    }

    public double Usual(HourKind kind, int step) => _usual[IndexOf(kind) + step];

    public double RiseInto(int clockHour) => _rises[clockHour % HoursPerDay];

    /// <summary>The standard error of a step whose hour's mean is known.</summary>
    public double Deviation(HourKind kind) => s_deviationPerSize * _errors[kind.ClockHour];

    /// <summary>The standard error of a step that follows a known one.</summary>
    public double NextStepDeviation(HourKind kind) => s_deviationPerSize * _changes[kind.ClockHour];

    private static double[] DayLevels(ReadOnlySpan<double> means)
    {
        var levels = new double[RecentSteps.Days];
        Span<double> sizes = stackalloc double[HoursPerDay];
        for (var day = 0; day < levels.Length; day++)
        {
            TensorPrimitives.Abs(means.Slice(day * HoursPerDay, HoursPerDay), sizes);
            levels[day] = HourMeans.Mean(sizes);
        }

        return levels;
    }

    /// <summary>Each step's departure from its parabola, or NaN.</summary>
    private double[] Departures(RecentSteps recent, double[] levels)
    {
        var means = recent.Means;
        var departures = new double[means.Length * _perHour];
        Array.Fill(departures, double.NaN);
        for (var hour = 1; hour < means.Length - 1; hour++)
        {
            var steps = recent.StepsOf(hour);
            for (var k = 0; k < _perHour; k++)
            {
                var smooth = means[hour] + Parabola(means[hour - 1], means[hour], means[hour + 1], k, _perHour);
                departures[(hour * _perHour) + k] = (steps[k] - smooth) / levels[hour / HoursPerDay];
            }
        }

        return departures;
    }

    /// <summary>The hours to learn from: whole ones that are not far out of line.</summary>
    private List<int> OrdinaryHours(RecentSteps recent, double[] departures)
    {
        var sizes = new double[RecentSteps.Hours];
        for (var t = 0; t < departures.Length; t++)
        {
            sizes[t / _perHour] += Math.Abs(departures[t]);
        }

        // What a timer does each day is large beside other hours, and usual for its own.
        var mean = HourMeans.Mean(sizes);
        var whole = Enumerable.Range(0, sizes.Length).Where(hour => double.IsFinite(sizes[hour])).ToList();
        var usual = whole
            .GroupBy(hour => recent.Kinds[hour].ClockHour, hour => sizes[hour])
            .ToDictionary(group => group.Key, group => Math.Max(mean, group.Median()));
        return whole.FindAll(hour => sizes[hour] <= OutlierFactor * usual[recent.Kinds[hour].ClockHour]);
    }

    private void FitUsual(RecentSteps recent, double[] levels, double[] departures, List<int> hours)
    {
        var weights = new double[_usual.Length];
        var counts = new int[HoursPerDay];
        foreach (var hour in hours)
        {
            var kind = recent.Kinds[hour];
            var own = IndexOf(kind);
            var other = IndexOf(kind with { IsWorkingDay = !kind.IsWorkingDay });
            for (var k = 0; k < _perHour; k++)
            {
                var departure = departures[(hour * _perHour) + k];
                _usual[own + k] += departure;
                weights[own + k]++;
                _usual[other + k] += OtherKindWeight * departure;
                weights[other + k] += OtherKindWeight;
            }

            _rises[kind.ClockHour] += (recent.Means[hour] - recent.Means[hour - 1]) / levels[hour / HoursPerDay];
            counts[kind.ClockHour]++;
        }

        // One more day without any departure draws a short history's shape towards the parabola.
        TensorPrimitives.Add(weights, 1, weights);
        TensorPrimitives.Divide(_usual, weights, _usual);
        for (var clockHour = 0; clockHour < HoursPerDay; clockHour++)
        {
            _rises[clockHour] /= Math.Max(1, counts[clockHour]);
        }
    }

    private void FitErrors(RecentSteps recent, double[] departures, List<int> hours)
    {
        var counts = new int[HoursPerDay];
        foreach (var hour in hours)
        {
            var kind = recent.Kinds[hour];
            var previous = 0.0;
            for (var k = 0; k < _perHour; k++)
            {
                var error = departures[(hour * _perHour) + k] - Usual(kind, k);
                _errors[kind.ClockHour] += Math.Abs(error) / _perHour;
                _changes[kind.ClockHour] += k == 0 ? 0 : Math.Abs(error - previous) / (_perHour - 1);
                previous = error;
            }

            counts[kind.ClockHour]++;
        }

        // The shape was fitted to these same hours, which costs one of them.
        for (var clockHour = 0; clockHour < HoursPerDay; clockHour++)
        {
            _errors[clockHour] /= Math.Max(1, counts[clockHour] - 1);
            _changes[clockHour] /= Math.Max(1, counts[clockHour] - 1);
        }
    }

    /// <summary>
    /// Regresses each step's error on the one before it, for a simple forecast that stands in for the model: the load
    /// a day earlier, moved by how far the last hour was from its own.
    /// </summary>
    private double PersistenceOf(RecentSteps recent, List<int> hours)
    {
        var products = 0.0;
        var squares = 0.0;
        foreach (var hour in hours.Intersect(hours.Select(earlier => earlier + HoursPerDay)))
        {
            var today = recent.StepsOf(hour);
            var yesterday = recent.StepsOf(hour - HoursPerDay);
            var shift = recent.Means[hour - 1] - recent.Means[hour - 1 - HoursPerDay];
            for (var k = 1; k < _perHour; k++)
            {
                var before = today[k - 1] - yesterday[k - 1] - shift;
                products += before * (today[k] - yesterday[k] - shift);
                squares += before * before;
            }
        }

        var most = Math.Pow(MostPersistencePerHour, 1.0 / _perHour);
        return squares > 0 ? Math.Clamp(products / squares, 0, most) : most;
    }

    private int IndexOf(HourKind kind) => ((kind.IsWorkingDay ? HoursPerDay : 0) + kind.ClockHour) * _perHour;
}
