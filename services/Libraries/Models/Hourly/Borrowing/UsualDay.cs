using Forecasting.Models.Hourly.Steps;

namespace Forecasting.Models.Hourly.Borrowing;

/// <summary>A short stretch of load's mean at each clock hour, on working days and on others.</summary>
internal sealed class UsualDay
{
    /// <summary>A clock hour's mean is drawn towards the whole mean as if by this many days.</summary>
    private const double PriorDaysOfHour = 1;

    /// <summary>And that of one kind of day towards its clock hour's, by this many.</summary>
    private const double PriorDaysOfKind = 2;

    private readonly Dictionary<int, double> _hours;
    private readonly Dictionary<HourKind, double> _kinds;

    /// <param name="values">Values, of which at least one is known.</param>
    /// <param name="kinds">The kind of each one's hour.</param>
    public UsualDay(IEnumerable<double> values, IEnumerable<HourKind> kinds)
    {
        var known = values
            .Zip(kinds, (value, kind) => (Value: value, Kind: kind))
            .Where(hour => double.IsFinite(hour.Value))
            .ToList();
        Mean = known.Average(hour => hour.Value);
        _hours = known
            .GroupBy(hour => hour.Kind.ClockHour, hour => hour.Value - Mean)
            .ToDictionary(group => group.Key, group => group.Sum() / (group.Count() + PriorDaysOfHour));
        _kinds = known
            .GroupBy(hour => hour.Kind, hour => hour.Value - Mean - _hours[hour.Kind.ClockHour])
            .ToDictionary(group => group.Key, group => group.Sum() / (group.Count() + PriorDaysOfKind));
    }

    public double Mean { get; }

    public double At(HourKind kind) => Mean + _hours.GetValueOrDefault(kind.ClockHour) + _kinds.GetValueOrDefault(kind);
}
