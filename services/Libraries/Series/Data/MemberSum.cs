using Forecasting.Series.Calendars;
using NodaTime;

namespace Forecasting.Series.Data;

/// <summary>The weighted sum of a parent's children at each step, as its membership then was.</summary>
public sealed class MemberSum
{
    /// <summary>The largest share of a sum that may come from the day before, for members with a gap.</summary>
    private const double MostEstimated = 0.1;

    private readonly double[] _sums;
    private readonly double[] _estimated;
    private readonly bool[] _hasGap;
    private readonly bool[] _hasMember;
    private readonly HourlySeries _grid;

    /// <param name="parent">The parent's description.</param>
    /// <param name="children">Its children, on the same steps.</param>
    public MemberSum(SeriesInfo parent, IReadOnlyList<(Membership Row, HourlySeries Series)> children)
    {
        var start = children.Min(child => child.Series.LoadStart);
        var count = parent.Step.Between(start, children.Max(child => child.Series.LoadEnd));
        _sums = new double[count];
        _estimated = new double[count];
        _hasGap = new bool[count];
        _hasMember = new bool[count];
        _grid = new(parent, start, _sums);
        foreach (var (row, series) in children)
        {
            Add(row, series);
        }
    }

    /// <summary>The sum, with a gap wherever a member has one.</summary>
    public HourlySeries Exact => Where(t => !_hasGap[t]);

    /// <summary>
    /// The sum where the members with a gap are small. Among a thousand feeders, some always have one.
    /// </summary>
    public HourlySeries Estimated => Where(t => _estimated[t] <= MostEstimated * Math.Abs(_sums[t]));

    private HourlySeries Where(Func<int, bool> isKnown) =>
        _grid with
        {
            Load = [.. _sums.Select((sum, t) => _hasMember[t] && isKnown(t) ? sum : double.NaN)],
        };

    private void Add(Membership row, HourlySeries series)
    {
        var zone = _grid.Info.Zone;
        var from = row.First == LocalDate.MinIsoValue ? 0 : IndexOf(zone.StartOf(row.First));
        var to = row.Last == LocalDate.MaxIsoValue ? _sums.Length : IndexOf(zone.DayOf(row.Last).End);
        var offset = _grid.IndexOf(series.Start);

        // The newest load at each time of day. A member counts for nothing before its first.
        var newest = new double[_grid.Step.PerDay];
        for (var t = from; t < to; t++)
        {
            var load = t >= offset && t - offset < series.Count ? series.Load[t - offset] : double.NaN;
            var timeOfDay = t % newest.Length;
            if (double.IsNaN(load))
            {
                load = newest[timeOfDay];
                _hasGap[t] = true;
                _estimated[t] += Math.Abs(row.Weight * load);
            }

            newest[timeOfDay] = load;
            _sums[t] += row.Weight * load;
            _hasMember[t] = true;
        }
    }

    private int IndexOf(Instant time) => Math.Clamp(_grid.Step.Ceiling(time - _grid.Start), 0, _sums.Length);
}
