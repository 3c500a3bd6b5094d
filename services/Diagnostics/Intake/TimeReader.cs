using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Layouts;
using Forecasting.Diagnostics.Tables;

namespace Forecasting.Diagnostics.Intake;

/// <summary>
/// Reads the time of one row after another. A file in order of time repeats each stamp for every series, so a stamp
/// that equals the last is not parsed again.
/// </summary>
internal sealed class TimeReader(TimeColumns columns)
{
    private const int LongestStamp = 64;

    private readonly bool _isOneCell = columns is { Date: not ColumnChoices.None, Hour: ColumnChoices.None };
    private readonly char[] _lastStamp = new char[LongestStamp];

    /// <summary>The length of the stamp that <see cref="Last"/> was read from, or zero if it is not kept.</summary>
    private int _lastLength;

    /// <summary>The time of the last row that had one.</summary>
    public WrittenTime Last { get; private set; }

    public bool TryRead(Rows row)
    {
        var stamp = _isOneCell ? row[columns.Date] : default;
        if (_lastLength > 0 && stamp.SequenceEqual(_lastStamp.AsSpan(0, _lastLength)))
        {
            return true;
        }

        if (!columns.TryRead(row, Last, out var time))
        {
            return false;
        }

        Last = time;
        _lastLength = stamp.TryCopyTo(_lastStamp) ? stamp.Length : 0;
        return true;
    }
}
