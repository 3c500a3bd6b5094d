using Forecasting.Models.Hourly.Steps;
using Forecasting.Series.Data;

namespace Forecasting.Models.Hourly.Borrowing;

/// <summary>A series over the hours that a new one has, on a scale where the two can be compared.</summary>
internal sealed class Comparable
{
    /// <summary>Load is compared in logarithms only if it stays above this share of its mean.</summary>
    private const double LeastShareForLogs = 0.05;

    /// <summary>A difference in the usual day is copied from the new series, so it counts for this little.</summary>
    private const double UsualDayWeight = 0.1;

    private readonly bool _inLogs;
    private readonly double _size;
    private readonly HourKind[] _kinds;
    private readonly UsualDay _usual;

    /// <param name="load">The load, of which some is known and not zero.</param>
    /// <param name="kinds">The kind of each hour.</param>
    /// <param name="inLogs">Whether to compare ratios, and not differences.</param>
    public Comparable(double[] load, HourKind[] kinds, bool inLogs)
    {
        _inLogs = inLogs;
        _kinds = kinds;
        _size = SizeOf(load);
        _usual = new(load.Select(Scaled), kinds);
        Departures = [.. load.Zip(kinds, Departure)];
    }

    /// <summary>How far each hour lies from the usual day.</summary>
    public double[] Departures { get; }

    public static double SizeOf(double[] load) => HourMeans.Mean(Array.ConvertAll(load, Math.Abs));

    public static bool SuitsLogs(double[] load)
    {
        var least = LeastShareForLogs * SizeOf(load);
        return !Array.Exists(load, value => value <= least);
    }

    public double Departure(double load, HourKind kind) => Scaled(load) - _usual.At(kind);

    /// <summary>The load that lies so far from the usual day.</summary>
    public double Load(double departure, HourKind kind)
    {
        var scaled = _usual.At(kind) + departure;
        return _size * (_inLogs ? Math.Exp(scaled) : scaled);
    }

    /// <summary>The mean squared difference from another series.</summary>
    public double DistanceTo(Comparable other)
    {
        return HourMeans.Mean([.. _kinds.Select(At)]);

        double At(HourKind kind, int hour)
        {
            var departures = Departures[hour] - other.Departures[hour];
            var shapes = _usual.At(kind) - _usual.Mean - (other._usual.At(kind) - other._usual.Mean);
            return (departures * departures) + (UsualDayWeight * shapes * shapes);
        }
    }

    private double Scaled(double load) => _inLogs ? Math.Log(Math.Max(LeastShareForLogs, load / _size)) : load / _size;
}
