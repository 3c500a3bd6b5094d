using System.Runtime.InteropServices;
using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Intake;
using Forecasting.Series.Problems;
using Forecasting.V1;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Times;

/// <summary>How a file counts the time of day, judged from all its stamps.</summary>
/// <param name="PeriodSeconds">The length of what its numbered hours or periods count.</param>
/// <param name="AreEnds">Whether a stamp ends its interval.</param>
/// <param name="OffsetsAreRanges">Whether what looks like an offset, as in 05:00-06:00, is the end of a range.</param>
internal sealed record DayScheme(int PeriodSeconds, bool AreEnds, bool OffsetsAreRanges)
{
    /// <summary>Stands for numbers such as 1430, which are a time without its colon.</summary>
    public const int HoursAndMinutes = 0;

    /// <summary>Whether 00:00 stands for 24:00 of its date.</summary>
    public bool MidnightEndsDay { get; private init; }

    public static DayScheme Of(RawFile file, Stamps given, List<Finding> findings)
    {
        var (lowest, highest, traits, allAreClocks) = (int.MaxValue, 0, StampTraits.None, true);
        var offsets = new HashSet<short>();
        foreach (var group in file.Groups)
        {
            var offset = short.MinValue;
            foreach (var stamp in CollectionsMarshal.AsSpan(group.Stamps))
            {
                (lowest, highest, traits) = (
                    Math.Min(lowest, stamp.Second),
                    Math.Max(highest, stamp.Second),
                    traits | stamp.Traits
                );
                allAreClocks = allAreClocks && stamp.Second % 100 < 60;
                if (stamp.OffsetMinutes != offset)
                {
                    offsets.Add(offset = stamp.OffsetMinutes);
                }
            }
        }

        var offsetsAreRanges = offsets.Count > 12 && offsets.Max() <= 0;
        var isNumbered = traits.HasFlag(StampTraits.Numbered);
        var period = !isNumbered
            ? 3600
            : highest switch
            {
                >= 400 when allAreClocks => HoursAndMinutes,
                >= 270 => 300,
                >= 138 => 600,
                >= 90 => 900,
                >= 45 => 1800,
                _ => 3600,
            };
        var midnightEndsDay =
            (traits & (StampTraits.Range | StampTraits.HasOffset)) == 0
            && !offsetsAreRanges
            && DaysEndAtZero(file.Groups.First().Stamps);
        if (midnightEndsDay)
        {
            findings.Add(
                Finding.Warning(
                    Codes.StampsAssumed,
                    $"In {file.Table.Name} each date's last row is 00:00, which is read as 24:00. If it starts its date, sort the rows by time."
                )
            );
            (lowest, highest) = (1, isNumbered ? (period == HoursAndMinutes ? 2400 : highest + 1) : Stamp.DaySeconds);
        }

        var said = given != Stamps.Unspecified ? given : file.Layout.Time.Stamps;
        var areEnds =
            !traits.HasFlag(StampTraits.Range)
            && !offsetsAreRanges
            && (
                said != Stamps.Unspecified
                    ? said == Stamps.End
                    : lowest > 0
                        && (
                            (isNumbered && period != HoursAndMinutes)
                            || highest >= (isNumbered ? 2400 : Stamp.DaySeconds)
                        )
            );

        // Periods are counted from 1, whatever the header says of their start.
        areEnds |=
            given == Stamps.Unspecified
            && isNumbered
            && period != HoursAndMinutes
            && lowest == 1
            && highest * period >= Stamp.DaySeconds;
        if (
            said == Stamps.Unspecified
            && !areEnds
            && !isNumbered
            && !traits.HasFlag(StampTraits.Range)
            && RunsToMidnight(file) is > 0 and var step
        )
        {
            var flag = file.Layout.Role == FileRole.Weather ? "--weather-stamps" : "--stamps";
            areEnds = step < 3600;
            if (areEnds || !traits.HasFlag(StampTraits.HasOffset))
            {
                findings.Add(
                    Finding.Warning(
                        Codes.StampsAssumed,
                        $"{file.Table.Name} runs from {step / 3600:00}:{step / 60 % 60:00} to midnight, as stamps do that end their intervals. "
                            + (
                                areEnds
                                    ? $"They are read so; {flag} start says otherwise."
                                    : $"They are read as starts all the same; give {flag} end if they are ends."
                            )
                    )
                );
            }
        }

        return new(period, areEnds, offsetsAreRanges) { MidnightEndsDay = midnightEndsDay };
    }

    public int Seconds(Stamp stamp) =>
        MidnightEndsDay && stamp.Second == 0 ? Stamp.DaySeconds
        : !stamp.Has(StampTraits.Numbered) ? stamp.Second
        : PeriodSeconds == HoursAndMinutes ? (stamp.Second / 100 * 3600) + (stamp.Second % 100 * 60)
        : stamp.Second * PeriodSeconds;

    /// <summary>Whether there are midnights, and each comes last in its date, after the other times in rising order.</summary>
    private static bool DaysEndAtZero(List<Stamp> stamps)
    {
        bool SameDate(int row, int other) =>
            other >= 0
            && other < stamps.Count
            && (stamps[row].Year, stamps[row].Month, stamps[row].Day)
                == (stamps[other].Year, stamps[other].Month, stamps[other].Day);

        var midnights = Enumerable.Range(0, stamps.Count).Where(row => stamps[row].Second == 0);
        return midnights.Any()
            && midnights.All(row =>
                SameDate(row, row - 2) && stamps[row - 2].Second < stamps[row - 1].Second && !SameDate(row, row + 1)
            );
    }

    /// <summary>The step of a file that starts one step after midnight and stops at midnight, in either order; otherwise zero.</summary>
    private static int RunsToMidnight(RawFile file)
    {
        var stamps = file.Groups.First().Stamps;
        return stamps.Count < 24 ? 0
            : stamps[^1].Second == 0 && stamps[0].Second <= 3600 && stamps[1].Second == 2 * stamps[0].Second
                ? stamps[0].Second
            : stamps[0].Second == 0 && stamps[^1].Second <= 3600 && stamps[^2].Second == 2 * stamps[^1].Second
                ? stamps[^1].Second
            : 0;
    }
}
