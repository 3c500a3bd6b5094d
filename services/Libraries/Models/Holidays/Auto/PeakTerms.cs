using MathNet.Numerics.Distributions;
using NodaTime;

namespace Forecasting.Models.Holidays.Auto;

/// <summary>
/// One day's row of a <see cref="PeakRegression"/>. The order of the terms is part of the stored format.
/// </summary>
internal sealed class PeakTerms
{
    /// <summary>
    /// The weight of a term that only a few days have, such as one holiday's. Beside the penalty, one occurrence of it
    /// counts for about as much as the prior.
    /// </summary>
    private const double RareWeight = 0.15;

    /// <summary>Brings degrees to the size of the other terms.</summary>
    private const double PerDegree = 0.1;
    private const double LargestTerm = 3;
    private const int AnnualHarmonics = 3;
    private const int YearDays = 52 * NodaConstants.DaysPerWeek;
    private const int FewestDaysForYearMean = 300;

    /// <summary>The response bends to cold at the knots up to this one, and to heat at those from it on.</summary>
    private const int MiddleKnot = 2;

    private readonly SavedPeakRegression _saved;
    private readonly PeakDays _days;
    private readonly int _day;
    private readonly DayKind _today;
    private readonly DayKind _yesterday;
    private readonly DayKind _tomorrow;

    public PeakTerms(SavedPeakRegression saved, PeakDays days, int day)
    {
        _saved = saved;
        _days = days;
        _day = day;
        _today = days.Kinds[day];
        _yesterday = days.Kinds[Math.Max(0, day - 1)];
        _tomorrow = days.Kinds[day + 1];
        Level = days.Level(day);
        Reference = RecentPeak(IsLike);

        var terms = Calendar().Concat(RecentLoad()).Concat(Seasons()).Concat(Weather());
        Values = [.. terms.Select(term => double.IsFinite(term) ? Math.Clamp(term, -LargestTerm, LargestTerm) : 0)];
    }

    public double[] Values { get; }

    /// <summary>The peak of recent days of the same kind, which the terms move.</summary>
    public double Reference { get; }

    /// <summary>What the terms are shares of.</summary>
    public double Level { get; }

    private double Off => Flag(_today.IsOff);

    private static double Flag(bool condition) => condition ? 1 : 0;

    private bool IsLike(DayKind kind) => kind.IsOff == _today.IsOff;

    private bool IsUnlike(DayKind kind) => !IsLike(kind);

    private double Peak(int day) => _days.Peaks[day];

    private double RecentPeak(Func<DayKind, bool> suits)
    {
        var mean = _days.Recent(_day, suits, Peak);
        return double.IsFinite(mean) ? mean : _days.Latest(_day, Peak);
    }

    private IEnumerable<double> Calendar()
    {
        var holiday = Flag(_today.IsHoliday);
        yield return 1;
        yield return Off;
        yield return holiday;
        yield return Flag(_today is { IsHoliday: true, IsWeekend: false });
        yield return Flag(_yesterday.IsOff);
        yield return Flag(_yesterday.IsHoliday);
        yield return Flag(_tomorrow.IsHoliday);
        yield return RareWeight * holiday * Flag(_yesterday.IsOff);
        yield return RareWeight * holiday * Flag(_tomorrow.IsOff);
        yield return _days.Recent(_day, IsLike, earlier => Flag(_days.Kinds[earlier].IsHoliday));
        for (var weekday = IsoDayOfWeek.Monday; weekday <= IsoDayOfWeek.Sunday; weekday++)
        {
            yield return Flag(_today.Date.DayOfWeek == weekday && !_today.IsHoliday);
        }

        foreach (var name in _saved.Holidays)
        {
            yield return RareWeight * Flag(_today.Holiday == name);
            yield return RareWeight * Flag(_yesterday.Holiday == name);
            yield return RareWeight * Flag(_tomorrow.Holiday == name);
        }
    }

    /// <summary>How far the newest day, days of the other kind and the level lie from the reference.</summary>
    private IEnumerable<double> RecentLoad()
    {
        double[] departures =
        [
            _days.Latest(_day, Peak) - Reference,
            RecentPeak(IsUnlike) - Reference,
            Level - Math.Abs(Reference),
        ];
        foreach (var departure in departures)
        {
            yield return departure / Level;
            yield return Off * departure / Level;
            yield return Flag(_yesterday.IsOff) * departure / Level;
        }
    }

    private IEnumerable<double> Seasons()
    {
        if (!_saved.HasSeasons)
        {
            yield break;
        }

        // The pull toward the year's mean is what brings a distant forecast back to its season.
        var lastYear = _days.Peaks[Math.Max(0, _day - YearDays).._day].Where(double.IsFinite).ToList();
        yield return lastYear.Count > FewestDaysForYearMean ? (lastYear.Average() - Reference) / Level : 0;
        for (var harmonic = 1; harmonic <= AnnualHarmonics; harmonic++)
        {
            var (sine, cosine) = Math.SinCos(harmonic * Math.Tau * _today.Date.DayOfYear / 365.25);
            yield return RareWeight * sine;
            yield return RareWeight * cosine;
            yield return RareWeight * Off * sine;
            yield return RareWeight * Off * cosine;
        }
    }

    private IEnumerable<double> Weather()
    {
        var cold = _saved.Knots.Take(MiddleKnot + 1).SelectMany(knot => Bends(knot, -PerDegree));
        var heat = _saved.Knots.Skip(MiddleKnot).SelectMany(knot => Bends(knot, PerDegree));
        return cold.Concat(heat);
    }

    private double[] Bends(double knot, double slope)
    {
        return
        [
            Bend(_day),
            RareWeight * Off * Bend(_day),
            _days.Latest(_day, Bend),
            _days.Recent(_day, IsLike, Bend),
            _days.Recent(_day, IsUnlike, Bend),
        ];

        double Bend(int day) => ExpectedBend(day, knot, slope);
    }

    /// <summary>
    /// A day's degrees beyond a knot, times a slope. Of an unknown day it is the mean over its date's weather: heat and
    /// cold both add load, so the mean temperature would give too little.
    /// </summary>
    private double ExpectedBend(int day, double knot, double slope)
    {
        var (celsius, deviation) = Temperature(day);
        var mean = slope * (celsius - knot);
        var spread = Math.Abs(slope) * deviation;
        return spread > 0
            ? (mean * Normal.CDF(0, 1, mean / spread)) + (spread * Normal.PDF(0, 1, mean / spread))
            : Math.Max(0, mean);
    }

    private (double Mean, double Deviation) Temperature(int day)
    {
        if (double.IsFinite(_days.Celsius[day]))
        {
            return (_days.Celsius[day], 0);
        }

        var date = _days.Kinds[day].Date.DayOfYear - 1;
        var hasNormal = double.IsFinite(_saved.Normals[date]);
        return hasNormal ? (_saved.Normals[date], _saved.Deviations[date]) : (_saved.Knots[MiddleKnot], 0);
    }
}
