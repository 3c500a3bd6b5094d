using System.Runtime.InteropServices;
using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Intake;
using Forecasting.Series.Problems;
using Forecasting.V1;
using NodaTime;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Times;

/// <summary>Judges a file's <see cref="DayScheme"/> from all its stamps.</summary>
internal sealed class DaySchemeSearch
{
    private const int Hour = NodaConstants.SecondsPerHour;
    private const int Day = NodaConstants.SecondsPerDay;

    /// <summary>No file's offsets are more varied than this, while the ends of its ranges are.</summary>
    private const int MostOffsets = 12;

    /// <summary>No day has this many periods, so a higher number is a time such as 0400.</summary>
    private const int EarliestClockNumber = 400;

    /// <summary>
    /// The day on which the clocks go forward has 23 hours, and this leaves a little room below that.
    /// </summary>
    private const double ShortestDayHours = 22.5;

    /// <summary>The lengths that numbered periods have besides an hour, the shortest first.</summary>
    private static readonly int[] s_periodMinutes = [5, 10, 15, 30];

    private readonly RawFile _file;
    private readonly List<WrittenTime> _firstSeries;
    private readonly List<Finding> _findings;
    private readonly ClockTraits _traits;
    private readonly bool _offsetsAreRanges;
    private readonly bool _numbersFitClocks = true;
    private readonly int _lowest = int.MaxValue;
    private readonly int _highest;

    public DaySchemeSearch(RawFile file, ClockJitter jitter, List<Finding> findings)
    {
        _file = file;
        _firstSeries = file.Groups.First().Times;
        _findings = findings;
        var offsets = new HashSet<short>();
        foreach (var group in file.Groups)
        {
            var previousOffset = short.MinValue;
            foreach (var (_, clock, _) in CollectionsMarshal.AsSpan(group.Times))
            {
                // A midnight that was stamped a moment early is no sign of hours that run to 24:00.
                var isEarly = clock.Has(ClockTraits.MovedForward) && !jitter.MarksEnds;
                var position = isEarly ? clock.Position % Day : clock.Position;
                _lowest = Math.Min(_lowest, position);
                _highest = Math.Max(_highest, position);
                _traits |= clock.Traits;
                _numbersFitClocks &= clock.Number % 100 < NodaConstants.MinutesPerHour;
                if (clock.OffsetMinutes != previousOffset)
                {
                    offsets.Add(clock.OffsetMinutes);
                    previousOffset = clock.OffsetMinutes;
                }
            }
        }

        _offsetsAreRanges = offsets.Count > MostOffsets && offsets.Max() <= 0;
    }

    private bool IsNumbered => _traits.HasFlag(ClockTraits.Numbered);

    private bool HasRanges => _traits.HasFlag(ClockTraits.Range) || _offsetsAreRanges;

    /// <param name="given">Which end of its interval the caller says that a stamp marks.</param>
    public DayScheme Find(Stamps given)
    {
        var scheme = new DayScheme
        {
            NumbersAreClocks = IsNumbered && _highest >= EarliestClockNumber && _numbersFitClocks,
            PeriodSeconds = IsNumbered ? PeriodSeconds() : Hour,
            OffsetsAreRanges = _offsetsAreRanges,
            MidnightEndsDay = !HasRanges && !_traits.HasFlag(ClockTraits.HasOffset) && DaysEndAtZero(),
        };
        if (scheme.MidnightEndsDay)
        {
            var message =
                $"In {_file.Table.Name} each date's last row is 00:00, which is read as 24:00. "
                + "If it starts its date, sort the rows by time.";
            _findings.Add(Finding.Warning(Codes.StampsAssumed, message));
        }

        return scheme with
        {
            AreEnds = AreEnds(scheme, given),
        };
    }

    private int PeriodSeconds()
    {
        var fitting = s_periodMinutes.Where(minutes =>
            _highest * minutes >= ShortestDayHours * NodaConstants.MinutesPerHour
        );
        return fitting.FirstOrDefault(NodaConstants.MinutesPerHour) * NodaConstants.SecondsPerMinute;
    }

    private bool AreEnds(DayScheme scheme, Stamps given)
    {
        var countsPeriods = IsNumbered && !scheme.NumbersAreClocks;
        var latest = IsNumbered ? scheme.Seconds(WrittenClock.OfNumber(_highest)) : _highest;
        var reachesMidnight = scheme.MidnightEndsDay || latest >= Day;
        var skipsZero = scheme.MidnightEndsDay || _lowest > 0;

        // Periods are counted from 1, whatever the header says of their start.
        if (given == Stamps.Unspecified && countsPeriods && reachesMidnight && (scheme.MidnightEndsDay || _lowest == 1))
        {
            return true;
        }

        if (HasRanges)
        {
            return false;
        }

        var said = given != Stamps.Unspecified ? given : _file.Layout.Time.Stamps;
        if (said != Stamps.Unspecified)
        {
            return said == Stamps.End;
        }

        return (skipsZero && (countsPeriods || reachesMidnight)) || (!IsNumbered && SpanShowsEnds());
    }

    /// <summary>
    /// A file that runs from one step after midnight to midnight has ends, unless that step is a whole hour.
    /// </summary>
    private bool SpanShowsEnds()
    {
        var step = Math.Max(StepBefore(0, 1, ^1), StepBefore(^1, ^2, 0));
        var areEnds = step is > 0 and < Hour;
        if (areEnds || (step > 0 && !_traits.HasFlag(ClockTraits.HasOffset)))
        {
            var field = _file.Layout.Role == FileRole.Weather ? "weather_stamps" : "stamps";
            var reading = areEnds
                ? $"They are read so; `{field}=STAMPS_START` says otherwise."
                : $"They are read as starts all the same; give `{field}=STAMPS_END` if they are ends.";
            var message =
                $"{_file.Table.Name} runs from {LocalTime.FromSecondsSinceMidnight(step):HH:mm} to midnight, "
                + $"as stamps do that end their intervals. {reading}";
            _findings.Add(Finding.Warning(Codes.StampsAssumed, message));
        }

        return areEnds;
    }

    /// <summary>
    /// The step, if the first row lies one step after midnight and the last at midnight; otherwise zero.
    /// </summary>
    private int StepBefore(Index first, Index second, Index last)
    {
        if (_firstSeries.Count < NodaConstants.HoursPerDay)
        {
            return 0;
        }

        var step = SecondsAt(first);
        return SecondsAt(last) == 0 && step <= Hour && SecondsAt(second) == 2 * step ? step : 0;

        int SecondsAt(Index row) => _firstSeries[row].Clock.Seconds % Day;
    }

    /// <summary>
    /// Whether there are midnights, and each comes last in its date, after the other times in rising order.
    /// </summary>
    private bool DaysEndAtZero()
    {
        var times = _firstSeries;
        var midnights = Enumerable.Range(0, times.Count).Where(row => times[row].Clock.Position == 0);
        return midnights.Any() && midnights.All(row => FollowsRise(row) && !SharesDate(row, row + 1));

        bool SharesDate(int row, int other) =>
            other >= 0 && other < times.Count && times[row].Date == times[other].Date;

        bool FollowsRise(int row) =>
            SharesDate(row, row - 2) && times[row - 2].Clock.Position < times[row - 1].Clock.Position;
    }
}
