using Forecasting.Models.Holidays.Occurrences;
using Forecasting.Models.Hourly.Auto;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Google.Protobuf;
using NodaTime;

namespace Forecasting.Models.Holidays.Auto;

/// <summary>A fitted holiday <c>auto</c>. Hours speak for holidays within two weeks of the last reading, and the daily regression for all.</summary>
internal sealed class HolidayAutoModel(SavedHolidayAuto saved) : IHolidayModel
{
    public const string DailyFormula = "peak = recent days off + regression(recent peaks, calendar, weather)";
    public const string BlendFormula =
        "peak = blend(the hourly auto's peak, recent days off + regression(recent peaks, calendar, weather))";
    public const double HourlyShare = 0.75;
    public const int ContextDays = 400;

    private const int HourlyReachDays = 14;

    /// <summary>The hourly model learns from no more than this before an origin, so that an old model answers as quickly as a new one.</summary>
    private const int CatchUpDays = 56;

    /// <summary>Holidays' peaks are harder than the ordinary days on which the hourly bands are measured.</summary>
    private const double Widening = 1.25;

    private readonly PeakRegression _daily = new(saved.Daily);
    private readonly CalibratedModel? _hourly = saved.Hourly.IsEmpty
        ? null
        : CalibratedModel.Load(new HourlyAutoMethod(), saved.Hourly.Span);

    public byte[] Save() => saved.ToByteArray();

    public HolidayForecast Forecast(
        LoadSeries known,
        Instant origin,
        IReadOnlyList<Holiday> holidays,
        QuantileLevels levels
    )
    {
        var (zone, end, screened) = (known.Info.Zone, Instant.Min(origin, known.EndOfLoad()), new List<Finding>());
        var first = zone.DateOf(end).PlusDays(-ContextDays);
        var days = new PeakDays(
            KnownDays.Of(known, zone.StartOf(first), origin, saved.Screens, screened),
            first,
            holidays.Max(holiday => holiday.Date)
        );
        var lastKnown = Array.FindLastIndex(days.Peaks, double.IsFinite);
        if (lastKnown < 0)
        {
            throw new ForecastingException(
                Codes.NoRecentLoad,
                $"The series '{known.Info.Id}' has no complete day in the year before {zone.Stamp(end)}. Add readings, or move the origin.",
                Fault.NotReady
            );
        }

        _daily.Fill(days, days.Peaks.Length - 1);
        var (peaks, findings) = (
            new List<HolidayPeak>(),
            screened.FindAll(finding => finding.End > Instant.FromUnixTimeSeconds(saved.TrainedUntil))
        );
        var hourly = HourlyPeaks(known, origin, end, holidays, levels);
        foreach (var holiday in holidays)
        {
            var day = days.IndexOf(holiday.Date);
            var (unseen, lacksWeather) = (day - lastKnown - 1, _daily.UsesWeather && double.IsNaN(days.Celsius[day]));
            findings.AddRange(Assumptions(holiday, unseen, lacksWeather, zone));
            if (hourly.FirstOrDefault(peak => peak.Date == holiday.Date) is { } byHours)
            {
                // The median of the day's highest hour lies above the highest hour's median, and is the better estimate of a peak.
                var median = byHours.Quantiles[Array.IndexOf(WithMedian(levels), 0.5)];
                var load = double.Lerp(days.Peaks[day], median, HourlyShare);
                var quantiles = WithMedian(levels)
                    .Zip(byHours.Quantiles)
                    .Where(pair => levels.Values.Contains(pair.First))
                    .Select(pair => load + (Widening * (pair.Second - median)));
                peaks.Add(new(holiday, load, [.. quantiles]) { Formula = BlendFormula });
            }
            else
            {
                var blindness = lacksWeather ? 1 : unseen / (unseen + 7.0);
                var error = days.Level(day) * double.Lerp(saved.NearError, saved.FarError, blindness);
                peaks.Add(
                    new(holiday, days.Peaks[day], HolidayBands.Quantiles(days.Peaks[day], error, levels))
                    {
                        Formula = DailyFormula,
                    }
                );
            }
        }

        return new(peaks, findings);
    }

    private static double[] WithMedian(QuantileLevels levels) => [.. levels.Values.Union([0.5]).Order()];

    private IEnumerable<Finding> Assumptions(Holiday holiday, int unseen, bool lacksWeather, DateTimeZone zone)
    {
        var title = $"{holiday.Name} ({holiday.Date.Iso()})";
        (bool Holds, Finding Finding)[] all =
        [
            (
                unseen > 0,
                Finding.Info(
                    Codes.DaysAssumed,
                    $"{title}: the {unseen} day{(unseen == 1 ? "" : "s")} before it had to be forecast too, so its bands are wider."
                )
            ),
            (
                lacksWeather,
                Finding.Warning(
                    Codes.WeatherMissing,
                    $"{title}: there is no temperature for the whole of that day. Normal weather stands in, with wider bands. Add later rows with the load empty, or --weather."
                )
            ),
            (
                !saved.Daily.Holidays.Contains(holiday.Name),
                Finding.Info(
                    Codes.HolidayUnseen,
                    $"{title} was not learnt from, so it is forecast from the other holidays and days off."
                )
            ),
        ];
        return all.Where(entry => entry.Holds)
            .Select(entry =>
                entry.Finding with
                {
                    Start = zone.StartOf(holiday.Date),
                    End = zone.StartOf(holiday.Date.PlusDays(1)),
                }
            );
    }

    /// <summary>The hourly model's peaks of whole days, up to the last holiday in its reach. None where it has no recent hours to go by.</summary>
    private IReadOnlyList<DayPeak> HourlyPeaks(
        LoadSeries known,
        Instant origin,
        Instant end,
        IReadOnlyList<Holiday> holidays,
        QuantileLevels levels
    )
    {
        var zone = known.Info.Zone;
        var reach = holidays
            .Select(holiday => zone.StartOf(holiday.Date.PlusDays(1)))
            .Where(until => until - end <= Duration.FromDays(HourlyReachDays))
            .DefaultIfEmpty(end)
            .Max();
        if (_hourly is null || known is not HourlySeries hours || reach <= end)
        {
            return [];
        }

        // A holiday already begun is forecast from its midnight, so that its peak is the whole day's.
        var from = hours.TimeAt(hours.IndexOf(Instant.Min(end, zone.StartOf(holidays[0].Date))));
        var source = new SeriesSource(hours);
        var forecaster = HourlyForecaster.Start(
            _hourly.LearningFrom(from - Duration.FromDays(CatchUpDays)),
            hours.Info,
            source,
            from
        );
        try
        {
            var horizon = Horizon.Hours(Math.Min(HourlyReachDays * 24, (int)(reach - from).TotalHours));
            return forecaster
                .Forecast(source, new(from, horizon, QuantileLevels.Of(WithMedian(levels))) { WeatherAsOf = origin })
                .Days;
        }
        catch (ForecastingException failure) when (failure.Fault == Fault.NotReady)
        {
            return [];
        }
    }
}
