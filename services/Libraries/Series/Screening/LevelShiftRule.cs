using static Forecasting.Series.Screening.LoadRules;

namespace Forecasting.Series.Screening;

/// <summary>
/// Compares each hour with the same hour of earlier weeks, and finds where their ratio steps and stays. Weather moves
/// that ratio too, but over a day or more, by unequal amounts through the day, and no further than it has lately.
/// </summary>
/// <remarks>
/// Sizes are logarithms of ratios. Positions count only the hours that can be compared, so gaps, holidays and closed
/// hours drop out.
/// </remarks>
internal sealed class LevelShiftRule
{
    /// <summary>The hours on each side of a step from which its jump is measured.</summary>
    private const int Block = 6;

    /// <summary>
    /// The same for its edge. Switching takes minutes, while even a storm takes hours to move the load.
    /// </summary>
    private const int Edge = 2;

    /// <summary>The share of a step that its edge must have. One in the middle of an hour has three quarters.</summary>
    private const double EdgeShare = 0.7;

    /// <summary>A model follows a smaller step than this, of about 8%, by itself.</summary>
    private const double SmallestStep = 0.08;

    /// <summary>
    /// A step of over a quarter counts after two days. A smaller one, like an unlisted holiday, takes three.
    /// </summary>
    private const double LargeStep = 0.22;

    /// <summary>
    /// How many times its usual size the jump or the edge must be. The edge is clearer in smooth load, and the jump in
    /// noisy load.
    /// </summary>
    private const double JumpScore = 6;

    /// <summary>How many times as far as days usually stray from earlier weeks the new level must lie.</summary>
    private const double LevelScore = 1.5;

    /// <summary>The same for a step that is small, or whose edge cannot be seen.</summary>
    private const double ClearScore = 6;

    /// <summary>An edge of this size, about 17%, is more than weather does to a grid in two hours.</summary>
    private const double SharpStep = 0.16;

    /// <summary>A large edge of this many times the usual size can only be a switch.</summary>
    private const double SwitchScore = 7;

    /// <summary>The share of a switch that must still show, on average, through any weather.</summary>
    private const double SwitchKeptShare = 0.3;

    /// <summary>The share of the step that every day after it must keep, and nearly every block.</summary>
    private const double KeptShare = 0.5;
    private const double ShareOfBlocks = 0.85;

    /// <summary>
    /// The hours before a step that give the old level. It is also the least history in which one is looked for.
    /// </summary>
    private const int OldLevelHours = 3 * Day;

    /// <summary>The hours before a step that show what is usual.</summary>
    private const int UsualHours = 2 * Week;

    /// <summary>The longest that the two blocks may span, which lets a step lie in a long weekend.</summary>
    private const int LongestSpan = 4 * Day;

    /// <summary>Keeps weights finite for a load that repeats exactly.</summary>
    private const double LeastDeviation = 1e-4;

    /// <summary>Each position's index in the load.</summary>
    private readonly List<int> _hours;

    /// <summary>
    /// The positions that follow a gap, in the load or in an earlier week, or at which such a gap begins.
    /// </summary>
    private readonly HashSet<int> _seams = [];

    /// <summary>The sums, before each position, of the load's size and of its size in earlier weeks.</summary>
    private readonly double[] _actual;
    private readonly double[] _earlier;

    public LevelShiftRule(ReadOnlySpan<double> load)
    {
        _hours = new(load.Length);
        _actual = new double[load.Length + 1];
        _earlier = new double[load.Length + 1];
        for (var hour = Week; hour < load.Length; hour++)
        {
            var size = Math.Abs(load[hour]);
            var earlier = InEarlierWeeks(load, hour);
            if (size > 0 && earlier > 0)
            {
                if (_hours.Count == 0 || _hours[^1] != hour - 1 || EarlierWeeksChange(load, hour))
                {
                    _seams.Add(_hours.Count);
                }

                _actual[_hours.Count + 1] = _actual[_hours.Count] + size;
                _earlier[_hours.Count + 1] = _earlier[_hours.Count] + earlier;
                _hours.Add(hour);
            }
        }
    }

    /// <summary>The first step after an hour: the index of its first hour, and the new level over the old.</summary>
    public (int Hour, double Ratio)? FirstAfter(int hour)
    {
        for (var at = OldLevelHours; at + (2 * Day) <= _hours.Count; at++)
        {
            if (_hours[at] > hour && IsSharpestNearby(at) && SizeOfStep(at) is { } size)
            {
                return (_hours[at], Math.Exp(size));
            }
        }

        return null;
    }

    /// <summary>The median size of an hour in the three weeks before, or NaN.</summary>
    private static double InEarlierWeeks(ReadOnlySpan<double> load, int hour)
    {
        var first = Math.Abs(load[hour - Week]);
        var second = hour >= 2 * Week ? Math.Abs(load[hour - (2 * Week)]) : double.NaN;
        var third = hour >= 3 * Week ? Math.Abs(load[hour - (3 * Week)]) : double.NaN;
        var least = double.MinNumber(first, double.MinNumber(second, third));
        var most = double.MaxNumber(first, double.MaxNumber(second, third));
        var sum = first + second + third;
        return double.IsNaN(sum) ? (least + most) / 2 : Math.Clamp(sum - least - most, least, most);
    }

    /// <summary>Whether an hour is compared with other weeks than the hour before it was.</summary>
    private static bool EarlierWeeksChange(ReadOnlySpan<double> load, int hour)
    {
        for (var earlier = hour - Week; earlier >= Math.Max(0, hour - (3 * Week)); earlier -= Week)
        {
            if (earlier == 0 || double.IsNaN(load[earlier]) != double.IsNaN(load[earlier - 1]))
            {
                return true;
            }
        }

        return false;
    }

    private static double RootMeanSquare(IEnumerable<double> values) =>
        Math.Max(LeastDeviation, Math.Sqrt(values.Average(value => value * value)));

    /// <summary>How far some hours lie above the same hours of earlier weeks.</summary>
    private double Level(int from, int count) =>
        Math.Log((_actual[from + count] - _actual[from]) / (_earlier[from + count] - _earlier[from]));

    private double Jump(int at, int hours) => Level(at, hours) - Level(at - hours, hours);

    private bool IsSharpestNearby(int at)
    {
        var size = Math.Abs(Jump(at, Edge));
        if (!(size >= EdgeShare * SmallestStep) || _hours[at + Block] - _hours[at - Block] > LongestSpan)
        {
            return false;
        }

        return Enumerable.Range(at - Edge, (2 * Edge) + 1).All(near => Math.Abs(Jump(near, Edge)) <= size);
    }

    /// <summary>The size of the step at a position, or null if the jump there is not one.</summary>
    private double? SizeOfStep(int at)
    {
        var jump = Jump(at, Block);
        var edge = Jump(at, Edge);
        if (Math.Abs(jump) < SmallestStep || edge / jump < EdgeShare)
        {
            return null;
        }

        // After a week, the earlier weeks are at the new level too.
        var since = _hours.Skip(at).TakeWhile(hour => hour < _hours[at] + Week).Count();
        if (since < (Math.Abs(jump) >= LargeStep ? 2 * Day : 3 * Day))
        {
            return null;
        }

        var oldLevel = Level(at - OldLevelHours, OldLevelHours);
        var newLevel = Level(at, since);
        var change = newLevel - oldLevel;
        var sign = Math.Sign(jump);
        if (sign * change < SmallestStep)
        {
            return null;
        }

        var usual = Math.Min(at, UsualHours);
        var before = Enumerable.Range(at - usual + Block, usual - (2 * Block)).ToList();
        var usualJump = RootMeanSquare(before.Select(earlier => Jump(earlier, Block)));
        var usualEdge = RootMeanSquare(before.Select(earlier => Jump(earlier, Edge)));
        var usualDay = RootMeanSquare(Enumerable.Range(1, usual / Day).Select(day => Level(at - (day * Day), Day)));
        var hasSeam = Enumerable.Range(at - Edge + 1, (2 * Edge) - 1).Any(_seams.Contains);
        var isSharp = !hasSeam && Math.Abs(edge) >= SharpStep;

        // Weather can fake a small step, or any step across a seam. Those count only where it has lately done far less.
        var isSteadyStep =
            Math.Max(Math.Abs(jump) / usualJump, Math.Abs(edge) / usualEdge) >= JumpScore
            && sign * newLevel >= LevelScore * usualDay
            && (isSharp || Math.Abs(change) >= ClearScore * usualDay)
            && jump / change >= KeptShare
            && Lasts(at, since, oldLevel, jump);

        // A switch that nothing has undone still counts when the weather has since turned the other way.
        var isSwitch =
            isSharp
            && Math.Abs(edge) >= Math.Max(LargeStep, SwitchScore * usualEdge)
            && Math.Min(newLevel / edge, change / edge) >= SwitchKeptShare
            && !HasOppositeEdge(at, since, edge);
        if (!isSteadyStep && !isSwitch)
        {
            return null;
        }

        // All three measure the step, and each counts by the inverse of its variance.
        (double Size, double Deviation)[] measures = [(change, usualDay), (jump, usualJump), (edge, usualEdge)];
        return measures.Sum(measure => measure.Size / Square(measure.Deviation))
            / measures.Sum(measure => 1 / Square(measure.Deviation));

        static double Square(double value) => value * value;
    }

    /// <summary>Whether an edge undoes one in the week before it, or is undone in the hours since.</summary>
    private bool HasOppositeEdge(int at, int since, double edge)
    {
        var from = Math.Max(Edge, at - Week);
        return Enumerable
            .Range(from, at + since - Edge - from + 1)
            .Any(other => -Jump(other, Edge) / edge >= KeptShare);
    }

    /// <summary>Whether the jump holds on every day since, by day and by night, and to the last hours known.</summary>
    private bool Lasts(int at, int since, double oldLevel, double jump)
    {
        var blocks = since / Block;
        var keptBlocks = Enumerable.Range(0, blocks).Count(block => IsKept(at + (block * Block), Block));
        return keptBlocks >= ShareOfBlocks * blocks
            && Enumerable.Range(0, since / Day).All(day => IsKept(at + (day * Day), Day))
            && IsKept(at + since - (2 * Block), 2 * Block);

        bool IsKept(int from, int count) => (Level(from, count) - oldLevel) / jump >= KeptShare;
    }
}
