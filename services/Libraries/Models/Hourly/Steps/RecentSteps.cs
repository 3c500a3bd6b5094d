using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using NodaTime;

namespace Forecasting.Models.Hourly.Steps;

/// <summary>An hour's place in the week, by which hours are compared.</summary>
internal readonly record struct HourKind(int ClockHour, bool IsWorkingDay);

/// <summary>The steps of the last four weeks' whole hours, unscreened. They follow from the readings alone.</summary>
internal sealed class RecentSteps
{
    public const int Days = 28;
    public const int Hours = Days * NodaConstants.HoursPerDay;

    private readonly SeriesInfo _info;
    private readonly WorkCalendar _calendar;
    private readonly double[] _steps;
    private readonly double[] _means = new double[Hours];
    private readonly HourKind[] _kinds = new HourKind[Hours];

    /// <summary>The last day that the calendar was asked about.</summary>
    private (LocalDate Date, bool IsWorking)? _day;

    /// <summary>The end of the newest hour.</summary>
    private Instant _end;

    public RecentSteps(SeriesInfo info, IHourlySource source, Instant end)
    {
        _info = info;
        _calendar = new(info.Calendar);
        _steps = new double[Hours * info.Step.PerHour];
        _end = Step.Hour.After(end, -Hours);
        Advance(source, end);
    }

    public int PerHour => _info.Step.PerHour;

    public int Bytes => (_steps.Length + (2 * Hours)) * sizeof(double);

    public bool HasNegative => Array.Exists(_steps, load => load < 0);

    /// <summary>Each hour's mean, oldest first.</summary>
    public ReadOnlySpan<double> Means => _means;

    public ReadOnlySpan<HourKind> Kinds => _kinds;

    public ReadOnlySpan<double> StepsOf(int hour) => _steps.AsSpan(hour * PerHour, PerHour);

    public HourKind KindOf(Instant hourStart)
    {
        var time = hourStart.InZone(_info.Zone).LocalDateTime;
        if (_day?.Date != time.Date)
        {
            _day = (time.Date, _calendar.IsWorkingDay(time.Date));
        }

        return new(time.Hour, _day.Value.IsWorking);
    }

    /// <summary>Takes in the hours up to a time, and forgets as many.</summary>
    public void Advance(IHourlySource source, Instant end)
    {
        var added = Math.Min(Hours, Step.Hour.Between(_end, end));
        _end = end;
        _steps.AsSpan(added * PerHour).CopyTo(_steps);
        _means.AsSpan(added).CopyTo(_means);
        _kinds.AsSpan(added).CopyTo(_kinds);
        for (var hour = Hours - added; hour < Hours; hour++)
        {
            var start = Step.Hour.After(end, hour - Hours);
            for (var k = 0; k < PerHour; k++)
            {
                _steps[(hour * PerHour) + k] = source.Load(_info.Step.After(start, k));
            }

            _means[hour] = HourMeans.Mean(StepsOf(hour));
            _kinds[hour] = KindOf(start);
        }
    }
}
