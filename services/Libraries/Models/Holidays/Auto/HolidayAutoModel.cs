using Forecasting.Models.Holidays.Occurrences;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Google.Protobuf;
using NodaTime;

namespace Forecasting.Models.Holidays.Auto;

/// <summary>
/// A fitted holiday <c>auto</c>. Hours speak for holidays within two weeks of the last reading, and the daily
/// regression for all.
/// </summary>
internal sealed class HolidayAutoModel(SavedHolidayAuto saved, CalibratedModel? hourly) : IHolidayModel
{
    public const string DailyFormula = "peak = recent days off + regression(recent peaks, calendar, weather)";
    public const string BlendFormula =
        "peak = blend(the hourly auto's peak, recent days off + regression(recent peaks, calendar, weather))";
    public const double HourlyShare = 0.75;
    public const int ContextDays = 400;

    /// <summary>Holidays' peaks are harder than the ordinary days on which the hourly bands are measured.</summary>
    private const double HourlyWidening = 1.25;

    /// <summary>
    /// With this many days unread before a holiday, its error is halfway from the near one to the far.
    /// </summary>
    private const double HalfwayDays = 7;

    private static readonly Duration s_hourlyReach = Duration.FromDays(14);

    /// <summary>
    /// The hourly model learns from no more than this before an origin, so that an old model answers as quickly as a
    /// new one.
    /// </summary>
    private static readonly Duration s_catchUp = Duration.FromDays(56);

    private readonly PeakRegression _daily = new(saved.Daily);

    public IReadOnlyList<string> Inputs =>
        [.. hourly?.Model.Inputs ?? [], .. _daily.UsesWeather ? [InputNames.Temperature] : Array.Empty<string>()];

    public byte[] Save() => saved.ToByteArray();

    public HolidayForecast Forecast(
        LoadSeries known,
        Instant origin,
        IReadOnlyList<Holiday> holidays,
        QuantileLevels levels
    )
    {
        var zone = known.Info.Zone;
        var end = Instant.Min(origin, known.EndOfLoad());
        var first = zone.DateOf(end).PlusDays(-ContextDays);
        var screening = new List<Finding>();
        var knownDays = KnownDays.Of(known, zone.StartOf(first), origin, saved.Screens, screening);
        var days = new PeakDays(knownDays, first, holidays.Max(holiday => holiday.Date));
        var lastKnown = Array.FindLastIndex(days.Peaks, double.IsFinite);
        if (lastKnown < 0)
        {
            throw new ForecastingException(
                Codes.NoRecentLoad,
                $"The series '{known.Info.Id}' has no complete day in the year before {zone.Stamp(end)}. "
                    + "Add readings, or move the origin.",
                Fault.NotReady
            );
        }

        HideEndedPeriods(days, known.Info, end, lastKnown);
        _daily.Fill(days, days.Peaks.Length - 1);
        var withMedian = QuantileLevels.Of(levels.Values.Append(0.5));
        var hourlyPeaks = HourlyPeaks(known, origin, end, holidays, withMedian);

        // The fit has reported what screening found before it.
        var trainedUntil = Instant.FromUnixTimeSeconds(saved.TrainedUntil);
        var findings = screening.FindAll(finding => finding.End > trainedUntil);
        var peaks = new List<HolidayPeak>();
        foreach (var holiday in holidays)
        {
            var day = days.IndexOf(holiday.Date);
            var unread = day - lastKnown - 1;
            var lacksWeather = _daily.UsesWeather && double.IsNaN(days.Celsius[day]);
            var time = zone.DayOf(holiday.Date);
            var assumptions = Assumptions(holiday, unread, lacksWeather);
            findings.AddRange(assumptions.Select(finding => finding with { Start = time.Start, End = time.End }));

            var byHours = hourlyPeaks.FirstOrDefault(peak => peak.Date == holiday.Date);
            var farShare = lacksWeather ? 1 : unread / (unread + HalfwayDays);
            peaks.Add(
                byHours is null
                    ? ByDays(holiday, days, farShare, levels)
                    : Blend(holiday, days.Peaks[day], withMedian.Values.Zip(byHours.Quantiles).ToDictionary(), levels)
            );
        }

        return new(peaks, findings);
    }

    /// <summary>
    /// An abnormal period that is over says nothing of the days to come, so its days are forecast like gaps. The first
    /// days are kept, for that to start from.
    /// </summary>
    private static void HideEndedPeriods(PeakDays days, SeriesInfo info, Instant end, int lastKnown)
    {
        var ended = info with { Abnormal = [.. info.Abnormal.Where(period => period.End <= end)] };
        var firstKnown = Array.FindIndex(days.Peaks, double.IsFinite);
        for (var day = firstKnown + NodaConstants.DaysPerWeek; day <= lastKnown; day++)
        {
            if (ended.IsAbnormal(days.Kinds[day].Date))
            {
                days.Peaks[day] = double.NaN;
            }
        }
    }

    /// <remarks>
    /// The median of the day's highest hour lies above the highest hour's median, and is the better estimate of a peak.
    /// </remarks>
    private static HolidayPeak Blend(
        Holiday holiday,
        double byDays,
        Dictionary<double, double> hourlyQuantiles,
        QuantileLevels levels
    )
    {
        var median = hourlyQuantiles[0.5];
        var load = double.Lerp(byDays, median, HourlyShare);
        var quantiles = levels.Values.Select(level => load + (HourlyWidening * (hourlyQuantiles[level] - median)));
        return new(holiday, load, [.. quantiles]) { Formula = BlendFormula };
    }

    private HolidayPeak ByDays(Holiday holiday, PeakDays days, double farShare, QuantileLevels levels)
    {
        var day = days.IndexOf(holiday.Date);
        var far = saved.MonthlyFarErrors.ElementAtOrDefault(holiday.Date.Month - 1);
        var below = days.Level(day) * double.Lerp(saved.NearError, far?.Below ?? saved.FarError, farShare);
        var above = days.Level(day) * double.Lerp(saved.NearError, far?.Above ?? saved.FarError, farShare);
        var quantiles = HolidayBands.Quantiles(days.Peaks[day], below, above, levels);
        return new(holiday, days.Peaks[day], quantiles) { Formula = DailyFormula };
    }

    private IEnumerable<Finding> Assumptions(Holiday holiday, int unread, bool lacksWeather)
    {
        var title = $"{holiday.Name} ({holiday.Date.Iso()})";
        if (unread > 0)
        {
            var days = unread == 1 ? "1 day" : $"{unread} days";
            yield return Finding.Info(
                Codes.DaysAssumed,
                $"{title}: the {days} before it had to be forecast too, so its bands are wider."
            );
        }

        if (lacksWeather)
        {
            yield return Finding.Warning(
                Codes.WeatherMissing,
                $"{title}: there is no temperature for the whole of that day. Normal weather stands in, "
                    + "with wider bands. Add later rows with the load empty, or `weather_forecasts`."
            );
        }

        if (!saved.Daily.Holidays.Contains(holiday.Name))
        {
            yield return Finding.Info(
                Codes.HolidayUnseen,
                $"{title} was not learnt from, so it is forecast from the other holidays and days off."
            );
        }
    }

    /// <summary>
    /// The hourly model's peaks of whole days, up to the last holiday in its reach. None where it has no recent hours
    /// to go by.
    /// </summary>
    private IReadOnlyList<DayPeak> HourlyPeaks(
        LoadSeries known,
        Instant origin,
        Instant end,
        IReadOnlyList<Holiday> holidays,
        QuantileLevels levels
    )
    {
        var zone = known.Info.Zone;
        var until = holidays
            .Select(holiday => zone.DayOf(holiday.Date).End)
            .Where(dayEnd => dayEnd - end <= s_hourlyReach)
            .DefaultIfEmpty(end)
            .Max();
        if (hourly is null || known is not HourlySeries hours || until <= end)
        {
            return [];
        }

        // A holiday already begun is forecast from its midnight, so that its peak is the whole day's.
        var from = hours.TimeAt(hours.IndexOf(Instant.Min(end, zone.StartOf(holidays[0].Date))));
        var source = new SeriesSource(hours);
        var forecaster = HourlyForecaster.Start(hourly.LearningFrom(from - s_catchUp), hours.Info, source, from);
        var horizon = Horizon.Hours((int)Duration.Min(s_hourlyReach, until - from).TotalHours);
        try
        {
            return forecaster.Forecast(source, new(from, horizon, levels) { WeatherAsOf = origin }).Days;
        }
        catch (ForecastingException failure) when (failure.Fault == Fault.NotReady)
        {
            return [];
        }
    }
}
